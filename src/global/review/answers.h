/* The best that some answers for the same detectors can give together.
 *
 * Two answers differ by a set of faults that lights nothing. That set falls into connected pieces,
 * each of which lights nothing either, so any piece can be taken from one answer into the other. An
 * answer's class is the observables that it flips. The lightest answer of each of the best few
 * classes is kept, and takes every piece of a later answer that makes it lighter.
 *
 * Everything here is local. If memory runs out the answers are wrong, and the arena remembers why.
 */
#ifndef QS_GLOBAL_REVIEW_ANSWERS_H
#define QS_GLOBAL_REVIEW_ANSWERS_H

#include "global/review/weighing.h"

enum { QS_KEPT_ANSWERS = 8 };

typedef struct qs_answer {
    qs_list faults; /* of the place */
    int64_t weight;
    uint64_t observables;
    uint32_t votes; /* how many of the answers that were added had this class */
} qs_answer;

/* Zero-initialise. To start afresh and keep the memory, zero the two counts. */
typedef struct qs_answers {
    qs_answer kept[QS_KEPT_ANSWERS]; /* from the lightest up */
    uint32_t count, votes;
} qs_answers;

/* The difference between two answers. */
typedef struct qs_difference {
    qs_list faults; /* piece after piece */
    qs_list ends;   /* of each piece, in `faults` */
} qs_difference;

static inline qs_list qs_piece_of(const qs_difference *difference, size_t number) {
    uint32_t start = number ? difference->ends.items[number - 1] : 0;
    return (qs_list){.items = difference->faults.items + start,
                     .count = difference->ends.items[number] - start};
}

/* Work space. Set `set.arena` and zero the rest. The set is empty between calls. */
typedef struct qs_splicer {
    qs_weighed_set set;
    qs_answer latest, rival;
    qs_difference difference;
    qs_list parents, changed;
    qs_word_list by_piece;
    uint32_t *toucher; /* for each detector: a place in the difference plus one, or 0 */
    size_t toucher_capacity;
} qs_splicer;

/* The next answers are for this place. Fails only if memory runs out. */
qseam_status qs_start_splicing(qs_splicer *splicer, const qs_place *place, qseam_error *error);

/* The faults may come in any order. Where weights tie, the earlier answer stands. */
void qs_add_answer(qs_splicer *splicer, qs_answers *answers, const qs_list *faults);

/* Sorts the kept answers again, after their weights have been changed. */
void qs_sort_answers(qs_answers *answers);

/* Removes from a list those of some other faults that it has, and adds the rest. */
void qs_toggle_in_list(qs_splicer *splicer, qs_list *list, const qs_list *others);

/* It lasts until the next call of this function or the last. */
const qs_difference *qs_difference_of(qs_splicer *splicer, const qs_list *first,
                                      const qs_list *second);

#endif
