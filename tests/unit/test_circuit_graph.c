/* With the arguments SPEC L RATES NOISE CYCLES, this program prints that circuit's faults instead
 * of testing, which lets tests/cli/test_circuit_noise.py compare them with Stim's. */
#include "tests/support/graphs.h"

#include "code/stored_matrix.h"
#include "model/batch.h"
#include "model/subject.h"
#include "model/unroll.h"

#include <stdio.h>
#include <stdlib.h>

static const double p = 0.004;

static qs_graph graph_of(qs_arena *arena, const qs_code *code, const char *style, qs_pauli kept,
                         uint64_t layers) {
    qs_subject subject = {.code = code};
    qs_graph graph;
    assert_ok(qs_add_circuit(arena, style, kept, p, &subject, &test_error));
    assert_ok(
        qs_subject_graph(arena, subject, (qs_code_noise){.layers = layers}, &graph, &test_error));
    return graph;
}

TEST(edges_agree_with_faults) {
    const char *const specs[] = {"steane", "shor", "surface:3", "toric:2", "bb:72"};
    const char *const styles[] = {"uniform", "si1000", "si1000,bias=30", "gate=0",
                                  "idle=0,reset=0"};
    qs_random random = test_random();
    for (unsigned trial = 0; trial < 20; trial++) {
        QS_SCRATCH(arena);
        size_t spec = trial % QS_COUNT(specs);
        int64_t L = spec + 1 < QS_COUNT(specs) ? 1 + 2 * qs_random_below(&random, 3) : 1;
        const qs_code *code = trial ? code_from_spec(&arena, specs[spec], L)
                                    : layer_code_from_spec(&arena, "surface:2", 1);
        qs_graph graph = graph_of(&arena, code, styles[qs_random_below(&random, QS_COUNT(styles))],
                                  qs_random_below(&random, QS_PAULIS), 2 + trial / 5);
        check_edges(&arena, &graph);
    }
}

static void compare_gates(const qs_circuit *circuit, const qs_schedule *whole, uint32_t check) {
    qs_pauli seen = qs_seen_by(circuit, check);
    const qs_gates *expected = seen == QS_X_ERRORS ? &whole->z : &whole->x;
    uint32_t row = seen == QS_X_ERRORS ? check : check - circuit->z_checks;
    qs_gate_list gates = qs_gates_of_check(circuit, check);
    assert_int_equal(gates.count, qs_sparse_weight(&expected->checks, row));
    for (uint32_t turn = 0; turn < gates.count; turn++) {
        qs_gate gate = qs_gate_at(gates, turn);
        qs_gate back = qs_gate_at(qs_gates_of_qubit(circuit, gate.partner, seen), gate.turn);
        size_t layer = gate.tick - 1U - qs_reset_tick(circuit, check);
        assert_int_equal(gate.partner, expected->qubit_of[(size_t)row * whole->layers + layer]);
        assert_true(back.partner == check && back.tick == gate.tick && back.turn == turn);
    }
}

TEST(a_folded_circuit_has_the_gates_and_the_logicals_of_the_whole_code) {
    const char *const specs[] = {"steane", "shor", "surface:2", "toric:2", "lp:7:0_0_0/0_1_3"};
    qs_random random = test_random();
    for (size_t i = 0; i < QS_COUNT(specs); i++) {
        QS_SCRATCH(arena);
        const qs_code *code =
            code_from_spec(&arena, specs[i], 15 + 2 * qs_random_below(&random, 5));
        qs_memory_experiment experiment = {.kept = i % 2, .p = p};
        qs_circuit circuit;
        qs_schedule whole;
        qs_sparse logicals, logicals_of;
        assert_ok(qs_circuit_init(&arena, code, &experiment, &circuit, &test_error));
        assert_ok(qs_schedule_init(&arena, code, experiment.style.order, &whole, &test_error));
        assert_ok(qs_store_rows(&arena, code, experiment.kept, true, &logicals, &test_error));
        assert_ok(qs_sparse_transpose(&arena, &logicals, &logicals_of, &test_error));
        assert_true(circuit.folded_qubits < circuit.qubits);
        for (uint32_t check = 0; check < circuit.checks; check++)
            compare_gates(&circuit, &whole, check);
        for (uint32_t qubit = 0; qubit < circuit.qubits; qubit++) {
            uint32_t like = qs_fold_qubit(&circuit, qubit).like;
            assert_int_equal(qs_sparse_weight(&circuit.logicals_of, like),
                             qs_sparse_weight(&logicals_of, qubit));
            assert_memory_equal(circuit.logicals_of.column + circuit.logicals_of.start[like],
                                logicals_of.column + logicals_of.start[qubit],
                                qs_sparse_weight(&logicals_of, qubit) * sizeof(uint32_t));
        }
        qs_graph graph = graph_of(&arena, code, "si1000", experiment.kept, 3);
        if (i + 1 < QS_COUNT(specs))
            check_edges(&arena, &graph);
    }
}

