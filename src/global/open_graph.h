/* The layers of a fault graph that a window has in view. A fault that leads out of them keeps its
 * number and loses its detectors outside, so the cut ends act as boundaries. Or else the top is
 * closed, and such a fault is not listed at all. */
#ifndef QS_GLOBAL_OPEN_GRAPH_H
#define QS_GLOBAL_OPEN_GRAPH_H

#include "base/arena.h"
#include "model/graph.h"

/* It serves one thread, and must stay where it is. */
typedef struct qs_open_graph {
    qs_graph graph; /* its `source` is this struct */
    qs_graph_operations operations;
    const qs_graph *whole;
    bool is_closed;
    qs_index first, end;             /* the detectors in view */
    qs_index first_clear, end_clear; /* those whose faults lead nowhere else */
    qs_index *detectors;             /* work space */
} qs_open_graph;

/* Local. Check the arena afterwards. */
void qs_open_graph_init(qs_arena *arena, const qs_graph *whole, qs_open_graph *open);

/* Local. The graph of the layers [first, end), which lasts until the next call. `end` is
 * QS_NO_TOP for all the layers from `first` on. */
#define QS_NO_TOP UINT64_MAX
const qs_graph *qs_graph_between(qs_open_graph *open, uint64_t first, uint64_t end);

/* Local. Likewise the graph of the faults that lie wholly below a layer. */
const qs_graph *qs_graph_below(qs_open_graph *open, uint64_t end);

#endif
