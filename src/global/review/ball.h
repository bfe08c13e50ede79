/* The detectors that lie within some distance of a few others, along a graph's listed faults.
 * Everything here is local. */
#ifndef QS_GLOBAL_REVIEW_BALL_H
#define QS_GLOBAL_REVIEW_BALL_H

#include "base/list.h"
#include "base/word_list.h"
#include "model/graph.h"

/* A ball takes the nearest detectors until it has the least number and the radius, or the most. */
typedef struct qs_ball_size {
    double radius; /* as a weight */
    size_t least, most;
} qs_ball_size;

/* Set `arena` and zero the rest. Check the arena after each call. */
typedef struct qs_ball {
    qs_arena *arena;
    qs_word_list detectors;
    qs_map number_of; /* from each detector that has been seen to its place in the next two */
    qs_word_list seen;
    qs_list distances;
    qs_word_list waiting; /* a heap of pairs of a distance and such a place */
    qs_edge *edges;
    qs_index *ends;
    size_t edge_capacity, end_capacity;
} qs_ball;

/* Returns false if memory runs out. */
bool qs_empty_ball(qs_ball *ball, const qs_graph *graph);

/* Adds the detectors around one, and leaves out those that earlier calls have added. */
void qs_widen_ball(qs_ball *ball, const qs_graph *graph, qs_index centre, qs_ball_size size);

/* Appends the faults whose detectors all lie in the ball. */
void qs_list_faults_in_ball(qs_ball *ball, const qs_graph *graph, qs_word_list *faults);

#endif
