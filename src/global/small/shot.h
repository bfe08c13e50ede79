/* One small shot on its way through a thread. */
#ifndef QS_GLOBAL_SMALL_SHOT_H
#define QS_GLOBAL_SMALL_SHOT_H

#include "base/word_list.h"
#include "global/islands.h"
#include "global/small/problem.h"

/* Some shots as whole rows. The batches are for their outputs. */
typedef struct qs_whole_shots {
    qs_observed observed[QS_PAULIS];
    qs_batch batches[QS_PAULIS];
} qs_whole_shots;

typedef struct qs_shot {
    size_t number;
    bool has_grown; /* islands have given it an answer */
    qs_outcome outcome;
    qs_word_list faults; /* the best correction so far, in the graph's numbers */
    /* If the two answers predict differently and weigh about the same: the heavier, which a review
     * may yet make the lighter. */
    bool is_disputed;
    qs_word_list rival;
    qs_word_list findings;
    float confidence;
} qs_shot;

#endif
