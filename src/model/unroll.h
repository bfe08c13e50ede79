/* Writing out all the faults of a graph, as a stored model. */
#ifndef QS_MODEL_UNROLL_H
#define QS_MODEL_UNROLL_H

#include "model/graph.h"
#include "model/stored_model.h"

/* Local. The model has the graph's detectors and observables, and an error for each fault whose
 * chance is not 0. Error e is the graph's fault (*fault_of)[e]. It fails past a stored model's
 * limits. */
qseam_status qs_unroll_graph(qs_arena *arena, const qs_graph *graph, qs_stored_model *model,
                             const qs_index **fault_of, qseam_error *error);

#endif
