/* A decoder is a table of operations. Only this folder calls them. */
#ifndef QS_DECODING_OPERATIONS_H
#define QS_DECODING_OPERATIONS_H

#include "decoding/decoder.h"
#include "decoding/workload.h"

typedef struct qs_operations {
    qs_abilities can;

    /* Local. Fills in the options that were not given, and refuses those that it cannot use. */
    qseam_status (*complete)(qs_decoder_options *options, qs_subject subject,
                             const qs_batch_form *form, qseam_error *error);
    /* Local, and may be NULL. Warns of options that do not suit the shots. */
    void (*doubt)(const qs_workload *load, qs_warnings *warnings);

    /* Collective. Sets the decoder's `parts` and `state`. Its batches are made afterwards. */
    qseam_status (*init)(qs_arena *arena, qs_subject subject, qs_team *team, qs_decoder *decoder,
                         qseam_error *error);
    /* Collective. Decodes the batches, and brings the decoder's `totals` up to date. */
    qseam_status (*decode)(qs_decoder *decoder, qs_layer_range layers, qseam_error *error);
    uint64_t (*committed_layers)(const qs_decoder *decoder, size_t shot); /* if it takes layers */
    /* Local, and NULL without `can.layers`. Lists what `state` keeps of one type of error from one
     * range of layers to the next, and returns the length of the list. */
    size_t (*list_kept_rows)(const qs_decoder *decoder, qs_pauli pauli, qs_kept_rows *kept);

    /* Local. These tell a job what a workload will cost, before anything is allocated. */
    qs_work_shape (*shape)(const qs_workload *load);
    double (*bytes)(const qs_workload *load, uint32_t ranks); /* of a rank, besides its batches */
    /* May be NULL, for no limit. `quick` is how many shots one thread decodes between two looks at
     * the clock. */
    uint64_t (*longest_batch)(const qs_workload *load, uint32_t ranks, uint64_t quick);
} qs_operations;

extern const qs_operations qs_staged_operations, qs_belief_operations, qs_global_operations;

const qs_operations *qs_operations_of(const qs_decoder_options *options);

/* These put shots into another form, for an inner decoder. They have no abilities of their own,
 * and complete no options. */
extern const qs_operations qs_unrolled_operations, qs_in_layers_operations,
    qs_likely_errors_operations;

/* Collective. Has an inner decoder, which only its own `init` has prepared, work in the batches of
 * the outer one. */
qseam_status qs_pass_on(qs_decoder *outer, qs_decoder *inner, qs_layer_range layers,
                        qseam_error *error);

/* The operations that a workload's batches go to: one of those, or the decoder's own. */
const qs_operations *qs_operations_for(const qs_workload *load);

/* The most layers of a circuit's or a model's shot that is decoded whole, as a stored model. */
uint64_t qs_most_layers_unrolled(qs_subject subject, const qs_decoder_options *options);

#endif
