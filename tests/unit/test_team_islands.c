/* Parts that grow their own islands, and meet only for those at borders, find what one growth does.
 */
#include "global/bundles.h"
#include "global/team_islands.h"
#include "partition/split.h"
#include "tests/support/graphs.h"

typedef struct team_trial {
    divided_subject *divided;
    const qs_graph *graph;
    qs_word_list lit;
    bool in_time;
    qs_word_list faults[8]; /* of each part */
    size_t islands[8];
} team_trial;

static qseam_status grow_part(void *context, uint32_t part, qseam_error *error) {
    team_trial *trial = context;
    qs_arena *arena = trial->divided->arenas[part];
    qs_mail mail = qs_mail_new(arena, trial->divided->teams[part]);
    qs_territory territory;
    qs_team_grower *grower = NULL;
    qs_island_share share;
    qs_word_list own = {0};
    QS_TRY(qs_territory_init(arena, trial->graph, &trial->divided->parts, part, trial->in_time,
                             &territory, error));
    if (trial->in_time)
        qs_choose_borders(&territory, 0, trial->graph->layers, UINT32_MAX);
    for (size_t i = 0; i < trial->lit.count; i++)
        if (qs_owner_of(&territory, trial->lit.items[i]) == part)
            qs_word_list_add(arena, &own, trial->lit.items[i]);
    QS_TRY(qs_team_grower_new(&mail, &territory, &grower, error));
    QS_TRY(qs_grow_on_team(grower, trial->graph, qs_numbers_in(&own), &share, error));
    trial->islands[part] = share.count;
    for (size_t i = 0; i < share.count; i++)
        if (share.items[i]->outcome == QS_SOLVED)
            qs_append_numbers(arena, &trial->faults[part], share.items[i]->faults);
    return QSEAM_OK;
}

/* Returns the number of islands. */
static size_t compare_with_one_growth(qs_arena *arena, qs_random *random, qs_subject subject,
                                      const qs_graph *graph, double scale, bool in_time) {
    team_trial trial = {
        .divided = divide_at_random(arena, random, subject, 2 + qs_random_below(random, 4)),
        .graph = graph,
        .lit = detectors_lit_by(arena, graph, draw_faults(arena, random, graph, scale)),
        .in_time = in_time};
    run_on_parts(trial.divided, grow_part, &trial);
    qs_island_grower *grower = NULL;
    qs_islands joint;
    qs_word_list expected = {0}, found = {0};
    assert_ok(qs_island_grower_new(arena, &grower, &test_error));
    assert_ok(qs_grow_islands(grower, graph, qs_numbers_in(&trial.lit), (qs_border){0}, &joint,
                              &test_error));
    for (size_t i = 0; i < joint.count; i++)
        if (joint.items[i].outcome == QS_SOLVED)
            qs_append_numbers(arena, &expected, joint.items[i].faults);
    size_t islands = 0;
    for (uint32_t part = 0; part < trial.divided->count; part++) {
        qs_append_numbers(arena, &found, qs_numbers_in(&trial.faults[part]));
        islands += trial.islands[part];
    }
    assert_int_equal(islands, joint.count);
    assert_int_equal(found.count, expected.count);
    qs_sort_distinct(arena, &found);
    qs_sort_distinct(arena, &expected);
    assert_same_words(found, expected);
    return islands;
}

static size_t compare_on_code(qs_random *random, uint64_t layers, double p, bool in_time) {
    QS_SCRATCH(arena);
    qs_subject subject = random_code_subject(&arena, random, in_time ? 3 : 11);
    bool has_both = qs_random_below(random, 2);
    qs_code_noise noise = {
        .has_type = {true, has_both}, .depolarizing = has_both, .p = p, .q = p, .layers = layers};
    qs_graph graph;
    assert_ok(qs_subject_graph(&arena, subject, noise, &graph, &test_error));
    return compare_with_one_growth(&arena, random, subject, &graph, 1, in_time);
}

