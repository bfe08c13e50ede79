/* The global decoder, as one rank runs it. docs/global.md explains it. This file only chooses the
 * way: a small shot is decoded whole (small_shots.h), and any other in windows (windows.h). */
#ifndef QS_GLOBAL_DECODER_H
#define QS_GLOBAL_DECODER_H

#include "global/small_shots.h"
#include "global/windows.h"

typedef struct qs_global_decoder {
    qs_batch_form form;
    qs_global_plan plan;
    qs_small_shots *small; /* NULL if no shot can be small */
    /* For each type of error that is decoded by itself. Types that are decoded together have one,
     * in the place of the first. There are none if all shots are small, and come whole. */
    qs_window_decoder *windows[QS_PAULIS];
    uint64_t forced_cuts; /* in all the shots that have been finished */
} qs_global_decoder;

#define QS_EACH_WINDOW_DECODER(i, decoder)                                                         \
    for (qs_pauli i = 0; (i) < QS_PAULIS; (i)++)                                                   \
        if ((decoder)->windows[i])

/* Collective. The parts must be as qs_plan_global says. They and the decoder must stay where they
 * are. */
qseam_status qs_global_init(qs_arena *arena, const qs_parts *parts,
                            const qs_global_options *options, const qs_batch_form *form,
                            qs_global_decoder *decoder, qseam_error *error);

/* Collective. A shot's layers must come in order, in batches with the same outputs. Those are
 * complete after the last layer, and until then the predictions are those committed so far. All
 * that the decoder remembers between calls is in them and in the held layers of `windows`. A shot
 * that is not solved has meaningless predictions and corrections. */
qseam_status qs_global_decode(qs_global_decoder *decoder, const qs_batch batches[QS_PAULIS],
                              qs_layer_range layers, qseam_error *error);

#endif
