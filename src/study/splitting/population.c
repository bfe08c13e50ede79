#include "study/splitting/population.h"

#include "study/splitting/descent.h"
#include "study/splitting/prune.h"

#include <stdlib.h>

/* At level 0. */
enum { FIRST_ROUNDS = 8 };
/* How many members a population prunes at its end. */
enum { PRUNED = 2 };
/* A search prunes some errors inside each of a few logicals, and walks copies of the lightest. */
enum { SEARCH_LOGICALS = 4, SEARCH_TRIES = 3, SEARCH_MEMBERS = 5, SEARCH_STEPS = 16 };
/* Of QS_TRIAL_SHOTS, at the first scale. */
enum { ENOUGH_FAILURES = 5 };

enum { HEAD_WORDS = sizeof(qs_population_head) / sizeof(uint64_t) };

/* The part of the thinned errors that should still fail, and the least that makes a step count. */
static const double wanted_survivors = 0.35, fewest_survivors = 0.05;
/* Thinning pays while the noise has at least this many hits for each one of a failing error. */
static const double least_noise_to_thin = 0.1;
/* No step takes away more of the noise, so that lighter failures are found as they take over. */
static const double most_thinning = 0.4;
static const double first_share = 0.1;

static qseam_status allocate(qs_arena *arena, size_t count, qs_population *population,
                             qseam_error *error) {
    population->count = count;
    population->members = QS_NEW(arena, qs_list, count);
    population->ancestor_of = QS_NEW(arena, uint32_t, count);
    return qs_arena_status(arena, error);
}

static qseam_status sample(qs_walker *walker, double log_scale, qs_arena *arena, qs_list *shots,
                           size_t count, bool *failed, qseam_error *error) {
    for (size_t i = 0; i < count; i++) {
        shots[i].count = 0;
        qs_draw_hits(walker->events, qs_all_events(walker->events), qs_exp(log_scale),
                     &walker->random, arena, &shots[i]);
    }
    QS_TRY(qs_arena_status(arena, error));
    return qs_judge_errors(walker, shots, count, failed, error);
}

/* Shots far above the threshold are slow to decode, so this stops as soon as it knows. */
static qseam_status fails_often(qs_walker *walker, double log_scale, bool *often,
                                qseam_error *error) {
    enum { AT_ONCE = 32 };
    QS_SCRATCH(scratch);
    qs_list shots[AT_ONCE] = {0};
    unsigned failures = 0;
    for (unsigned done = 0; done < QS_TRIAL_SHOTS && failures < ENOUGH_FAILURES; done += AT_ONCE) {
        bool failed[AT_ONCE];
        QS_TRY(sample(walker, log_scale, &scratch, shots, AT_ONCE, failed, error));
        for (unsigned i = 0; i < AT_ONCE; i++)
            failures += failed[i];
    }
    *often = failures >= ENOUGH_FAILURES;
    return QSEAM_OK;
}

/* The relative spread of the number of hits, which is about the least change of scale that shows.
 */
static double spread_of_hits(const qs_events *events, double log_scale) {
    return fmin(1 / sqrt(qs_exp(log_scale) * qs_total_rate(events)), most_thinning);
}

qseam_status qs_find_first_scale(qs_walker *walker, uint64_t seed, double *log_scale,
                                 qseam_error *error) {
    const qs_events *events = walker->events;
    const double stride = 0.5, log_rate = qs_log(fmax(qs_total_rate(events), DBL_MIN));
    /* With so many hits, equally likely events would all be as good as random. */
    const double highest = qs_log(4.0 * events->count + QS_TRIAL_SHOTS) - log_rate;
    const double lowest = qs_log((double)ENOUGH_FAILURES / QS_TRIAL_SHOTS) - log_rate;
    qs_walker_restart(walker, qs_random_stream(seed, QS_FOR_SPLITTING, UINT64_MAX, 0));
    double low = 0, high = 0;
    bool often = false;
    QS_TRY(fails_often(walker, high, &often, error));
    while (!often && high < highest && qs_total_rate(events) > 0) {
        low = fmax(high, lowest - stride);
        high = low + stride;
        QS_TRY(fails_often(walker, high, &often, error));
    }
    *log_scale = often ? high : -1;
    while (*log_scale > 0 && *log_scale - low > spread_of_hits(events, low)) {
        double middle = (low + *log_scale) / 2;
        QS_TRY(fails_often(walker, middle, &often, error));
        *(often ? log_scale : &low) = middle;
    }
    return QSEAM_OK;
}

