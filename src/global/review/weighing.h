/* Weighing a set of a place's faults by the whole model.
 *
 * The set weighs what its faults do, less a saving for each pair of partners that one mixed fault
 * explains. A fault can be in only one such pair. The pairs are those that save the most, or, where
 * partners make a large tangle, are taken from the largest saving down.
 *
 * Everything here is local. If memory runs out the answers are wrong, and the arena remembers why.
 */
#ifndef QS_GLOBAL_REVIEW_WEIGHING_H
#define QS_GLOBAL_REVIEW_WEIGHING_H

#include "global/review/place.h"

/* Set `arena` and zero the rest. The set is empty at first. */
typedef struct qs_weighed_set {
    qs_arena *arena;
    const qs_place *place;
    uint8_t *marks; /* for each fault */
    size_t mark_capacity;
    qs_list pairs; /* those that the last weighing took */

    /* Work space. */
    qs_list linked, group;
    qs_word_list candidates;
} qs_weighed_set;

enum { QS_IN_SET = 1 };

/* The set must be empty. Returns false if memory runs out. */
bool qs_start_weighing(qs_weighed_set *set, const qs_place *place);

static inline bool qs_is_in_set(const qs_weighed_set *set, uint32_t fault) {
    return set->marks[fault] & QS_IN_SET;
}

/* Adds those of the faults that the set lacks, and removes the others. */
static inline void qs_toggle_in_set(const qs_weighed_set *set, const uint32_t *faults,
                                    size_t count) {
    for (size_t i = 0; i < count; i++)
        set->marks[faults[i]] ^= QS_IN_SET;
}

/* The weight of those of these faults that are in the set, which must include their partners
 * that are. Leaves in `pairs` the positions of the pairs that it took. */
int64_t qs_weigh(qs_weighed_set *set, const uint32_t *faults, size_t count);

/* What toggling these faults would add to the set's weight. */
int64_t qs_cost_of_toggling(qs_weighed_set *set, const uint32_t *faults, size_t count);

#endif
