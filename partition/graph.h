/* The patch graph: patches weighted by their squares, joined by the T-regions they share. */
#ifndef QS_PARTITION_GRAPH_H
#define QS_PARTITION_GRAPH_H

#include "code/sector.h"

/* Cuts the graph with METIS. */
qseam_status qs_cut_patch_graph(const qs_sector *sector, uint32_t parts, uint32_t *part_of,
                                qseam_error *error);

#endif