/* Samples until all members have failed. Leaving out the last shot makes their rate unbiased. */
static qseam_status start(qs_walker *walker, double log_scale, qs_arena *arena, qs_population *next,
                          qseam_error *error) {
    enum { AT_ONCE = 64 };
    QS_TRY(allocate(arena, qs_members_at(next->head.level), next, error));
    QS_SCRATCH(scratch);
    qs_list shots[AT_ONCE] = {0};
    uint64_t sampled = 0;
    for (uint32_t found = 0; found < next->count;) {
        bool failed[AT_ONCE];
        QS_TRY(sample(walker, log_scale, &scratch, shots, AT_ONCE, failed, error));
        for (size_t i = 0; i < AT_ONCE && found < next->count; i++, sampled++) {
            if (!failed[i])
                continue;
            next->ancestor_of[found] = found;
            qs_copy_hits(arena, &shots[i], &next->members[found++]);
        }
    }
    next->head.log_scale = log_scale;
    next->head.thinning = spread_of_hits(walker->events, log_scale) / 2;
    next->head.log_rate = qs_log((double)(next->count - 1) / (double)(sampled - 1));
    return QSEAM_OK;
}

/* Systematic resampling: of equal ratios, each is drawn exactly once. Returns their sum. */
static double resample(qs_random *random, const qs_descent *d, const qs_population *last,
                       qs_arena *arena, qs_population *next) {
    double total = 0;
    for (size_t i = 0; i < last->count; i++)
        total += d->sums[i];
    double offset = qs_random_unit(random), passed = d->sums[0];
    for (size_t i = 0, parent = 0; i < next->count; i++) {
        double target = ((double)i + offset) / (double)next->count * total;
        while (passed < target && parent + 1 < last->count)
            passed += d->sums[++parent];
        qs_copy_hits(arena, &d->chosen[parent], &next->members[i]);
        next->ancestor_of[i] = last->ancestor_of[parent];
    }
    return total;
}

static qseam_status copy_members(const qs_population *from, qs_arena *arena, qs_population *to,
                                 qseam_error *error) {
    QS_TRY(allocate(arena, from->count, to, error));
    for (size_t i = 0; i < from->count; i++)
        qs_copy_hits(arena, &from->members[i], &to->members[i]);
    memcpy(to->ancestor_of, from->ancestor_of, from->count * sizeof *to->ancestor_of);
    return qs_arena_status(arena, error);
}

static bool pays_to_thin(const qs_events *events, const qs_population *population) {
    double hits = 0;
    for (size_t i = 0; i < population->count; i++)
        hits += (double)population->members[i].count / (double)population->count;
    return qs_exp(population->head.log_scale) * qs_total_rate(events) > least_noise_to_thin * hits;
}

