/* Sampling the shots of any subject, with all their types of error. */
#ifndef QS_NOISE_SHOT_SAMPLER_H
#define QS_NOISE_SHOT_SAMPLER_H

#include "noise/shots.h"

typedef struct qs_shot_sampler qs_shot_sampler;

/* Local. The types, erasures and layers of the shots. A circuit takes only its cycles and seed from
 * the noise, and a model only its seed. */
qs_batch_form qs_form_of_sampling(qs_subject subject, const qs_noise *noise);

/* Local. Gives a code the circuit that `style` describes, unless that is NULL. The noise's channel
 * says which logicals it keeps. Fails if the noise asks for what a circuit does not have. */
qseam_status qs_add_circuit_of_noise(qs_arena *arena, const char *style, const qs_noise *noise,
                                     qs_subject *subject, qseam_error *error);

/* Local. A text that differs between any two samplings with different shots. NULL without memory.
 */
const char *qs_describe_sampling(qs_arena *arena, qs_subject subject, const qs_noise *noise);

/* Local. The form gives the size of a batch. A circuit's must have both types of error, with the
 * same parts. The parts must outlive the sampler. */
qseam_status qs_shot_sampler_new(qs_arena *arena, const qs_parts *const parts[QS_PAULIS],
                                 const qs_noise *noise, const qs_batch_form *form,
                                 qs_shot_sampler **made, qseam_error *error);

/* Collective. Does what qs_sample does, for each of the form's types. All that lasts from one range
 * of layers to the next is the shots' observables, which every rank has, and their flips. */
qseam_status qs_sample_shots(qs_shot_sampler *sampler, uint64_t first_shot, qs_layer_range layers,
                             const qs_shots shots[QS_PAULIS], qseam_error *error);

#endif
