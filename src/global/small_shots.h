/* A small shot is decoded whole, by one thread, and the threads and ranks of a team take different
 * shots. small/worker.h says how. */
#ifndef QS_GLOBAL_SMALL_SHOTS_H
#define QS_GLOBAL_SMALL_SHOTS_H

#include "global/options.h"
#include "model/parts.h"

typedef struct qs_small_shots qs_small_shots;

/* Local. Whether shots of this many layers are small. They must also fit in one window. */
bool qs_is_small_shot(qs_subject subject, const qs_global_options *options, uint64_t layers);

/* Local. The parts say what the rank's slices are, and must stay where they are. */
qseam_status qs_small_shots_new(qs_arena *arena, const qs_parts *parts,
                                const qs_global_options *options, const qs_batch_form *form,
                                qs_small_shots **decoder, qseam_error *error);

/* Collective. Gets ready for shots of this many layers, as decoding them would. */
qseam_status qs_prepare_small_shots(qs_small_shots *decoder, uint32_t layers, qseam_error *error);

/* Collective. Fills all the outputs of the batches, whose inputs are not used. */
qseam_status qs_decode_small_shots(qs_small_shots *decoder, const qs_observed observed[QS_PAULIS],
                                   uint32_t layers, const qs_batch batches[QS_PAULIS],
                                   qseam_error *error);

/* Local. The time that the first thread has spent on the solver's sum-product. */
double qs_small_shots_weighing_seconds(const qs_small_shots *decoder);

#endif