static qseam_status anneal(qs_walker *walker, const qs_population *last, qs_arena *arena,
                           qs_population *next, qseam_error *error) {
    size_t count = last->count;
    uint32_t rounds = FIRST_ROUNDS << last->head.level;
    bool thins = pays_to_thin(walker->events, last);
    double from = last->head.log_scale,
           to = fmax(from + qs_log_one_minus(thins ? last->head.thinning : most_thinning), 0);
    QS_TRY(copy_members(last, arena, next, error));
    qs_descent d = {.walk = {.arena = arena,
                             .errors = next->members,
                             .count = count,
                             .scale = qs_exp(from),
                             .shares = next->head.shares},
                    .rounds = rounds,
                    .thinning = 1 - qs_exp(to - from),
                    .thins = thins};
    QS_TRY(qs_descend(walker, &d, error));
    qs_tune_shares(&d.walk);
    double chances = (double)count * rounds, survivors = d.candidates / chances;
    next->head.thinning =
        fmin(qs_tuned_share(d.thinning, survivors, wanted_survivors), most_thinning);
    if (survivors < fewest_survivors)
        return QSEAM_OK; /* the next step tries a shorter way */
    next->head.log_rate += qs_log(resample(&walker->random, &d, last, arena, next) / chances);
    next->head.log_scale = to;
    return QSEAM_OK;
}

static int compare_counts(const void *left, const void *right) {
    const qs_list *a = left, *b = right;
    if (a->count != b->count || !a->count)
        return (a->count > b->count) - (a->count < b->count);
    return memcmp(a->items, b->items, a->count * sizeof *a->items);
}

/* Prunes the `count` members with the fewest hits, and drops the others. */
static qseam_status finish(qs_walker *walker, const qs_population *last, size_t count,
                           qs_arena *arena, qs_population *next, qseam_error *error) {
    QS_TRY(copy_members(last, arena, next, error));
    /* Resampling keeps the members in order, so the descendants of one ancestor lie together. */
    for (size_t i = 0; i < last->count; i++)
        next->head.ancestors += i == 0 || last->ancestor_of[i] != last->ancestor_of[i - 1];
    qsort(next->members, next->count, sizeof *next->members, compare_counts);
    next->count = qs_min(count, next->count);
    for (size_t i = 0; i < next->count; i++) {
        qs_tidy_hits(walker->events, &next->members[i]);
        QS_TRY(qs_prune(walker, &next->members[i], error));
    }
    qsort(next->members, next->count, sizeof *next->members, compare_counts);
    next->head.is_finished = true;
    return QSEAM_OK;
}

/* Leaves the likeliest failing error that it finds inside the logicals in `lightest`, and sets
 * *found if there is one. */
static qseam_status prune_logicals(qs_walker *walker, const qs_annealing *annealing,
                                   qs_arena *arena, qs_list *lightest, bool *found,
                                   qseam_error *error) {
    qs_list errors[SEARCH_LOGICALS * SEARCH_TRIES] = {0};
    bool failed[QS_COUNT(errors)];
    size_t count = qs_min(annealing->logicals.count, SEARCH_LOGICALS) * SEARCH_TRIES;
    for (size_t i = 0; i < count; i++) {
        qs_copy_hits(arena, &annealing->logicals.items[i / SEARCH_TRIES], &errors[i]);
        qs_random_shuffle(&walker->random, errors[i].items, (uint32_t)errors[i].count);
    }
    QS_TRY(qs_judge_errors(walker, errors, count, failed, error));
    double least = INFINITY;
    for (size_t i = 0; i < count; i++) {
        if (!failed[i])
            continue;
        QS_TRY(qs_prune(walker, &errors[i], error));
        double weight = qs_weight_of_hits(walker->events, &errors[i]);
        if (weight < least)
            qs_copy_hits(arena, &errors[i], lightest);
        least = fmin(least, weight);
    }
    *found = least < INFINITY;
    return qs_arena_status(arena, error);
}

