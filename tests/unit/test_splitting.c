/* Splitting on a toy whose failure rate is known exactly: repetition codes side by side, decoded by
 * majority, beside faults that do no harm. */
#include "study/splitting/splitting.h"
#include "tests/support/testing.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_BITS = 256 };

/* Fault i flips the detectors i and i + 1, except at the two ends of a code. */
typedef struct toy {
    uint32_t codes, length, harmless;
    double p, harmless_p;
    double hidden; /* the chance of a last fault, which flips the observable and no detector */
    qs_graph graph;
    qs_events events;
    qs_judge judges[2];
} toy;

static uint32_t toy_detectors(const qs_graph *graph, qs_index fault, qs_index *ascending) {
    const toy *t = graph->source;
    bool in_code = fault < (qs_index)t->codes * t->length;
    uint32_t count = 0;
    if (fault + 1 == graph->faults_a_layer)
        return 0;
    if (!in_code || fault % t->length > 0)
        ascending[count++] = fault;
    if (!in_code || fault % t->length + 1 < t->length)
        ascending[count++] = fault + 1;
    return count;
}

static uint32_t toy_observables(const qs_graph *graph, qs_index fault, uint32_t *observables) {
    const toy *t = graph->source;
    observables[0] = 0;
    return fault + 1 == graph->faults_a_layer ||
           (fault < (qs_index)t->codes * t->length && fault % t->length == 0);
}

/* The faults of a code are up to three times as likely as each other. */
static double toy_chance(const qs_graph *graph, qs_index fault) {
    const toy *t = graph->source;
    if (fault + 1 == graph->faults_a_layer)
        return t->hidden;
    return fault < (qs_index)t->codes * t->length ? t->p * (double)(1 + fault % 3) : t->harmless_p;
}

static qseam_status toy_fails(void *context, const qs_list *errors, size_t count, bool *failed,
                              qseam_error *error) {
    (void)error;
    const toy *t = context;
    for (size_t i = 0; i < count; i++) {
        bool on[MOST_BITS] = {0};
        for (size_t j = 0; j < errors[i].count; j++)
            on[t->events.faults[errors[i].items[j]]] ^= true;
        failed[i] = on[t->graph.faults_a_layer - 1];
        for (uint32_t code = 0; code < t->codes; code++) {
            uint32_t weight = 0;
            for (uint32_t bit = 0; bit < t->length; bit++)
                weight += on[code * t->length + bit];
            failed[i] |= 2 * weight > t->length;
        }
    }
    return QSEAM_OK;
}

static void make_toy(qs_arena *arena, toy *t) {
    static const qs_graph_operations operations = {
        .detectors = toy_detectors, .observables = toy_observables, .chance = toy_chance};
    qs_index faults = t->codes * t->length + t->harmless + 1;
    t->graph = (qs_graph){.operations = &operations,
                          .source = t,
                          .layers = 1,
                          .detectors_a_layer = faults,
                          .faults_a_layer = faults,
                          .observables_of_type = {1},
                          .most_detectors = 2};
    t->judges[0] = t->judges[1] = (qs_judge){.fails = toy_fails, .context = t};
    assert_ok(qs_events_init(arena, &t->graph, 0, &t->events, &test_error));
}

static double exact_rate(const toy *t) {
    double log_survival = log1p(-t->hidden);
    for (uint32_t code = 0; code < t->codes; code++) {
        double of_weight[MOST_BITS] = {1}, failure = 0;
        for (uint32_t bit = 0; bit < t->length; bit++) {
            double p = toy_chance(&t->graph, code * t->length + bit);
            for (uint32_t weight = bit + 1; weight > 0; weight--)
                of_weight[weight] = of_weight[weight] * (1 - p) + of_weight[weight - 1] * p;
            of_weight[0] *= 1 - p;
        }
        for (uint32_t weight = t->length / 2 + 1; weight <= t->length; weight++)
            failure += of_weight[weight];
        log_survival += log1p(-failure);
    }
    return -expm1(log_survival);
}

