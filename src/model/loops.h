/* Among faults with one or two detectors, a logical error is a loop, perhaps through the boundary.
 * Two shortest paths that meet, and flip different observables, make the lightest one near their
 * start. Everything here is local. */
#ifndef QS_MODEL_LOOPS_H
#define QS_MODEL_LOOPS_H

#include "base/word_list.h"
#include "model/graph.h"

/* The shortest path so far to a detector, or to the boundary. */
typedef struct qs_path_end {
    qs_index detector;
    uint64_t flipped; /* a hash of the path's observables */
    uint32_t distance;
} qs_path_end;

/* Set `arena` and zero the rest. Check the arena after each search. */
typedef struct qs_loop_search {
    qs_arena *arena;
    const qs_graph *graph;
    uint64_t shortest;  /* loop so far, or else the limit */
    bool met_hyperedge; /* through which it could not follow */
    qs_path_end boundary, *ends;
    size_t end_count, free_count; /* faults among the first `free_count` ends have no length */
    qs_map end_at;
    qs_word_list waiting; /* a heap of pairs of a distance and an end */
    qs_edge *edges;
    uint32_t *observables;
    size_t end_capacity, edge_capacity, observable_capacity;
} qs_loop_search;

/* The length of the lightest loop through a detector, or through the boundary if that is
 * QS_BOUNDARY, which visits every detector. It is `limit` if none is shorter. */
uint64_t qs_shortest_loop(qs_loop_search *search, const qs_graph *graph, qs_index start,
                          uint64_t limit);

/* Whether a loop through some connected detectors may be shorter than `limit`, if faults that light
 * only those count for nothing. A hyperedge within that distance makes it so. */
bool qs_may_close_loop(qs_loop_search *search, const qs_graph *graph, const qs_index *detectors,
                       size_t count, uint64_t limit);

#endif
