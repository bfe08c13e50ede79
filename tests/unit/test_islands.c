/* Growth on fault graphs: its answers explain the detectors, and islands are independent. */
#include "base/word_list.h"
#include "global/islands.h"
#include "model/code_graph.h"
#include "model/stored_graph.h"
#include "tests/support/graphs.h"

typedef struct grown {
    qs_word_list faults, doubted; /* sorted, of the solved islands */
    size_t islands, unsolved;
} grown;

static void add_island(qs_arena *arena, grown *all, const qs_island *island) {
    all->islands++;
    all->unsolved += island->outcome != QS_SOLVED;
    if (island->outcome != QS_SOLVED)
        return;
    qs_word_list_append(arena, &all->faults, island->faults.items, island->faults.count);
    qs_sort_distinct(arena, &all->faults);
    if (island->doubtful)
        qs_word_list_append(arena, &all->doubted, island->lit.items, island->lit.count);
    qs_sort_distinct(arena, &all->doubted);
}

static qs_islands grow(qs_arena *arena, const qs_graph *graph, qs_numbers lit, qs_border border) {
    qs_island_grower *grower = NULL;
    qs_islands islands;
    assert_ok(qs_island_grower_new(arena, &grower, &test_error));
    assert_ok(qs_grow_islands(grower, graph, lit, border, &islands, &test_error));
    return islands;
}

/* Each island is grown again by itself, with its detectors in reverse, on one grower. */
static size_t compare_with_islands_alone(qs_arena *arena, const qs_graph *graph, qs_word_list lit) {
    qs_islands joint = grow(arena, graph, (qs_numbers){lit.items, lit.count}, (qs_border){0});
    qs_island_grower *grower = NULL;
    assert_ok(qs_island_grower_new(arena, &grower, &test_error));
    grown together = {0}, apart = {0};
    for (const qs_island *island = joint.items; island < joint.items + joint.count; island++) {
        qs_word_list own = {0};
        qs_islands alone;
        for (size_t i = island->lit.count; i-- > 0;)
            qs_word_list_add(arena, &own, island->lit.items[i]);
        assert_ok(qs_grow_islands(grower, graph, (qs_numbers){own.items, own.count}, (qs_border){0},
                                  &alone, &test_error));
        assert_int_equal(alone.count, 1);
        assert_int_equal(alone.items->reach.count, island->reach.count);
        assert_int_equal(alone.items->outcome, island->outcome);
        add_island(arena, &together, island);
        add_island(arena, &apart, alone.items);
    }
    assert_same_words(together.faults, apart.faults);
    assert_same_words(together.doubted, apart.doubted);
    if (!together.unsolved)
        assert_same_words(detectors_lit_by(arena, graph, together.faults), lit);
    return together.unsolved ? 0 : joint.count;
}

TEST(islands_of_codes_are_the_same_alone_and_together) {
    qs_random random = test_random();
    size_t islands = 0;
    for (unsigned trial = 0; trial < 30; trial++) {
        QS_SCRATCH(arena);
        qs_graph graph;
        qs_code_noise noise = {.has_type = {true, trial % 2},
                               .depolarizing = trial % 2,
                               .p = 0.002 + 0.02 * qs_random_unit(&random),
                               .q = 0.02 * qs_random_unit(&random),
                               .layers = 1 + qs_random_below(&random, 6)};
        assert_ok(qs_graph_of_code(&arena, random_code_subject(&arena, &random, 7).code, noise,
                                   &graph, &test_error));
        for (unsigned shot = 0; shot < 5; shot++) {
            qs_word_list lit =
                detectors_lit_by(&arena, &graph, draw_faults(&arena, &random, &graph, 1));
            size_t found = compare_with_islands_alone(&arena, &graph, lit);
            assert_true(found > 0 || lit.count == 0);
            islands += found;
        }
    }
    assert_true(islands > 500);
}

TEST(so_are_those_of_random_hypergraphs) {
    qs_random random = test_random();
    size_t islands = 0;
    for (unsigned trial = 0; trial < 200; trial++) {
        QS_SCRATCH(arena);
        uint32_t detectors = 1 + qs_random_below(&random, 400);
        qs_subject subject = random_stored_subject(
            &arena, &random, 1 + qs_random_below(&random, 2 * detectors), detectors);
        qs_graph graph;
        assert_ok(qs_graph_of_stored(&arena, subject.stored, &graph, &test_error));
        qs_word_list lit =
            detectors_lit_by(&arena, &graph, draw_faults(&arena, &random, &graph, 0.2));
        if (trial % 4 == 0) /* most likely, no error has these detectors */
            lit.count -= lit.count > 0;
        islands += compare_with_islands_alone(&arena, &graph, lit);
    }
    assert_true(islands > 200);
}

static bool is_past(const void *context, qs_index detector) {
    return detector >= *(const qs_index *)context;
}

TEST(an_island_stops_just_if_its_reach_holds_a_border) {
    QS_SCRATCH(arena);
    qs_random random = test_random();
    qs_graph graph;
    qs_code_noise noise = {.has_type = {true}, .p = 0.01, .q = 0.01, .layers = 12};
    assert_ok(
        qs_graph_of_code(&arena, code_from_spec(&arena, "toric:3", 5), noise, &graph, &test_error));
    qs_index border = 6 * graph.detectors_a_layer;
    qs_word_list lit = detectors_lit_by(&arena, &graph, draw_faults(&arena, &random, &graph, 1));
    qs_islands islands =
        grow(&arena, &graph, (qs_numbers){lit.items, lit.count}, (qs_border){is_past, &border});
    size_t stopped = 0;
    for (const qs_island *island = islands.items; island < islands.items + islands.count;
         island++) {
        bool holds = false;
        for (size_t i = 0; i < island->reach.count; i++)
            holds |= island->reach.items[i] >= border;
        assert_int_equal(island->stopped, holds);
        stopped += holds;
    }
    assert_in_range(stopped, 1, islands.count - 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(islands_of_codes_are_the_same_alone_and_together),
        cmocka_unit_test(so_are_those_of_random_hypergraphs),
        cmocka_unit_test(an_island_stops_just_if_its_reach_holds_a_border),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
