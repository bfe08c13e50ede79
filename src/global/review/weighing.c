#include "global/review/weighing.h"

/* The other marks last only while one function runs. */
enum { PAIRED = 2, LINKED = 4 };

bool qs_start_weighing(qs_weighed_set *set, const qs_place *place) {
    set->place = place;
    return QS_RESERVE(set->arena, set->marks, set->mark_capacity, place->numbers.count + 1);
}

/* Returns the saving of the pairs that it takes from those in `pairs`, which are behind a sort key.
 */
static int64_t take_pairs(qs_weighed_set *set) {
    const qs_place_pair *all = set->place->pairs;
    qs_word_list *pairs = &set->pairs;
    uint8_t *marks = set->marks;
    int64_t saving = 0;
    size_t taken = 0;
    if (pairs->count > 1)
        qs_sort_distinct(set->arena, pairs);
    for (size_t i = 0; i < pairs->count; i++) {
        const qs_place_pair *pair = &all[qs_second_of(pairs->items[i])];
        if ((marks[pair->fault] | marks[pair->partner]) & PAIRED)
            continue;
        marks[pair->fault] |= PAIRED;
        marks[pair->partner] |= PAIRED;
        saving += pair->saving;
        pairs->items[taken++] = (uint64_t)(pair - all);
    }
    pairs->count = taken;
    for (size_t i = 0; i < taken; i++) {
        marks[all[pairs->items[i]].fault] ^= PAIRED;
        marks[all[pairs->items[i]].partner] ^= PAIRED;
    }
    return saving;
}

int64_t qs_weigh(qs_weighed_set *set, const uint32_t *faults, size_t count) {
    const qs_place *place = set->place;
    int64_t weight = 0;
    set->pairs.count = 0;
    for (size_t i = 0; i < count; i++) {
        if (!qs_is_in_set(set, faults[i]))
            continue;
        weight += place->faults[faults[i]].weight;
        QS_EACH_PAIR_IN_PLACE(at, place, faults[i]) {
            const qs_place_pair *pair = &place->pairs[at];
            if (qs_is_in_set(set, pair->partner) && pair->partner > faults[i])
                qs_word_list_add(set->arena, &set->pairs,
                                 qs_pair((uint32_t)(INT32_MAX - pair->saving), at));
        }
    }
    return weight - take_pairs(set);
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
