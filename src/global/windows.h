/* The decoder of large and long shots, on any fault graph. It holds a shot's layers until they fill
 * a view (held_layers.h), and decodes a quiet view by islands (quiet_views.h) and a busy one by the
 * solver (busy_views.h). docs/windows.md explains it. */
#ifndef QS_GLOBAL_WINDOWS_H
#define QS_GLOBAL_WINDOWS_H

#include "global/held_layers.h"

typedef struct qs_window_decoder qs_window_decoder;

/* Where one rank's time has gone, besides growth and waiting. */
typedef struct qs_window_seconds {
    double weighing, reviewing;
} qs_window_seconds;

/* Collective. The form's types of error are decoded together, on one graph. The parts must be as
 * the plan says, and must stay where they are. */
qseam_status qs_window_decoder_new(qs_arena *arena, const qs_parts *parts,
                                   const qs_global_options *options, const qs_batch_form *form,
                                   qs_global_plan plan, qs_window_decoder **decoder,
                                   qseam_error *error);

/* Collective. Holds these layers, and decodes nothing. There must be room for them, as there is for
 * a shot that is shorter than a busy view. */
void qs_hold_layers(qs_window_decoder *decoder, const qs_batch batches[QS_PAULIS],
                    qs_layer_range layers);

/* Collective. Takes these layers, and decodes all the views that they complete. The outputs must
 * have been cleared before a shot's first layer. The predictions are then those of the layers that
 * have been committed, and the other outputs are complete after the last layer. */
qseam_status qs_decode_in_windows(qs_window_decoder *decoder, const qs_batch batches[QS_PAULIS],
                                  qs_layer_range layers, qseam_error *error);

/* Local. */
const qs_held_layers *qs_layers_held_by(const qs_window_decoder *decoder);
qs_window_seconds qs_window_decoder_seconds(const qs_window_decoder *decoder);

#endif
