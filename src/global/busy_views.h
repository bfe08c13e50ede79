/* A busy view has so many lit detectors that its islands would join up. The solver (solver.h)
 * decodes it, with sum-product over all its faults, and so needs a model of each part. Those take
 * far more memory than a graph, so they are built only once they are needed. */
#ifndef QS_GLOBAL_BUSY_VIEWS_H
#define QS_GLOBAL_BUSY_VIEWS_H

#include "global/held_layers.h"
#include "global/workers.h"

/* Reviews the faults that the solver has found in a view of some shots, and commits the changes.
 * Collective. */
typedef qseam_status qs_busy_review(void *context, size_t first_shot, size_t shots, qs_view view,
                                    const qs_found_faults *found, qseam_error *error);

/* Set the fields up to `context`, and zero the rest. It must stay where it is. */
typedef struct qs_busy_decoder {
    qs_arena *arena;
    qs_held_layers *held;
    qs_global_options options;
    bool is_for_first_part; /* which holds all the detectors, and solves alone */
    qs_busy_review *review; /* NULL if the solver's answers are final */
    void *context;

    bool is_built;
    qs_team alone;
    qs_parts whole; /* of the first part alone */
    qs_workers workers;
    qs_found_faults *found;   /* for each shot, unless only predictions are wanted */
    float *unused_confidence; /* a review gives a better one */
} qs_busy_decoder;

/* Collective. Does nothing the second time. */
qseam_status qs_build_busy_decoder(qs_busy_decoder *decoder, qseam_error *error);

/* Collective. Decodes views until no shot's next is busy. If the first part solves alone, only its
 * rank gets the outcomes and the confidence. */
qseam_status qs_decode_busy_views(qs_busy_decoder *decoder, const qs_batch batches[QS_PAULIS],
                                  qseam_error *error);

#endif
