/* A small shot's first answer, from islands, and what is done with a second. Everything is local.
 */
#ifndef QS_GLOBAL_SMALL_FIRST_ANSWER_H
#define QS_GLOBAL_SMALL_FIRST_ANSWER_H

#include "global/review/answers.h"
#include "global/small/shot.h"
#include "global/small/shot_graph.h"

/* It serves one thread. */
typedef struct qs_answerer {
    qs_arena *arena; /* the shots' lists are from it too */
    const qs_problem *problem;
    const qs_graph *graph; /* with the chances of the shot in hand */
    qs_shot_graph *shot_graph;
    qs_island_grower *grower;
    qs_word_list lit;
    size_t most_lit;     /* in a quiet shot */
    qs_word_list likely; /* the faults whose chance is above 1/2 */
    qs_index *detectors;
    uint32_t *observables;

    qs_place place;
    qs_splicer splicer;
    qs_answers answers;
    qs_list in_place;
} qs_answerer;

qseam_status qs_answerer_init(qs_arena *arena, const qs_problem *problem, qs_shot_graph *shot_graph,
                              qs_answerer *answerer, qseam_error *error);

/* Grows the shot's islands, if it is quiet or `even_if_busy`. Says whether the answer is final. */
qseam_status qs_grow_first(qs_answerer *answerer, const qs_whole_shots *all, qs_shot *shot,
                           bool even_if_busy, bool *is_final, qseam_error *error);

/* Makes the shot's correction the lighter of itself and another, piece by piece. Where they tie,
 * the other stands. */
qseam_status qs_keep_lighter_pieces(qs_answerer *answerer, qs_shot *shot, const qs_word_list *other,
                                    qseam_error *error);

#endif
