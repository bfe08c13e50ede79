/* Sampling the errors of a model, which are independent. The errors are cut into fixed blocks, each
 * with a random stream of its own, so any rank can sample any block. A periodic model is never
 * unrolled. */
#ifndef QS_NOISE_MODEL_NOISE_H
#define QS_NOISE_MODEL_NOISE_H

#include "model/subject.h"

typedef struct qs_model_sampler qs_model_sampler;

/* Local. The subject is a model, which must outlive the sampler. */
qseam_status qs_model_sampler_new(qs_arena *arena, qs_subject subject, uint64_t seed,
                                  qs_model_sampler **made, qseam_error *error);

/* Whole rows, into which a shot's errors are XORed. `errors` may be NULL. */
typedef struct qs_model_rows {
    uint8_t *detectors, *observables, *errors;
} qs_model_rows;

/* Local. Samples one of `shares` equal parts of a shot's errors. */
void qs_sample_model(const qs_model_sampler *sampler, uint64_t shot, uint32_t share,
                     uint32_t shares, qs_model_rows rows);

#endif
