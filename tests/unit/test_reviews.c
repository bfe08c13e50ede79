/* Reviews and their parts, against plain references. */
#include "global/results.h"
#include "global/review.h"
#include "global/review/tries.h"
#include "model/code_graph.h"
#include "model/stored_graph.h"
#include "tests/support/graphs.h"
#include "tests/support/plain_sum_product.h"

static qseam_error *const error = &test_error;

/* With Y faults, so that there are partners. */
static qs_graph graph_of_cycles(qs_arena *arena, const char *spec, int64_t L, double p,
                                uint64_t layers) {
    qs_graph graph;
    qs_code_noise noise = {
        .has_type = {true, true}, .depolarizing = true, .p = p, .q = p, .layers = layers};
    assert_ok(qs_graph_of_code(arena, code_from_spec(arena, spec, L), noise, &graph, error));
    return graph;
}

static qs_graph random_graph(qs_arena *arena, qs_random *random) {
    qs_graph graph;
    if (qs_random_below(random, 2))
        return graph_of_cycles(arena, "toric:2", 1 + 2 * qs_random_below(random, 2), 0.03, 3);
    assert_ok(qs_graph_of_stored(arena, random_stored_subject(arena, random, 90, 40).stored, &graph,
                                 error));
    return graph;
}

static qs_place place_of_all(qs_arena *arena, const qs_graph *graph) {
    qs_place place = {.arena = arena};
    qs_edge *edges = QS_NEW(arena, qs_edge, graph->most_edges);
    for (qs_index detector = 0; detector < graph->layers * graph->detectors_a_layer; detector++)
        for (uint32_t i = graph->operations->edges(graph, detector, edges); i-- > 0;)
            qs_word_list_add(arena, &place.numbers, edges[i].fault);
    assert_ok(qs_fill_place(&place, graph, error));
    return place;
}

TEST(every_lane_of_a_serial_run_is_as_a_plain_one) {
    qs_random random = test_random();
    for (unsigned trial = 0; trial < 12; trial++) {
        QS_SCRATCH(arena);
        qs_graph graph = random_graph(&arena, &random);
        qs_place place = place_of_all(&arena, &graph);
        qs_trier trier = {.arena = &arena, .rounds = trial};
        assert_ok(qs_prepare_tries(&trier, &place, error));
        const qs_serial_model *model = trier.run.model;
        for (uint32_t i = 0; i < model->detectors; i++)
            trier.order[i] = i;
        qs_random_shuffle(&random, trier.order, model->detectors);
        for (size_t i = 0; i < (size_t)model->detectors * QS_SERIAL_LANES; i++)
            trier.lit_lanes[i] = (int8_t)(qs_random_below(&random, 8) ? 0 : -1);
        for (uint32_t fault = 0; fault < model->faults; fault++)
            trier.noise_row[fault] = (uint16_t)qs_random_below(&random, 3000);
        trier.run.noise = trier.noise;
        int8_t *expected = QS_NEW(&arena, int8_t, (size_t)model->faults * QS_SERIAL_LANES);
        for (uint32_t lane = 0; lane < QS_SERIAL_LANES; lane++)
            run_serially_plainly(&trier.run, lane, expected + (size_t)lane * model->faults);
        for (qs_isa isa = 0; isa <= qs_isa_widest(); isa++) {
            QS_KERNELS_FOR(qs_serial_kernels, isa)->run(&trier.run);
            for (size_t i = 0; i < (size_t)model->faults * QS_SERIAL_LANES; i++) {
                size_t fault = i / QS_SERIAL_LANES, lane = i % QS_SERIAL_LANES;
                assert_int_equal(trier.run.ratios[i], expected[lane * model->faults + fault]);
                assert_int_equal(trier.run.negative[fault] >> lane & 1, trier.run.ratios[i] < 0);
            }
        }
    }
}

/* Five faults on each side, of which every second pair, at random, are partners. */
static qs_place tangled_place(qs_arena *arena, qs_random *random) {
    enum { SIDE = 5, FAULTS = 2 * SIDE };
    int32_t savings[SIDE][SIDE];
    for (unsigned i = 0; i < SIDE * SIDE; i++)
        savings[i / SIDE][i % SIDE] =
            i % 2 && qs_random_below(random, 4) ? 1 + (int32_t)qs_random_below(random, 900) : 0;
    qs_place place = {.numbers = {.count = FAULTS},
                      .faults = QS_NEW(arena, qs_place_fault, FAULTS + 1),
                      .pairs = QS_NEW(arena, qs_place_pair, (size_t)FAULTS * SIDE)};
    for (uint32_t fault = 0; fault < FAULTS; fault++) {
        place.faults[fault].weight = 1000;
        for (uint32_t other = 0; other < SIDE; other++) {
            int32_t saving = fault < SIDE ? savings[fault][other] : savings[other][fault - SIDE];
            if (saving)
                place.pairs[place.pair_count++] =
                    (qs_place_pair){.fault = fault,
                                    .partner = fault < SIDE ? SIDE + other : other,
                                    .saving = saving};
        }
        place.faults[fault + 1].first_pair = (uint32_t)place.pair_count;
    }
    return place;
}

