/* At low noise most faults happen far from all others, and need no growth to be found.
 *
 * A fault is lone if all its detectors are lit, none of them has any other lit neighbour, and it is
 * not much longer than the other faults there. It is taken as it is, unless some growth comes next
 * to it. Then it wakes, and its detectors grow like any others. */
#ifndef QS_GLOBAL_LONE_FAULTS_H
#define QS_GLOBAL_LONE_FAULTS_H

#include "global/seen_detectors.h"
#include "model/graph.h"

/* What one lit detector would be explained by, if it were lone. */
typedef struct qs_lone_fault {
    qs_index fault;
    uint32_t length;
    uint32_t detectors; /* how many the fault has; 0 if the detector is not lone */
    uint32_t first;     /* the least name among them */
    uint32_t votes;     /* in the entry of `first`: how many of them have chosen this fault */
} qs_lone_fault;

/* Room for the answers of a graph. */
typedef struct qs_graph_room {
    qs_edge *edges;
    qs_index *detectors;
    uint32_t *names; /* for each detector of each edge */
} qs_graph_room;

/* Local. `lit` holds just the lit detectors. Fills an entry for each, by name. */
void qs_find_lone_faults(const qs_graph *graph, const qs_seen_detectors *lit, qs_graph_room room,
                         qs_lone_fault *found);

#endif