static qs_splitting usual_splitting(const toy *t, uint64_t seed) {
    return (qs_splitting){.judges = t->judges,
                          .threads = 1,
                          .seed = seed,
                          .precision = 0.5,
                          .max_seconds = INFINITY,
                          .checkpoint_seconds = INFINITY};
}

static qs_conclusion finish_ledger(const qs_splitting *splitting, qs_ledger *ledger) {
    qs_team alone = qs_team_of_one();
    bool stopped = true;
    assert_ok(qs_split_failures(splitting, &alone, ledger, &stopped, &test_error));
    assert_false(stopped);
    return qs_conclude(ledger, splitting->precision);
}

static qs_conclusion estimate(const toy *t, const qs_splitting *splitting) {
    QS_SCRATCH(arena);
    return finish_ledger(splitting, &(qs_ledger){.arena = &arena, .events = &t->events});
}

/* $QSEAM_TEST_RUNS asks for more runs than a quick test can afford. */
static void assert_covered(toy t, unsigned runs) {
    QS_SCRATCH(arena);
    make_toy(&arena, &t);
    const char *asked = getenv("QSEAM_TEST_RUNS");
    runs = asked ? (unsigned)strtoul(asked, NULL, 10) : runs;
    qs_random random = test_random();
    double truth = exact_rate(&t), sum = 0, decodes = 0, levels = 0;
    unsigned misses = 0;
    for (unsigned run = 0; run < runs; run++) {
        qs_splitting splitting = usual_splitting(&t, qs_random_word(&random));
        qs_conclusion c = estimate(&t, &splitting);
        assert_int_equal(c.doubt, QS_CONVERGED);
        assert_true(c.high <= 1.5 * c.rate * (1 + 1e-9));
        misses += truth < c.low || truth > c.high;
        sum += c.rate / truth;
        decodes += (double)c.decodes;
        levels += (double)c.level;
    }
    printf("rate %.2g: %u of %u intervals miss it; the mean is %.3f of it, in %.0f decodes at "
           "level %.1f\n",
           truth, misses, runs, sum / runs, decodes / runs, levels / runs);
    assert_true(misses <= 0.05 * runs + 3 * sqrt(0.05 * runs));
    assert_true(fabs(sum / runs - 1) <= 0.01 + 0.4 / sqrt(runs));
}

TEST(intervals_cover_a_rate_of_few_hits) {
    assert_covered((toy){.codes = 3, .length = 5, .p = 1e-3}, 30);
}

TEST(intervals_cover_a_rate_among_many_harmless_hits) {
    assert_covered((toy){.codes = 2, .length = 9, .p = 0.01, .harmless = 40, .harmless_p = 0.02},
                   20);
}

TEST(intervals_cover_a_rate_that_needs_no_splitting) {
    assert_covered((toy){.codes = 2, .length = 5, .p = 0.1}, 100);
}

TEST(a_failure_that_high_noise_hides_is_noticed_by_the_search) {
    QS_SCRATCH(arena);
    toy t = {.codes = 1, .length = 7, .p = 1e-5, .hidden = 1e-13};
    make_toy(&arena, &t);
    qs_splitting splitting = usual_splitting(&t, 5);
    assert_true(estimate(&t, &splitting).high < exact_rate(&t) / 100);

    qs_list logicals[] = {{.items = (uint32_t[]){0, 1, 2, 3, 4, 5, 6}, .count = 7},
                          {.items = (uint32_t[]){7}, .count = 1}};
    splitting.logicals = (qs_logicals){.items = logicals, .count = 1};
    assert_int_equal(estimate(&t, &splitting).doubt, QS_CONVERGED);
    splitting.logicals.count = 2;
    assert_int_equal(estimate(&t, &splitting).doubt, QS_LIGHTER_ERROR_MISSED);
}

typedef struct checkpoint {
    qs_arena *arena;
    qs_word_list words;
} checkpoint;

static void assert_same(qs_conclusion a, qs_conclusion b) {
    assert_true(a.rate == b.rate && a.low == b.low && a.high == b.high);
    assert_int_equal(a.decodes, b.decodes);
    assert_int_equal(a.doubt, b.doubt);
}