TEST(a_set_weighs_as_its_best_pairing_does) {
    QS_SCRATCH(arena);
    qs_random random = test_random();
    qs_place place = tangled_place(&arena, &random);
    qs_weighed_set set = {.arena = &arena};
    assert_true(qs_start_weighing(&set, &place));
    int64_t *lightest = QS_NEW(&arena, int64_t, (size_t)1 << place.numbers.count);
    for (uint32_t members = 1; members < 1U << place.numbers.count; members++) {
        uint32_t first = qs_lowest_bit(members), others = members & (members - 1);
        lightest[members] = 1000 + lightest[others];
        QS_EACH_PAIR_IN_PLACE(at, &place, first) {
            uint32_t partner = 1U << place.pairs[at].partner;
            int64_t paired = 2000 - place.pairs[at].saving + lightest[others & ~partner];
            lightest[members] =
                others & partner && paired < lightest[members] ? paired : lightest[members];
        }
        qs_list faults = {0};
        for (uint32_t left = members; left; left &= left - 1)
            qs_list_add(&arena, &faults, qs_lowest_bit(left));
        qs_toggle_in_set(&set, faults.items, faults.count);
        assert_int_equal(qs_weigh(&set, faults.items, faults.count), lightest[members]);
        assert_int_equal(qs_cost_of_toggling(&set, &first, 1),
                         lightest[others] - lightest[members]);
        qs_toggle_in_set(&set, faults.items, faults.count);
    }
}

static qs_word_list grown_correction(qs_arena *arena, const qs_graph *graph, qs_word_list lit) {
    qs_island_grower *grower = NULL;
    qs_islands islands;
    qs_word_list faults = {0};
    assert_ok(qs_island_grower_new(arena, &grower, error));
    assert_ok(qs_grow_islands(grower, graph, qs_numbers_in(&lit), (qs_border){0}, &islands, error));
    for (size_t i = 0; i < islands.count; i++)
        qs_word_list_append(arena, &faults, islands.items[i].faults.items,
                            islands.items[i].faults.count);
    qs_sort_distinct(arena, &faults);
    return faults;
}

static qs_word_list in_graph(qs_arena *arena, const qs_place *place, const qs_list *faults) {
    qs_word_list numbers = {0};
    for (size_t i = 0; i < faults->count; i++)
        qs_word_list_add(arena, &numbers, place->numbers.items[faults->items[i]]);
    qs_sort_distinct(arena, &numbers);
    assert_int_equal(numbers.count, faults->count);
    return numbers;
}

static void check_answers(qs_arena *arena, const qs_graph *graph, qs_trier *trier,
                          const qs_trial *trial) {
    qs_weighed_set *set = &trier->splicer.set;
    const qs_answers *answers = &trial->answers;
    qs_word_list lit = detectors_lit_by(arena, graph, in_graph(arena, set->place, &trial->given));
    for (const qs_answer *answer = answers->kept; answer < answers->kept + answers->count;
         answer++) {
        qs_word_list faults = in_graph(arena, set->place, &answer->faults);
        assert_same_words(detectors_lit_by(arena, graph, faults), lit);
        assert_int_equal(answer->observables, observables_flipped_by(arena, graph, faults));
        qs_toggle_in_set(set, answer->faults.items, answer->faults.count);
        assert_int_equal(answer->weight, qs_weigh(set, answer->faults.items, answer->faults.count));
        qs_toggle_in_set(set, answer->faults.items, answer->faults.count);
        assert_true(answer == answers->kept || (answer[-1].weight <= answer->weight &&
                                                answer[-1].observables != answer->observables));
    }
    assert_true(answers->kept[0].weight <=
                qs_cost_of_toggling(set, trial->given.items, trial->given.count));
}

