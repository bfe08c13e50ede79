/* The fault graph of a stored model. It has one layer, and the model's own numbers. */
#ifndef QS_MODEL_STORED_GRAPH_H
#define QS_MODEL_STORED_GRAPH_H

#include "model/graph.h"
#include "model/stored_model.h"

/* Local. The model must outlive the graph. */
qseam_status qs_graph_of_stored(qs_arena *arena, const qs_stored_model *model, qs_graph *graph,
                                qseam_error *error);

/* Local. The graph of a model whose chances are yet to come, with each shot. It lists every fault,
 * even one that the model rules out, and has no mixed ones. Its lengths mean nothing. */
qseam_status qs_graph_of_stored_faults(qs_arena *arena, const qs_stored_model *model,
                                       qs_graph *graph, qseam_error *error);

#endif
