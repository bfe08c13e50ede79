/* A simulator samples shots straight into a decoder's batches, and decodes them. */
#ifndef QS_DECODING_SIMULATOR_H
#define QS_DECODING_SIMULATOR_H

#include "decoding/decoder.h"
#include "noise/shot_sampler.h"

typedef struct qs_simulator {
    qs_decoder *decoder;
    qs_shot_sampler *sampler;
    qs_shots shots[QS_PAULIS]; /* the true observables, and the decoder's own inputs */
} qs_simulator;

/* Local. The decoder's batches must have the form of the noise. */
qseam_status qs_simulator_init(qs_arena *arena, qs_decoder *decoder, const qs_noise *noise,
                               qs_simulator *simulator, qseam_error *error);

/* Collective. Samples some layers of `count` shots from number `first`, ready for qs_decode. */
qseam_status qs_simulator_sample(qs_simulator *simulator, uint64_t first, size_t count,
                                 qs_layer_range layers, qseam_error *error);

/* How a decoded shot went, over both types of error. */
typedef struct qs_judgement {
    bool failed, gave_up;
    float confidence; /* the lesser of the types'; it means something only for the global decoder */
} qs_judgement;

qs_judgement qs_judge_shot(const qs_simulator *simulator, size_t shot);

#endif
