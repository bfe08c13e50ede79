/* Reviews (review.h) of some small shots together. The places are the same for all shots, so each
 * is laid out once, and the tries of several shots share its vectors. Everything here is local. */
#ifndef QS_GLOBAL_SMALL_SHOT_REVIEWS_H
#define QS_GLOBAL_SMALL_SHOT_REVIEWS_H

#include "global/review.h"
#include "global/small/shot.h"

/* It serves one thread and one graph. */
typedef struct qs_shot_reviewer {
    qs_arena *arena; /* the shots' lists are from it too */
    const qs_problem *problem;
    const qs_graph *graph; /* with the chances of the shot in hand */
    qs_reviewer *reviewer;
    qs_word_list seeds;
    uint32_t *seed_of;   /* for each detector; NULL if the graph is one place */
    qs_word_list visits; /* pairs of a seed's position and a shot's */
    qs_word_list changes;
    qs_review_task *tasks;
    size_t task_capacity;
    qs_index *detectors;
    uint32_t *observables;
} qs_shot_reviewer;

/* If the problem's shots have chances, the graph may change between calls, each with one shot. */
qseam_status qs_shot_reviewer_init(qs_arena *arena, const qs_problem *problem,
                                   const qs_graph *graph, qs_shot_reviewer *reviewer,
                                   qseam_error *error);

typedef enum qs_review_purpose {
    QS_TO_IMPROVE,
    QS_TO_SETTLE_DISPUTES, /* the same, but only where a shot's two answers disagree */
    QS_TO_RATE             /* the answers stay as they are */
} qs_review_purpose;

/* Gives each shot that it reviews a confidence. */
qseam_status qs_review_shots(qs_shot_reviewer *reviewer, qs_shot *shots, size_t count,
                             qs_review_purpose purpose, qseam_error *error);

#endif
