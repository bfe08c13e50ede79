#include "global/review/weighing.h"

/* The other marks last only while one function runs. */
enum { PAIRED = 2, LINKED = 4, WEIGHED = 8 };

/* All ways to pair a group are tried if it has at most this many pairs. */
enum { FEW_PAIRS = 12 };

bool qs_start_weighing(qs_weighed_set *set, const qs_place *place) {
    set->place = place;
    return QS_RESERVE(set->arena, set->marks, set->mark_capacity, place->numbers.count + 1);
}

static const qs_place_pair *pair_at(const qs_weighed_set *set, uint64_t candidate) {
    return &set->place->pairs[qs_second_of(candidate)];
}

static bool is_free(const qs_weighed_set *set, const qs_place_pair *pair) {
    return !((set->marks[pair->fault] | set->marks[pair->partner]) & PAIRED);
}

static void toggle_paired(const qs_weighed_set *set, const qs_place_pair *pair) {
    set->marks[pair->fault] ^= PAIRED;
    set->marks[pair->partner] ^= PAIRED;
}

/* The most that the candidates from this one on can save. Sets a bit for each that does so. */
// NOLINTNEXTLINE(misc-no-recursion): it goes no deeper than FEW_PAIRS
static int64_t best_saving(const qs_weighed_set *set, size_t first, uint32_t *taken) {
    int64_t best = 0;
    *taken = 0;
    for (size_t i = first; i < set->candidates.count; i++) {
        const qs_place_pair *pair = pair_at(set, set->candidates.items[i]);
        if (!is_free(set, pair))
            continue;
        uint32_t later = 0;
        toggle_paired(set, pair);
        int64_t saving = pair->saving + best_saving(set, i + 1, &later);
        toggle_paired(set, pair);
        *taken = saving > best ? later | 1U << i : *taken;
        best = saving > best ? saving : best;
    }
    return best;
}

/* Adds the candidates that it takes to `pairs`, and returns their saving. */
static int64_t pair_group(qs_weighed_set *set) {
    qs_word_list *candidates = &set->candidates;
    uint32_t taken = 1;
    int64_t saving = 0;
    qs_sort_distinct(set->arena, candidates);
    if (candidates->count > 1 && candidates->count <= FEW_PAIRS)
        best_saving(set, 0, &taken);
    for (size_t i = 0; i < candidates->count; i++) {
        const qs_place_pair *pair = pair_at(set, candidates->items[i]);
        if (candidates->count <= FEW_PAIRS ? !(taken >> i & 1) : !is_free(set, pair))
            continue;
        toggle_paired(set, pair);
        saving += pair->saving;
        qs_list_add(set->arena, &set->pairs, qs_second_of(candidates->items[i]));
    }
    return saving;
}

/* A group is the faults of the set that a chain of partners links to one. Its pairs become the
 * candidates, each behind a key that sorts the largest saving first. */
static int64_t weigh_group(qs_weighed_set *set, uint32_t first) {
    const qs_place *place = set->place;
    qs_list *group = &set->group;
    int64_t weight = 0;
    group->count = set->candidates.count = 0;
    set->marks[first] |= WEIGHED;
    for (uint32_t fault = first;; fault = group->items[--group->count]) {
        weight += place->faults[fault].weight;
        QS_EACH_PAIR_IN_PLACE(at, place, fault) {
            const qs_place_pair *pair = &place->pairs[at];
            if (!qs_is_in_set(set, pair->partner))
                continue;
            if (!(set->marks[pair->partner] & WEIGHED))
                qs_list_add(set->arena, group, pair->partner);
            set->marks[pair->partner] |= WEIGHED;
            if (pair->partner > fault)
                qs_word_list_add(set->arena, &set->candidates,
                                 qs_pair((uint32_t)(INT32_MAX - pair->saving), at));
        }
        if (!group->count)
            return set->candidates.count ? weight - pair_group(set) : weight;
    }
}

int64_t qs_weigh(qs_weighed_set *set, const uint32_t *faults, size_t count) {
    int64_t weight = 0;
    set->pairs.count = 0;
    for (size_t i = 0; i < count; i++)
        if ((set->marks[faults[i]] & (QS_IN_SET | WEIGHED)) == QS_IN_SET)
            weight += weigh_group(set, faults[i]);
    for (size_t i = 0; i < count; i++)
        set->marks[faults[i]] &= QS_IN_SET | LINKED;
    return weight;
}

static void link_fault(qs_weighed_set *set, uint32_t fault) {
    qs_list_add(set->arena, &set->linked, fault);
    set->marks[fault] |= LINKED;
}

/* Only the faults that a chain of partners links to these can change their pairs. */
int64_t qs_cost_of_toggling(qs_weighed_set *set, const uint32_t *faults, size_t count) {
    const qs_place *place = set->place;
    qs_list *linked = &set->linked;
    linked->count = 0;
    for (size_t i = 0; i < count; i++)
        link_fault(set, faults[i]);
    for (size_t i = 0; i < linked->count; i++)
        QS_EACH_PAIR_IN_PLACE(at, place, linked->items[i])
    if (set->marks[place->pairs[at].partner] == QS_IN_SET)
        link_fault(set, place->pairs[at].partner);
    int64_t before = qs_weigh(set, linked->items, linked->count);
    qs_toggle_in_set(set, faults, count);
    int64_t after = qs_weigh(set, linked->items, linked->count);
    qs_toggle_in_set(set, faults, count);
    for (size_t i = 0; i < linked->count; i++)
        set->marks[linked->items[i]] ^= LINKED;
    return after - before;
}
