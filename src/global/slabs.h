/* Growth on a long view, a slab of layers at a time. Growth needs ten times the memory of the
 * islands that it leaves, so this keeps its work small, and in the cache where layers are narrow.
 *
 * An island that comes to the top of its slab is grown again with the next. One that then comes
 * beside an island of an earlier slab is stopped, as at a border. Everything here is local. */
#ifndef QS_GLOBAL_SLABS_H
#define QS_GLOBAL_SLABS_H

#include "global/detector_index.h"
#include "global/islands.h"
#include "global/territory.h"

/* Set the first three fields, and zero the rest. It serves one thread. */
typedef struct qs_slab_grower {
    qs_arena *arena;
    const qs_territory *territory;
    qs_island_grower *grower; /* others may use it between calls */

    qs_island *islands;
    size_t count, capacity;
    qs_word_list numbers;      /* that their lists point to */
    qs_detector_index reaches; /* of those that are not stopped, with their positions */
    qs_word_list at_edge;      /* the territory's detectors in any reach that are not inner */

    /* The slab in hand. Faults join the detectors outside [first_inner, end_inner) to others. */
    const qs_graph *graph;
    qs_index first_inner, end_inner;
    qs_word_list lit;
} qs_slab_grower;

/* Grows the territory's lit detectors, which must ascend. Islands stop if they leave it. The
 * reaches of those that are not stopped do not meet. They last until the next call. */
qseam_status qs_grow_in_slabs(qs_slab_grower *slabs, const qs_graph *graph, qs_numbers lit,
                              qs_islands *islands, qseam_error *error);

#endif