static qseam_status keep(void *context, const qs_ledger *ledger, qseam_error *error) {
    checkpoint *last = context;
    last->words.count = 0;
    qs_ledger_save(ledger, last->arena, &last->words);
    return qs_arena_status(last->arena, error);
}

TEST(neither_threads_nor_interruptions_change_the_result) {
    QS_SCRATCH(arena);
    toy t = {.codes = 2, .length = 7, .p = 0.005, .harmless = 20, .harmless_p = 0.02};
    make_toy(&arena, &t);
    qs_splitting splitting = usual_splitting(&t, 77);
    qs_conclusion whole = estimate(&t, &splitting), pieces = {0};
    splitting.threads = 2;
    assert_same(estimate(&t, &splitting), whole);

    checkpoint last = {.arena = &arena};
    splitting.context = &last;
    splitting.save = keep;
    for (unsigned run = 0; !pieces.is_final; run++) {
        QS_SCRATCH(scratch);
        qs_ledger ledger = {.arena = &scratch, .events = &t.events};
        assert_ok(qs_ledger_load(&ledger, &last.words, &test_error));
        splitting.threads = 1 + run % 2;
        splitting.max_seconds = 0.001 * (run + 1);
        pieces = finish_ledger(&splitting, &ledger);
        assert_true(pieces.is_final == (pieces.doubt == QS_CONVERGED));
    }
    assert_same(pieces, whole);
}

/* A ledger of finished populations with these rates, and a search that found nothing. */
static qs_conclusion conclude_from(const double *rates, size_t count, uint64_t ancestors) {
    QS_SCRATCH(arena);
    qs_ledger ledger = {.arena = &arena, .has_scale = true, .first_log_scale = 1};
    qs_word_list words = {0};
    for (size_t number = 0; number <= count; number++)
        qs_population_pack(&(qs_population){.head = {.number = number,
                                                     .steps = 1,
                                                     .is_finished = true,
                                                     .ancestors = ancestors,
                                                     .log_rate = log(rates[number % 4])}},
                           &arena, &words);
    assert_ok(qs_ledger_take(&ledger, &words, 0, &test_error));
    return qs_conclude(&ledger, 0.2);
}

TEST(populations_that_disagree_or_collapse_give_way_to_larger_ones) {
    const double close[] = {1e-9, 1.1e-9, 0.9e-9, 1e-9}, apart[] = {1e-9, 1e-10, 2e-10, 1e-8};
    assert_int_equal(conclude_from(close, 12, 10).doubt, QS_CONVERGED);
    assert_int_equal(conclude_from(close, 5, 10).doubt, QS_TOO_FEW_POPULATIONS);
    assert_true(isnan(conclude_from(close, 0, 10).rate));
    qs_conclusion disagreeing = conclude_from(apart, 12, 10),
                  collapsed = conclude_from(close, 12, 2);
    assert_int_equal(disagreeing.doubt, QS_POPULATIONS_DISAGREE);
    assert_int_equal(collapsed.doubt, QS_POPULATIONS_COLLAPSE);
    assert_true(disagreeing.next_level == 1 && collapsed.next_level == 1);
    assert_false(disagreeing.is_final || collapsed.is_final);
}

TEST(powers_match_the_c_library) {
    for (int step = -700; step < 700; step++)
        assert_true(fabs(qs_exp(0.973 * step) / exp(0.973 * step) - 1) < 1e-12);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(intervals_cover_a_rate_of_few_hits),
        cmocka_unit_test(intervals_cover_a_rate_among_many_harmless_hits),
        cmocka_unit_test(intervals_cover_a_rate_that_needs_no_splitting),
        cmocka_unit_test(a_failure_that_high_noise_hides_is_noticed_by_the_search),
        cmocka_unit_test(neither_threads_nor_interruptions_change_the_result),
        cmocka_unit_test(populations_that_disagree_or_collapse_give_way_to_larger_ones),
        cmocka_unit_test(powers_match_the_c_library)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
