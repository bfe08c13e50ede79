/* A cautious estimate of a graph's `logical_weight`, for graphs whose source knows none.
 *
 * Among faults with one or two detectors, a logical error is a loop, and shortest paths find the
 * lightest. One that uses hyperedges is hard to find. So the estimate is also capped at the
 * distance that a path goes between hyperedges, which is a few faults where they are common. */
#ifndef QS_MODEL_LOGICAL_WEIGHT_H
#define QS_MODEL_LOGICAL_WEIGHT_H

#include "model/graph.h"

/* Local. It visits every detector. The weight is infinite
 * if nothing flips an observable unseen. */
qseam_status qs_find_logical_weight(const qs_graph *graph, double *weight, qseam_error *error);

#endif