TEST(a_stream_has_the_edges_of_a_shot_of_known_length) {
    enum { LAYERS = 7, ROOM = 256 };
    QS_SCRATCH(arena);
    const qs_code *code = code_from_spec(&arena, "toric:2", 3);
    qs_graph known = graph_of(&arena, code, "si1000", QS_Z_ERRORS, LAYERS);
    qs_graph open = graph_of(&arena, code, "si1000", QS_Z_ERRORS, QS_ANY_LAYERS);
    for (qs_index at = 0; at < (LAYERS - known.span - 2) * known.detectors_a_layer; at++) {
        qs_edge expected[ROOM], found[ROOM];
        uint32_t count = known.operations->edges(&known, at, expected);
        assert_int_equal(open.operations->edges(&open, at, found), count);
        for (uint32_t i = 0; i < count; i++)
            assert_true(found[i].fault == expected[i].fault &&
                        found[i].other == expected[i].other &&
                        found[i].length == expected[i].length);
    }
}

TEST(styles_have_one_name_and_bad_ones_are_refused) {
    const char *const names[][2] = {{"measure=1", "uniform"},
                                    {"si1000, bias = 20", "si1000,bias=20"},
                                    {"reset=2,measure=5,idle=.1,wait=2", "si1000"},
                                    {"gates=cz,gate=-0", "uniform,gate=0,gates=cz"}};
    const char *const bad[][2] = {{"", "the circuit's noise"},
                                  {"si1000,uniform", "after a comma"},
                                  {"gate=1,gate=2", "given twice"},
                                  {"gate=-1", "at least 0"},
                                  {"gate=nan", "at least 0"},
                                  {"gait=1", "a setting"},
                                  {"gates=cy", "cz"},
                                  {"si1000,", "after a comma"}};
    qs_circuit_style style;
    for (size_t i = 0; i < QS_COUNT(names); i++) {
        assert_ok(qs_parse_circuit_style(names[i][0], &style, &test_error));
        assert_string_equal(qs_name_of_style(&style).text, names[i][1]);
    }
    for (size_t i = 0; i < QS_COUNT(bad); i++)
        assert_refused(qs_parse_circuit_style(bad[i][0], &style, &test_error), bad[i][1]);
    assert_ok(qs_parse_circuit_style("si1000", &style, &test_error));
    assert_refused(qs_check_circuit_noise(&style, 0.21, &test_error), "the most for measure is 1");
}

static int print_faults(char **arguments) {
    QS_SCRATCH(arena);
    const qs_code *code = code_from_spec(&arena, arguments[0], strtol(arguments[1], NULL, 10));
    qs_graph graph = graph_of(&arena, code, arguments[2], *arguments[3] == 'z',
                              1 + strtoul(arguments[4], NULL, 10));
    qs_stored_model model;
    const qs_index *fault_of = NULL;
    assert_ok(qs_unroll_graph(&arena, &graph, &model, &fault_of, &test_error));
    print_faults_of_model(&model);
    return 0;
}

int main(int count, char **arguments) {
    if (count == 6)
        return print_faults(arguments + 1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(edges_agree_with_faults),
        cmocka_unit_test(a_folded_circuit_has_the_gates_and_the_logicals_of_the_whole_code),
        cmocka_unit_test(a_stream_has_the_edges_of_a_shot_of_known_length),
        cmocka_unit_test(styles_have_one_name_and_bad_ones_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
