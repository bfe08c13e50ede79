/* Random shots of a code with a random method, and each way in which the public functions can
 * decode them. Buffers have their exact size, for the sanitizers, and outputs start dirty. */
#ifndef QS_TESTS_SUPPORT_EXPERIMENT_H
#define QS_TESTS_SUPPORT_EXPERIMENT_H

#include "qseam/qseam.h"
#include "tests/support/testing.h"

/* A batch for each type of error that is decoded. The first leads to any second. */
typedef struct batches {
    qseam_batch *of;
} batches;

typedef struct experiment {
    qs_arena *arena;
    const qseam_code *code;
    qseam_errors errors;
    qseam_noise noise;
    qseam_method method;
    size_t types, shots, layers; /* without cycles there is 1 layer */
    size_t check_bytes[2], qubit_bytes, logical_bytes;
    batches inputs;
} experiment;

/* The arena frees these. */
const qseam_code *public_code(qs_arena *arena, const char *spec, int64_t L);
qseam_decoder *public_decoder(const experiment *e, qseam_team *team);
qseam_stream *public_stream(qs_arena *arena, const qseam_decoder *decoder);

/* Samples the shots as detectors, with a method that knows their noise. */
experiment experiment_of(qs_arena *arena, const qseam_code *code, qseam_noise noise, size_t shots);

/* Also draws the code, the options, and whether there are measurements and priors. */
experiment random_experiment(qs_arena *arena, qs_random *random);

/* A copy of `count` of each shot's layers, with priors if they are the first, and all outputs. */
batches some_layers(const experiment *e, size_t first, size_t count);

/* Collective. The stream gets its layers in random portions. */
batches decode_whole(const experiment *e, qseam_decoder *decoder);
batches decode_streamed(const experiment *e, qseam_stream *stream, qs_random *random);

/* Collective. Samples the shots again into one file, without priors, and decodes it to another. */
batches decode_in_files(const experiment *e, const qseam_job *job, qseam_team *team,
                        const char *shots_path, const char *result_path);

void assert_same_outputs(const experiment *e, batches found, batches expected);

#endif