TEST(parts_that_divide_space_find_the_islands_of_one_growth) {
    qs_random random = test_random();
    size_t islands = 0;
    for (unsigned trial = 0; trial < 25; trial++)
        islands += compare_on_code(&random, 1 + qs_random_below(&random, 6),
                                   0.002 + 0.02 * qs_random_unit(&random), false);
    assert_true(islands > 200);
}

TEST(parts_that_divide_time_find_the_islands_of_one_growth) {
    qs_random random = test_random();
    size_t islands = 0;
    for (unsigned trial = 0; trial < 15; trial++)
        islands += compare_on_code(&random, 40 + qs_random_below(&random, 30),
                                   0.002 + 0.015 * qs_random_unit(&random), true);
    assert_true(islands > 200);
}

TEST(an_island_that_spans_the_shot_goes_to_one_part) {
    QS_SCRATCH(arena);
    qs_random random = test_random();
    qs_subject subject = {.code = code_from_spec(&arena, "toric:3", 11)};
    qs_code_noise noise = {.has_type = {true}, .p = 0.04, .q = 0.04, .layers = 30};
    qs_graph graph;
    assert_ok(qs_subject_graph(&arena, subject, noise, &graph, &test_error));
    assert_true(compare_with_one_growth(&arena, &random, subject, &graph, 1, false) > 0);
}

TEST(parts_of_a_model_with_hyperedges_find_the_islands_of_one_growth) {
    qs_random random = test_random();
    for (unsigned trial = 0; trial < 20; trial++) {
        QS_SCRATCH(arena);
        qs_subject subject = random_stored_subject(&arena, &random, 400, 300);
        qs_graph graph;
        assert_ok(qs_subject_graph(&arena, subject, (qs_code_noise){0}, &graph, &test_error));
        compare_with_one_growth(&arena, &random, subject, &graph, 0.3, false);
    }
}

static void assert_inner_detectors_are_right(qs_arena *arena, qs_subject subject) {
    qs_team alone = qs_team_of_one();
    qs_parts parts;
    qs_graph graph;
    qs_territory territory;
    qs_code_noise noise = {.has_type = {true, true}, .p = 0.01, .q = 0.01, .layers = 7};
    assert_ok(qs_choose_parts(arena, subject, &alone, 3, &parts, &test_error));
    assert_ok(qs_subject_graph(arena, subject, noise, &graph, &test_error));
    assert_ok(qs_territory_init(arena, &graph, &parts, 1, false, &territory, &test_error));
    size_t inner = 0;
    for (qs_index detector = 0; detector < graph.layers * graph.detectors_a_layer; detector++) {
        if (!qs_is_inner(&territory, detector))
            continue;
        inner++;
        for (uint32_t i = qs_list_adjacent(&territory, &graph, detector); i-- > 0;) {
            qs_typed_bit check = qs_bit_of_detector(&graph, territory.adjacent[i]);
            assert_int_equal(qs_parts_detector_owner(&parts, check.pauli, check.bit), 1);
        }
    }
    assert_true(inner > graph.layers * graph.detectors_a_layer / 6);
}

TEST(an_inner_detector_shares_no_fault_with_another_part) {
    QS_SCRATCH(arena);
    const qs_code *code = code_from_spec(&arena, "toric:2", 31);
    qs_memory_experiment experiment = {.kept = QS_X_ERRORS, .p = 0.001};
    assert_ok(qs_parse_circuit_style("si1000", &experiment.style, &test_error));
    assert_inner_detectors_are_right(&arena, (qs_subject){.code = code});
    assert_inner_detectors_are_right(&arena, (qs_subject){.code = code, .circuit = &experiment});
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(parts_that_divide_space_find_the_islands_of_one_growth),
        cmocka_unit_test(parts_that_divide_time_find_the_islands_of_one_growth),
        cmocka_unit_test(an_island_that_spans_the_shot_goes_to_one_part),
        cmocka_unit_test(parts_of_a_model_with_hyperedges_find_the_islands_of_one_growth),
        cmocka_unit_test(an_inner_detector_shares_no_fault_with_another_part)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
