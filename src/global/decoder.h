/* The global decoder, as one rank runs it. Its clusters cross the borders of patches, ranks and
 * threads, and it knows only the subject's fault models. docs/global.md explains it. */
#ifndef QS_GLOBAL_DECODER_H
#define QS_GLOBAL_DECODER_H

#include "global/options.h"
#include "global/small_shots.h"
#include "global/workers.h"

/* The layers of each shot that wait for their window to fill. The first one's detectors have been
 * flipped by the measurement faults that the last window committed. */
typedef struct qs_waiting_layers {
    size_t rows_a_shot;
    qs_rows detectors[QS_PAULIS], erasures[QS_PAULIS]; /* absent if layers never wait */
} qs_waiting_layers;

typedef struct qs_global_decoder {
    const qs_parts *parts;
    qs_global_options options;
    qs_batch_form form;
    qs_waiting_layers waiting;
    qs_small_shots *small_shots;
    qs_workers workers; /* none if all shots are small */
} qs_global_decoder;

/* Collective. The parts must be as many as qs_plan_global says. They and the decoder must stay
 * where they are. */
qseam_status qs_global_init(qs_arena *arena, const qs_parts *parts,
                            const qs_global_options *options, const qs_batch_form *form,
                            qs_global_decoder *decoder, qseam_error *error);

/* Collective. A shot's layers must come in order, in batches with the same outputs. Those are
 * complete after the last layer. All that the decoder remembers between calls is in them and in
 * `waiting`. A shot that is not solved has meaningless predictions and corrections. */
qseam_status qs_global_decode(qs_global_decoder *decoder, const qs_batch batches[QS_PAULIS],
                              qs_layer_range layers, qseam_error *error);

#endif
