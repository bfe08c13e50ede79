/* The sizes of a shot's views. They depend on the graph and the options alone, never on the ranks
 * or the batches, so the data alone decides where a shot is cut.
 *
 *            history          window          buffer
 *     . . . |- - - - -|================|- - - - - - - -| . . . layers to come
 *                    cut            next cut           top
 *
 * A quiet view is decoded by islands, and commits those that begin in its window. Its buffer grows
 * until it is well above the tallest island, or comes to a cap. A busy view is decoded by the
 * solver, with the fixed window and buffer of the options. Everything here is local. */
#ifndef QS_GLOBAL_WINDOW_PLAN_H
#define QS_GLOBAL_WINDOW_PLAN_H

#include "global/options.h"
#include "model/graph.h"

/* At high effort, the seeds of reviews are chosen for this many layers at a time. */
enum { QS_LAYERS_A_BLOCK = 8 };

/* All of these count layers, but for `windows_at_once`. */
typedef struct qs_window_plan {
    qs_windows busy;
    qs_windows quiet; /* with the buffer that a shot starts with */
    uint64_t largest_buffer;
    uint64_t window_to_spare; /* the most layers that a quiet window may give to its buffer */
    uint64_t windows_at_once; /* that one quiet view may commit */
    uint64_t place;    /* how far a review's place extends from its seed; 0 without reviews */
    uint64_t history;  /* committed layers that reviews may look back at */
    uint64_t capacity; /* the most that are held of a shot */
} qs_window_plan;

/* For shots of this many layers, which may be QS_ANY_LAYERS. Of the graph, only the size of a layer
 * and the span are used. */
qs_window_plan qs_plan_windows(const qs_graph *graph, uint64_t layers,
                               const qs_global_options *options, uint64_t place);

#endif