/* Member 0 of a search stays as it was found, and the others walk. */
static qseam_status search(qs_walker *walker, const qs_annealing *annealing,
                           const qs_population *last, qs_arena *arena, qs_population *next,
                           qseam_error *error) {
    if (last->head.steps == 0) {
        bool found = false;
        QS_TRY(allocate(arena, 1 + SEARCH_MEMBERS, next, error));
        QS_TRY(prune_logicals(walker, annealing, arena, next->members, &found, error));
        for (size_t i = 1; i < next->count; i++)
            qs_copy_hits(arena, next->members, &next->members[i]);
        next->count = found ? next->count : 0;
        next->head.is_finished = !found;
        return QSEAM_OK;
    }
    if (last->head.steps > SEARCH_STEPS)
        return finish(walker, last, last->count, arena, next, error);
    QS_TRY(copy_members(last, arena, next, error));
    qs_walk walk = {.arena = arena,
                    .errors = next->members + 1,
                    .count = next->count - 1,
                    .scale = 1,
                    .shares = next->head.shares};
    QS_TRY(qs_start_walk(walker, &walk, error));
    QS_TRY(qs_walk_on(walker, &walk, QS_MOVES_A_ROUND * FIRST_ROUNDS << last->head.level, error));
    qs_tune_shares(&walk);
    return QSEAM_OK;
}

qseam_status qs_population_step(qs_walker *walker, const qs_annealing *annealing,
                                const qs_population *last, qs_arena *arena, qs_population *next,
                                qseam_error *error) {
    qs_population_head head = last->head;
    *next = (qs_population){.head = head};
    for (qs_move move = 0; move < QS_MOVES && head.steps == 0; move++)
        next->head.shares[move] = first_share;
    qs_walker_restart(walker, qs_random_stream(annealing->seed, QS_FOR_SPLITTING,
                                               head.level << 32 | head.number, head.steps));
    if (head.number == QS_SEARCH)
        QS_TRY(search(walker, annealing, last, arena, next, error));
    else if (head.steps == 0)
        QS_TRY(start(walker, annealing->first_log_scale, arena, next, error));
    else if (head.log_scale > 0)
        QS_TRY(anneal(walker, last, arena, next, error));
    else
        QS_TRY(finish(walker, last, PRUNED, arena, next, error));
    next->head.steps++;
    next->head.decodes += walker->decodes;
    return qs_arena_status(arena, error);
}

void qs_population_pack(const qs_population *population, qs_arena *arena, qs_word_list *words) {
    uint64_t *head = qs_word_list_extend(arena, words, HEAD_WORDS);
    if (!head)
        return;
    memcpy(head, &population->head, sizeof population->head);
    qs_word_list_add(arena, words, population->count);
    for (size_t i = 0; i < population->count; i++) {
        const qs_list *hits = &population->members[i];
        qs_word_list_add(arena, words, qs_pair(population->ancestor_of[i], (uint32_t)hits->count));
        for (size_t j = 0; j < hits->count; j += 2)
            qs_word_list_add(arena, words,
                             qs_pair(hits->items[j], j + 1 < hits->count ? hits->items[j + 1] : 0));
    }
}

static qseam_status damaged(qseam_error *error) {
    return QS_BAD_INPUT(error, "a saved population is damaged");
}

qseam_status qs_population_unpack(const qs_events *events, const qs_word_list *words, size_t *at,
                                  qs_arena *arena, qs_population *population, qseam_error *error) {
    if (words->count - *at <= HEAD_WORDS || words->items[*at + HEAD_WORDS] > words->count)
        return damaged(error);
    memcpy(&population->head, words->items + *at, sizeof population->head);
    *at += HEAD_WORDS;
    QS_TRY(allocate(arena, words->items[(*at)++], population, error));
    for (size_t i = 0; i < population->count; i++) {
        if (*at == words->count)
            return damaged(error);
        population->ancestor_of[i] = qs_first_of(words->items[*at]);
        size_t count = qs_second_of(words->items[(*at)++]);
        if (qs_ceil_div(count, 2) > words->count - *at)
            return damaged(error);
        for (size_t j = 0; j < count; j++) {
            uint64_t pair = words->items[*at + j / 2];
            uint32_t event = j % 2 ? qs_second_of(pair) : qs_first_of(pair);
            if (event >= events->count)
                return damaged(error);
            qs_list_add(arena, &population->members[i], event);
        }
        *at += qs_ceil_div(count, 2);
    }
    if (population->head.level >= QS_LEVELS || population->head.number > UINT32_MAX)
        return damaged(error);
    return qs_arena_status(arena, error);
}
