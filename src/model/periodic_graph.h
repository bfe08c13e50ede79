/* The fault graph of a detector error model, in layers. Detectors have the model's own numbers, and
 * a correction's bits are its errors. */
#ifndef QS_MODEL_PERIODIC_GRAPH_H
#define QS_MODEL_PERIODIC_GRAPH_H

#include "model/graph.h"
#include "model/periodic_model.h"

/* Local. The model must outlive the graph, whose `layers` must not be changed. */
qseam_status qs_graph_of_periodic(qs_arena *arena, const qs_periodic_model *model, qs_graph *graph,
                                  qseam_error *error);

#endif
