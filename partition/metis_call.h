/* Cutting any weighted graph into parts. This is the only caller of METIS. */
#ifndef QS_PARTITION_METIS_CALL_H
#define QS_PARTITION_METIS_CALL_H

#include "base/error.h"

#include <stdint.h>

/* A graph in compressed rows. Both ends of an edge list it, once each and with the same weight, and
 * no vertex is its own neighbour. A weight of 0 counts as 1, and a NULL array makes all of its
 * weights 1. */
typedef struct qs_metis_graph {
    uint32_t vertices;
    const uint32_t *start;         /* vertices + 1 positions in `neighbour` */
    const uint32_t *neighbour;     /* in any order within a row */
    const uint64_t *edge_weight;   /* for each position in `neighbour` */
    const uint64_t *vertex_weight; /* for each vertex */
} qs_metis_graph;

/* Local. Gives each vertex a part below `parts`, which is at least 1, so that parts weigh about the
 * same and little weight of edges joins them. A part is empty only if there are too few vertices,
 * and then vertex i gets part i. The same graph always gets the same answer. The program's signal
 * handlers and the state of rand() are left as they were. */
qseam_status qs_cut_graph(const qs_metis_graph *graph, uint32_t parts, uint32_t *part_of,
                          qseam_error *error);

#endif
