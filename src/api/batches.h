/* Carrying a caller's batches into a decoder, and its results back out. */
#ifndef QS_API_BATCHES_H
#define QS_API_BATCHES_H

#include "api/handles.h"
#include "api/rows.h"

/* A caller's batch for each type of error that is decoded, with all fields filled in. */
typedef struct qs_given_batches {
    qseam_batch of[QS_PAULIS];
    uint64_t shots, layers;
    const qseam_batch *first; /* whose `stop` counts */
    qs_batch_form form;       /* without the size of a batch */
} qs_given_batches;

/* Collective. Checks that the batches fit together, and that all ranks have the same kind. Outputs
 * that any rank wants are in the form. */
qseam_status qs_read_batches(const qseam_decoder *decoder, const qseam_batch *batch,
                             qs_given_batches *given, qseam_error *error);

/* Collective. Refuses rows with ones in their padding, and priors that are NaN or outside [0,
 * 1]. */
qseam_status qs_validate_batches(const qs_decoder *decoder, const qs_given_batches *given,
                                 qseam_error *error);

/* Local. Copies this rank's part of some layers of some shots. Absent erasures count as none. */
void qs_take_layers(qs_decoder *decoder, const qs_given_batches *given, qs_stretch shots,
                    qs_stretch layers);
void qs_take_priors(qs_decoder *decoder, const qs_given_batches *given, qs_stretch shots);

/* Collective. Decodes the layers that were taken last, unless the caller's `stop` ends that. */
qseam_status qs_decode_taken(qs_decoder *decoder, const qs_given_batches *given, qs_stretch shots,
                             qs_layer_range layers, qseam_error *error);

/* Collective. Writes the outputs that this rank wants. */
qseam_status qs_give_results(const qs_decoder *decoder, const qs_given_batches *given,
                             qs_stretch shots, qseam_error *error);

#endif
