/* A model with passes left out answers as the whole model does. */
#include "tests/support/graphs.h"

#include "formats/dem/folded.h"
#include "model/periodic_graph.h"
#include "noise/model_noise.h"

typedef struct writer {
    qs_arena *arena;
    qs_random *random;
    qs_folded_dem *dem;
} writer;

static void add_line(const writer *w, const char *line) {
    qs_chars rest = qs_chars_of(line);
    qs_dem_instruction instruction;
    assert_ok(qs_dem_next_instruction(&rest, &instruction, &test_error));
    assert_ok(qs_folded_dem_add(w->dem, &instruction, 1, &test_error));
}

/* With few detectors in reach, many errors merge, within a pass and across passes. */
static void add_errors(const writer *w, uint32_t count, uint32_t reach) {
    while (count-- > 0) {
        const char *line =
            qs_arena_format(w->arena, "error(0.0%u)", 1 + qs_random_below(w->random, 9));
        for (uint32_t targets = qs_random_below(w->random, 4); targets > 0; targets--)
            line = qs_arena_format(w->arena, "%s D%u", line, qs_random_below(w->random, reach));
        add_line(
            w, qs_arena_format(w->arena, "%s%s", line, qs_random_below(w->random, 3) ? "" : " L0"));
    }
}

static void add_shift(const writer *w, uint32_t shift) {
    add_line(w, qs_arena_format(w->arena, "shift_detectors %u", shift));
}

static qs_folded_dem *random_text(qs_arena *arena, qs_random *random) {
    writer w = {.arena = arena, .random = random, .dem = qs_folded_dem_new(arena)};
    uint32_t shift = 1 + qs_random_below(random, 6);
    uint32_t reach = 1 + qs_random_below(random, 3 * shift);
    add_errors(&w, qs_random_below(random, 8), 2 * reach);
    add_shift(&w, qs_random_below(random, 2 * shift));
    add_line(&w, qs_arena_format(arena, "repeat %u {", 60 + qs_random_below(random, 20)));
    add_line(&w, "error(0.01) D0");
    add_errors(&w, qs_random_below(random, 12), reach);
    add_line(&w, "repeat 2 {");
    add_errors(&w, qs_random_below(random, 3), reach);
    add_shift(&w, qs_random_below(random, 2));
    add_line(&w, "}");
    add_shift(&w, shift);
    add_line(&w, "}");
    add_errors(&w, qs_random_below(random, 8), reach);
    return w.dem;
}

static void assert_same_chance(double found, double expected) {
    assert_true(fabs(found - expected) <= 1e-12);
}

/* Each fault of the graph is a different fault of the whole model, with its effects and chance. */
static void compare_faults(qs_arena *arena, const qs_graph *graph, const qs_stored_model *whole) {
    const qs_graph_operations *ask = graph->operations;
    qs_index *ends = QS_NEW(arena, qs_index, graph->most_detectors);
    bool *is_seen = QS_NEW(arena, bool, whole->detectors.rows);
    uint32_t count = 0, observable = 0;
    for (qs_index fault = 0; fault < graph->layers * graph->faults_a_layer; fault++) {
        qs_typed_bit bits[QS_MOST_CORRECTION_BITS];
        if (ask->correction_bits(graph, fault, bits) == 0)
            continue;
        uint32_t its =
            whole->fault_of_error ? whole->fault_of_error[bits->bit] : (uint32_t)bits->bit;
        assert_false(is_seen[its]);
        is_seen[its] = true;
        count++;
        assert_same_chance(ask->chance(graph, fault), whole->probability[its]);
        assert_int_equal(ask->observables(graph, fault, &observable),
                         qs_sparse_weight(&whole->observables, its));
        assert_int_equal(ask->detectors(graph, fault, ends),
                         qs_sparse_weight(&whole->detectors, its));
        QS_EACH_IN_ROW (entry, &whole->detectors, its)
            assert_int_equal(ends[entry - whole->detectors.start[its]],
                             whole->detectors.column[entry]);
    }
    assert_int_equal(count, whole->detectors.rows);
}

/* The sampled errors explain the sampled detectors and observables in the whole model too. */
static void compare_samples(qs_arena *arena, const qs_periodic_model *model,
                            const qs_periodic_model *whole, uint64_t seed) {
    qs_model_sampler *sampler = NULL;
    qs_model_rows rows = {.detectors = qs_rows_new(arena, 1, model->detectors).data,
                          .observables = qs_rows_new(arena, 1, 1).data,
                          .errors = qs_rows_new(arena, 1, model->errors).data};
    assert_ok(qs_model_sampler_new(arena, qs_subject_of_model(model), seed, &sampler, &test_error));
    for (uint64_t shot = 0; shot < 10; shot++)
        qs_sample_model(sampler, shot, 0, 1, rows);
    assert_true(count_bits(rows.errors, model->errors) > 0);
    QS_EACH_BIT (e, rows.errors, 0, model->errors)
        qs_add_error(whole, e, rows.detectors, rows.observables);
    assert_int_equal(count_bits(rows.detectors, model->detectors) + rows.observables[0], 0);
}

TEST(a_shortened_model_stands_for_the_whole) {
    qs_random random = test_random();
    for (unsigned trial = 0; trial < 200; trial++) {
        QS_SCRATCH(arena);
        const qs_folded_dem *text = random_text(&arena, &random);
        qs_periodic_model model, whole;
        qs_graph graph;
        bool has_old_id = false;
        assert_ok(qs_folded_dem_finish(&arena, text, 0, &model, &test_error));
        assert_ok(qs_folded_dem_finish(&arena, text, UINT64_MAX, &whole, &test_error));
        assert_true(model.period.left_out > 0 && whole.period.left_out == 0);
        assert_int_equal(model.errors, whole.errors);
        assert_int_equal(model.faults, whole.faults);
        assert_int_equal(model.detectors, whole.detectors);
        assert_ok(qs_model_has_id(&model, whole.id, &has_old_id, &test_error));
        assert_true(has_old_id);
        assert_ok(qs_graph_of_periodic(&arena, &model, &graph, &test_error));
        compare_faults(&arena, &graph, &whole.shortened);
        compare_samples(&arena, &model, &whole, trial);
        if (!graph.operations->partners)
            check_edges(&arena, &graph);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_shortened_model_stands_for_the_whole)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
