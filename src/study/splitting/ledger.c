#include "study/splitting/ledger.h"

#include <stdlib.h>

/* A level is first looked at with so many populations, and may end with the second number. */
enum { FIRST_LOOK = 8, FEWEST_POPULATIONS = 12, MOST_POPULATIONS = 1 << 20 };
/* A run that is cut short reports the last level that has so many. */
enum { FEWEST_REPORTED = 3 };

/* The most that the populations' rates may spread, as their standard deviation over their mean.
 * Beyond it, rare large ones may hold much of the mean, and a sample shows nothing of those. */
static const double most_spread = 0.75;
static const double fewest_ancestors = 3;
/* Student's interval is too narrow by about this much, for skewed rates and a run that stops when
 * they happen to agree. */
static const double widening = 1.15;

const char *const qs_doubt_phrases[] = {
    [QS_CONVERGED] = "",
    [QS_NOTHING_FAILED] = "no shot failed, even at the highest noise that was tried",
    [QS_TOO_FEW_POPULATIONS] = "too few populations have finished",
    [QS_POPULATIONS_DISAGREE] = "the populations disagree, so the rate may be too low",
    [QS_POPULATIONS_COLLAPSE] = "the populations collapsed to a few ancestors",
    [QS_LIGHTER_ERROR_MISSED] =
        "the populations missed a lighter failing error, so the rate may be far too low",
    [QS_NOT_CHECKED] = "the search for lighter failing errors has not finished",
    [QS_NOT_PRECISE] = "the interval is still wider than the precision"};

qs_population qs_ledger_get(const qs_ledger *ledger, uint64_t level, uint64_t number) {
    const struct qs_ledger_level *row = &ledger->levels[level];
    if (number < row->count && row->entries[number].arena)
        return row->entries[number].population;
    return (qs_population){.head = {.level = level, .number = number}};
}

static qseam_status take_one(qs_ledger *ledger, const qs_word_list *words, size_t *at,
                             qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_population population;
    QS_TRY(qs_population_unpack(ledger->events, words, at, &scratch, &population, error));
    qs_population_head head = population.head;
    if (head.steps <= qs_ledger_get(ledger, head.level, head.number).head.steps)
        return QSEAM_OK;
    struct qs_ledger_level *row = &ledger->levels[head.level];
    if (!QS_RESERVE(ledger->arena, row->entries, row->capacity, head.number + 1))
        return qs_arena_status(ledger->arena, error);
    while (row->count <= head.number)
        row->entries[row->count++] = (struct qs_ledger_entry){0};
    struct qs_ledger_entry *entry = &row->entries[head.number];
    if (!entry->arena && !(entry->arena = qs_arena_child(ledger->arena)))
        return qs_arena_status(ledger->arena, error);
    qs_arena old = *entry->arena;
    *entry->arena = scratch;
    entry->population = population;
    scratch = old;
    return QSEAM_OK;
}

qseam_status qs_ledger_take(qs_ledger *ledger, const qs_word_list *words, size_t at,
                            qseam_error *error) {
    while (at < words->count)
        QS_TRY(take_one(ledger, words, &at, error));
    return QSEAM_OK;
}

void qs_ledger_save(const qs_ledger *ledger, qs_arena *arena, qs_word_list *words) {
    if (!ledger->has_scale)
        return;
    uint64_t head[] = {0, ledger->scale_decodes};
    memcpy(head, &ledger->first_log_scale, sizeof *head);
    qs_word_list_append(arena, words, head, QS_COUNT(head));
    for (const struct qs_ledger_level *row = ledger->levels; row < ledger->levels + QS_LEVELS;
         row++)
        for (size_t number = 0; number < row->count; number++)
            if (row->entries[number].arena)
                qs_population_pack(&row->entries[number].population, arena, words);
}

qseam_status qs_ledger_load(qs_ledger *ledger, const qs_word_list *words, qseam_error *error) {
    if (words->count < 2)
        return QSEAM_OK;
    memcpy(&ledger->first_log_scale, words->items, sizeof *words->items);
    ledger->scale_decodes = words->items[1];
    ledger->has_scale = true;
    return qs_ledger_take(ledger, words, 2, error);
}

