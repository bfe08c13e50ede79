/* A graph with the chances that one shot's priors and erasures give. Everything here is local. */
#ifndef QS_GLOBAL_SMALL_SHOT_GRAPH_H
#define QS_GLOBAL_SMALL_SHOT_GRAPH_H

#include "global/small/problem.h"

/* It must stay where it is. */
typedef struct qs_shot_graph {
    qs_graph graph;
    qs_graph_operations operations;
    const qs_problem *problem;
    qs_observed shot[QS_PAULIS]; /* whole rows, from the shot's first; the caller sets these */
} qs_shot_graph;

void qs_shot_graph_init(const qs_problem *problem, qs_shot_graph *graph);

/* Sets the graph's `logical_weight` and `has_likely_faults` from the shot's chances. */
void qs_survey_shot(qs_shot_graph *graph);

#endif
