/* Sampling whole shots of one type of error: noise on the qubits and the measurements, and the
 * detectors and observables that it flips. Each rank draws the noise of its own slices. */
#ifndef QS_NOISE_SHOTS_H
#define QS_NOISE_SHOTS_H

#include "model/batch.h"
#include "model/meter.h"
#include "noise/noise.h"

/* `observables` are whole rows, and the rest are slices. Syndromes and erasures have a row for each
 * layer, as in a qs_batch. Flips and observables are of the net error, summed over the layers. */
typedef struct qs_shots {
    size_t count;
    qs_rows syndromes, observables;
    qs_rows flips, erasures; /* optional */
} qs_shots;

typedef struct qs_shot_source {
    qs_pauli pauli;
    qs_meter meter;
    qs_sampler qubits, measurements;
    /* The noise on some of the meter's blocks, which are few enough to stay in the cache. */
    qs_rows recent;
} qs_shot_source;

/* The types, erasures and layers of the shots that this noise gives. */
qs_batch_form qs_form_of_noise(const qs_noise *noise);

/* Local. Room for a batch, with flips if the form has corrections. Check the arena afterwards. */
qs_shots qs_shots_new(qs_arena *arena, const qs_parts *parts, const qs_batch_form *form,
                      qs_pauli pauli);

/* Local. The form gives the size of a batch. */
qseam_status qs_shot_source_new(qs_arena *arena, const qs_parts *parts, const qs_noise *noise,
                                const qs_batch_form *form, qs_pauli pauli, qs_shot_source **made,
                                qseam_error *error);

/* Collective. Samples some layers of the shots numbered from `first_shot`. A shot's layers must
 * come in order, with the same flips and observables, which are complete after the last. */
qseam_status qs_sample(qs_shot_source *source, uint64_t first_shot, qs_layer_range layers,
                       const qs_shots *shots, qseam_error *error);

#endif
