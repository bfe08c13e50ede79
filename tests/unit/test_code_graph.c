#include "code/stored_matrix.h"
#include "model/code_graph.h"
#include "tests/support/graphs.h"
#include "tests/support/testing.h"

enum { ROOM = 64 };

/* The faults on qubits flip just what the columns of the stored matrices say. */
static void check_columns(qs_arena *arena, const qs_code *code, const qs_graph *graph) {
    qs_sparse matrices[QS_PAULIS][2];
    for (unsigned i = 0; i < 2 * QS_PAULIS; i++) {
        qs_sparse rows;
        assert_ok(qs_store_rows(arena, code, i / 2, i % 2, &rows, &test_error));
        assert_ok(qs_sparse_transpose(arena, &rows, &matrices[i / 2][i % 2], &test_error));
    }
    for (qs_index fault = 0; fault < graph->layers * graph->faults_a_layer; fault++) {
        qs_typed_bit bits[2];
        qs_index ends[ROOM], layer = fault / graph->faults_a_layer;
        uint32_t observables[ROOM], end = 0, observable = 0;
        uint32_t types = graph->operations->correction_bits(graph, fault, bits);
        uint32_t degree = graph->operations->detectors(graph, fault, ends);
        uint32_t flipped = graph->operations->observables(graph, fault, observables);
        for (const qs_typed_bit *bit = bits; bit < bits + types; bit++) {
            const qs_sparse *checks = &matrices[bit->pauli][0], *logicals = checks + 1;
            uint32_t first = bit->pauli ? graph->observables_of_type[QS_X_ERRORS] : 0;
            QS_EACH_IN_ROW (entry, checks, bit->bit)
                assert_int_equal(ends[end++], qs_check_detector(graph, layer, bit->pauli,
                                                                checks->column[entry]));
            QS_EACH_IN_ROW (entry, logicals, bit->bit)
                assert_int_equal(observables[observable++], first + logicals->column[entry]);
        }
        if (types == 1)
            assert_int_equal(fault, qs_qubit_fault(graph, layer, bits->pauli, bits->bit));
        assert_int_equal(degree, types ? end : layer + 1 < graph->layers ? 2 : 0);
        assert_int_equal(flipped, observable);
    }
}

static void check_graphs(qs_arena *arena, const qs_code *code) {
    const qs_code_noise noises[] = {
        {.has_type = {true, false}, .p = 0.01, .layers = 1},
        {.has_type = {false, true}, .depolarizing = true, .p = 0.03, .q = 0.1, .layers = 2},
        {.has_type = {true, true}, .p = 0.02, .layers = 1},
        {.has_type = {true, true}, .depolarizing = true, .p = 0.06, .q = 0.01, .layers = 3}};
    for (size_t i = 0; i < QS_COUNT(noises); i++) {
        qs_graph graph;
        assert_ok(qs_graph_of_code(arena, code, noises[i], &graph, &test_error));
        check_edges(arena, &graph);
        check_columns(arena, code, &graph);
    }
}

TEST(a_graph_agrees_with_the_matrices) {
    const char *const specs[] = {"steane", "shor", "surface:3", "toric:2", "bb:72"};
    for (size_t i = 0; i < QS_COUNT(specs); i++) {
        for (int64_t L = 1; L <= 7; L += 2) {
            QS_SCRATCH(arena);
            check_graphs(&arena, code_from_spec(&arena, specs[i], L));
        }
    }
    for (int64_t spacing = 1; spacing <= 5; spacing++) {
        QS_SCRATCH(arena);
        check_graphs(&arena,
                     layer_code_from_spec(&arena, spacing < 3 ? "toric:2" : "surface:2", spacing));
    }
}

TEST(a_stream_has_wrong_outcomes_in_every_layer_until_its_end_is_set) {
    QS_SCRATCH(arena);
    qs_graph graph;
    qs_code_noise noise = {.has_type = {false, true}, .q = 0.1, .layers = UINT64_MAX};
    assert_ok(qs_graph_of_code(&arena, code_from_spec(&arena, "gross", 4001), noise, &graph,
                               &test_error));
    qs_index check = graph.detectors_a_layer - 1;
    qs_index detector = qs_check_detector(&graph, 1000, QS_Z_ERRORS, check);
    qs_edge edges[ROOM];
    assert_int_equal(graph.operations->edges(&graph, detector, edges), 2); /* since p is 0 */
    assert_int_equal(edges[1].fault, qs_outcome_fault(&graph, 1000, QS_Z_ERRORS, check));
    assert_int_equal(edges[1].other, detector + graph.detectors_a_layer);
    graph.layers = 1001;
    assert_true(graph.operations->chance(&graph, edges[1].fault) == 0);
    assert_int_equal(graph.operations->edges(&graph, detector, edges), 1);
}

static double guessed_distance(qs_arena *arena, const qs_code *code) {
    qs_graph graph;
    qs_code_noise noise = {.has_type = {true, true}, .p = 0.01, .layers = 1};
    assert_ok(qs_graph_of_code(arena, code, noise, &graph, &test_error));
    return graph.logical_weight * QS_LENGTH_UNIT / qs_length_of(noise.p);
}

TEST(the_logical_weight_is_a_little_too_low) {
    /* The distances are the best that long searches have found. */
    const struct {
        const char *spec;
        int64_t L;
        double distance;
    } known[] = {{"toric:5", 1, 5},  {"toric:5", 101, 505}, {"surface:5", 3, 13}, {"bb:72", 9, 78},
                 {"gross", 1, 12},   {"gross", 3, 44},      {"gross", 9, 136},    {"bb:288", 1, 18},
                 {"bb:288", 9, 234}, {"shor", 101, 3},      {"toric:15", 3, 45}};
    for (size_t i = 0; i < QS_COUNT(known); i++) {
        QS_SCRATCH(arena);
        double guess = guessed_distance(&arena, code_from_spec(&arena, known[i].spec, known[i].L));
        print_message("%s at L = %d: %g\n", known[i].spec, (int)known[i].L, guess);
        assert_true(guess <= known[i].distance + 1e-9 && guess >= known[i].distance * 2 / 3);
    }
    QS_SCRATCH(arena);
    assert_in_range(guessed_distance(&arena, code_from_spec(&arena, "toric:40", 9)), 30, 360);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_graph_agrees_with_the_matrices),
        cmocka_unit_test(a_stream_has_wrong_outcomes_in_every_layer_until_its_end_is_set),
        cmocka_unit_test(the_logical_weight_is_a_little_too_low)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