TEST(trials_keep_true_answers_and_are_the_same_alone_and_together) {
    enum { TRIALS = 7 };
    qs_random random = test_random();
    for (unsigned round = 0; round < 6; round++) {
        QS_SCRATCH(arena);
        qs_graph graph = random_graph(&arena, &random);
        qs_place place = place_of_all(&arena, &graph);
        qs_trier trier = {.arena = &arena,
                          .isa = qs_isa_widest(),
                          .rounds = 10,
                          .most_tries = 1 + qs_random_below(&random, 70)};
        qs_trial together[TRIALS] = {0};
        assert_ok(qs_prepare_tries(&trier, &place, error));
        for (qs_trial *trial = together; trial < together + TRIALS; trial++) {
            qs_word_list lit =
                detectors_lit_by(&arena, &graph, draw_faults(&arena, &random, &graph, 1));
            qs_word_list faults = grown_correction(&arena, &graph, lit);
            qs_find_in_place(&place, faults.items, faults.count, &trial->given);
        }
        assert_ok(qs_run_trials(&trier, together, TRIALS, error));
        for (const qs_trial *trial = together; trial < together + TRIALS; trial++) {
            qs_trial alone = {.given = trial->given};
            check_answers(&arena, &graph, &trier, trial);
            assert_in_range(trial->answers.votes, 2, trier.most_tries + 1);
            assert_ok(qs_run_trials(&trier, &alone, 1, error));
            assert_int_equal(alone.answers.votes, trial->answers.votes);
            assert_same_words(in_graph(&arena, &place, &alone.answers.kept[0].faults),
                              in_graph(&arena, &place, &trial->answers.kept[0].faults));
        }
    }
}

static double review_places(qs_arena *arena, qs_reviewer *reviewer, const qs_graph *graph,
                            qs_word_list seeds, qs_word_list faults, qs_word_list *changes) {
    qs_word_list findings = {0};
    double odds_against = 0;
    for (size_t i = 0; i < seeds.count; i++) {
        qs_numbers place;
        assert_ok(qs_open_place(reviewer, graph, seeds.items[i], &place, error));
        assert_true(place.count < graph->layers * graph->detectors_a_layer / 2);
        assert_ok(qs_review_place(reviewer, qs_numbers_in(&faults), arena, &findings, error));
    }
    assert_ok(qs_merge_findings(reviewer, qs_numbers_in(&findings), arena, changes, &odds_against,
                                error));
    return odds_against;
}

TEST(places_of_a_long_shot_mend_it_in_any_order) {
    QS_SCRATCH(arena);
    qs_random random = test_random();
    qs_graph graph = graph_of_cycles(&arena, "surface:4", 1, 0.016, 40);
    qs_reviewer *reviewer = NULL;
    qs_review_settings settings = {
        .high_effort = true, .rounds = 10, .most_tries = 16, .isa = qs_isa_widest()};
    assert_ok(qs_reviewer_new(&arena, settings, &reviewer, error));
    unsigned before = 0, after = 0;
    for (unsigned shot = 0; shot < 100; shot++) {
        qs_word_list truth = draw_faults(&arena, &random, &graph, 1),
                     lit = detectors_lit_by(&arena, &graph, truth);
        qs_word_list faults = grown_correction(&arena, &graph, lit), seeds = {0}, changes = {0};
        assert_ok(qs_choose_seeds(reviewer, &graph, qs_numbers_in(&faults), &arena, &seeds, error));
        double odds = review_places(&arena, reviewer, &graph, seeds, faults, &changes);
        if (shot % 10 == 0) {
            qs_word_list again = {0}, backwards = {0};
            for (size_t i = seeds.count; i-- > 0;)
                qs_word_list_add(&arena, &backwards, seeds.items[i]);
            assert_true(review_places(&arena, reviewer, &graph, backwards, faults, &again) == odds);
            assert_same_words(again, changes);
        }
        uint64_t right = observables_flipped_by(&arena, &graph, truth);
        before += observables_flipped_by(&arena, &graph, faults) != right;
        qs_word_list_append(&arena, &faults, changes.items, changes.count);
        qs_cancel_pairs(&arena, &faults);
        after += observables_flipped_by(&arena, &graph, faults) != right;
        assert_same_words(detectors_lit_by(&arena, &graph, faults), lit);
    }
    print_message("%u failures, and after reviews %u\n", before, after);
    assert_true(after < before);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_lane_of_a_serial_run_is_as_a_plain_one),
        cmocka_unit_test(a_set_weighs_as_its_best_pairing_does),
        cmocka_unit_test(trials_keep_true_answers_and_are_the_same_alone_and_together),
        cmocka_unit_test(places_of_a_long_shot_mend_it_in_any_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