/* How many of the level's populations are finished, before the first that is not. */
static uint64_t count_finished(const qs_ledger *ledger, uint64_t level) {
    uint64_t count = 0;
    while (qs_ledger_get(ledger, level, count + 1).head.is_finished)
        count++;
    return count;
}

/* The 97.5% point of Student's distribution, to within 1%. */
static double student_point(uint64_t degrees) {
    static const double few[] = {INFINITY, 12.71, 4.30, 3.18, 2.78};
    double inverse = 1 / (double)qs_max(degrees, 1);
    return degrees < QS_COUNT(few) ? few[degrees] : 1.96 + inverse * (2.37 + 3.3 * inverse);
}

/* What the first `count` populations of a level say. */
static qs_conclusion summarise(const qs_ledger *ledger, uint64_t level, uint64_t count,
                               double precision) {
    qs_conclusion c = {.rate = NAN, .high = 1, .level = level, .populations = count};
    double largest = -INFINITY, sum = 0, squares = 0, n = (double)count;
    for (uint64_t number = 1; number <= count; number++)
        largest = fmax(largest, qs_ledger_get(ledger, level, number).head.log_rate);
    for (uint64_t number = 1; number <= count; number++) {
        qs_population_head head = qs_ledger_get(ledger, level, number).head;
        double rate = qs_exp(head.log_rate - largest);
        sum += rate;
        squares += rate * rate;
        c.ancestors += (double)head.ancestors / n;
        c.decodes += head.decodes;
    }
    if (count)
        c.rate = fmin(qs_exp(largest) * sum / n, 1);
    c.doubt = QS_TOO_FEW_POPULATIONS;
    if (count < 2)
        return c;
    double spread = sqrt(fmax(squares * n / (sum * sum) - 1, 0) * n / (n - 1));
    /* Populations in which every shot failed agree exactly, but still had only so many shots. */
    double width = fmax(widening * student_point(count - 1) * spread / sqrt(n), 0.1 / n),
           widest = qs_log(1 + precision);
    c.low = c.rate * qs_exp(-width);
    c.high = fmin(c.rate * qs_exp(width), 1);
    c.expected = (uint64_t)fmin(n * width * width / (widest * widest), MOST_POPULATIONS);
    if (spread > most_spread)
        c.doubt = QS_POPULATIONS_DISAGREE;
    else if (c.ancestors < fewest_ancestors)
        c.doubt = QS_POPULATIONS_COLLAPSE;
    else if (count >= FEWEST_POPULATIONS)
        c.doubt = width > widest ? QS_NOT_PRECISE : QS_CONVERGED;
    return c;
}

static bool is_unsound(qs_doubt doubt) {
    return doubt == QS_POPULATIONS_DISAGREE || doubt == QS_POPULATIONS_COLLAPSE;
}

/* Goes through the counts at which a level is looked at, until one ends it or is not there yet. */
static qs_conclusion conclude_level(const qs_ledger *ledger, uint64_t level, double precision) {
    uint64_t finished = count_finished(ledger, level), count = FIRST_LOOK;
    for (; count <= finished; count += qs_max(4, count / 32 * 4)) {
        qs_conclusion c = summarise(ledger, level, count, precision);
        c.is_final = c.doubt == QS_CONVERGED || is_unsound(c.doubt) || count >= MOST_POPULATIONS;
        if (c.is_final)
            return c;
    }
    qs_conclusion c = summarise(ledger, level, finished, precision);
    c.doubt = c.doubt == QS_CONVERGED ? QS_NOT_PRECISE : c.doubt;
    c.needed = count;
    c.expected = qs_max(finished < FIRST_LOOK ? 0 : c.expected, qs_max(count, FEWEST_POPULATIONS));
    return c;
}

/* A failure that is merely unusual soon turns into a usual one as it walks. So the populations
 * have missed something only if most of the search's errors stay lighter than all of theirs, in
 * both their hits and their chance. */
static bool misses_lighter_error(const qs_ledger *ledger, const qs_conclusion *c) {
    qs_population search = qs_ledger_get(ledger, c->level, QS_SEARCH);
    if (!search.count || ledger->first_log_scale == 0)
        return false;
    const qs_list *middle = &search.members[search.count / 2];
    double weight = qs_weight_of_hits(ledger->events, middle);
    for (uint64_t number = 1; number <= c->populations; number++) {
        qs_population population = qs_ledger_get(ledger, c->level, number);
        for (const qs_list *own = population.members; own < population.members + population.count;
             own++)
            if (own->count <= middle->count || qs_weight_of_hits(ledger->events, own) <= weight)
                return false;
    }
    return true;
}

static void check_by_search(const qs_ledger *ledger, qs_conclusion *c) {
    qs_population_head search = qs_ledger_get(ledger, c->level, QS_SEARCH).head;
    c->is_final &= search.is_finished;
    c->decodes += search.is_finished ? search.decodes : 0;
    if (!search.is_finished && c->doubt == QS_CONVERGED)
        c->doubt = QS_NOT_CHECKED;
    if (search.is_finished && c->populations >= FEWEST_REPORTED && misses_lighter_error(ledger, c))
        c->doubt = QS_LIGHTER_ERROR_MISSED;
}

/* Without noise, or without a fault that flips an observable, the trial shots settle it. */
static qs_conclusion conclude_without_failures(const qs_ledger *ledger) {
    const qs_events *events = ledger->events;
    bool can_fail = false;
    for (uint32_t entry = 0; entry < qs_sparse_entries(&events->flips); entry++)
        can_fail |= events->flips.column[entry] >= events->detectors;
    can_fail &= qs_total_rate(events) > 0;
    return (qs_conclusion){.high = can_fail ? 3.0 / QS_TRIAL_SHOTS : 0,
                           .doubt = can_fail ? QS_NOTHING_FAILED : QS_CONVERGED,
                           .decodes = ledger->scale_decodes,
                           .is_final = true};
}

qs_conclusion qs_conclude(const qs_ledger *ledger, double precision) {
    if (ledger->has_scale && ledger->first_log_scale < 0)
        return conclude_without_failures(ledger);
    uint64_t level = 0, decodes = ledger->scale_decodes;
    qs_conclusion c = conclude_level(ledger, level, precision), before = c;
    while (c.is_final && is_unsound(c.doubt) && level + 1 < QS_LEVELS) {
        before = c;
        decodes += c.decodes;
        c = conclude_level(ledger, ++level, precision);
    }
    qs_conclusion shown = c.populations < FEWEST_REPORTED ? before : c;
    shown.decodes = decodes + c.decodes;
    shown.is_final = c.is_final;
    shown.next_level = level;
    shown.needed = c.is_final ? c.populations : c.needed;
    shown.expected = c.is_final ? c.populations : c.expected;
    check_by_search(ledger, &shown);
    return shown;
}

typedef struct weighed_error {
    qs_list hits;
    double weight;
} weighed_error;

static int compare_errors(const void *left, const void *right) {
    const weighed_error *a = left, *b = right;
    if (a->hits.count != b->hits.count || !a->hits.count)
        return (a->hits.count > b->hits.count) - (a->hits.count < b->hits.count);
    if (a->weight != b->weight)
        return a->weight < b->weight ? -1 : 1;
    return memcmp(a->hits.items, b->hits.items, a->hits.count * sizeof *a->hits.items);
}

qseam_status qs_list_light_errors(const qs_ledger *ledger, const qs_conclusion *conclusion,
                                  qs_arena *arena, qs_list **errors, size_t *count,
                                  qseam_error *error) {
    QS_SCRATCH(scratch);
    weighed_error *all = NULL;
    size_t total = 0, capacity = 0;
    for (uint64_t number = 0; number <= conclusion->populations; number++) {
        qs_population population = qs_ledger_get(ledger, conclusion->level, number);
        for (size_t i = 0; i < population.count && population.head.is_finished; i++)
            if (QS_RESERVE(&scratch, all, capacity, total + 1))
                all[total++] = (weighed_error){
                    .hits = population.members[i],
                    .weight = qs_weight_of_hits(ledger->events, &population.members[i])};
    }
    *errors = QS_NEW(arena, qs_list, total);
    *count = 0;
    QS_TRY(qs_arena_status(&scratch, error));
    QS_TRY(qs_arena_status(arena, error));
    if (!all)
        return QSEAM_OK;
    qsort(all, total, sizeof *all, compare_errors);
    for (size_t i = 0; i < total; i++)
        if (i == 0 || compare_errors(&all[i - 1], &all[i]) != 0)
            (*errors)[(*count)++] = all[i].hits;
    return QSEAM_OK;
}
