/* qseam: build, sample and decode subdivided quantum codes.
 *
 * A function is either local, or collective: called by every rank of its team with the same
 * arguments, and then it returns the same status and message on all of them. Only outputs and
 * callbacks may differ: a rank leaves NULL those that it does not want. A NULL team is the calling
 * process alone, and needs no MPI. qseam/mpi.h makes larger teams.
 *
 * A struct that starts with `size` may gain fields at its end. Fill it with its defaults macro,
 * then set what you need; a NULL noise or job means the defaults, and so does a NULL method, but
 * for its decoder, which is then NULL. The error may be NULL too. A function that fails to make a
 * handle sets it to NULL, and freeing NULL does nothing.
 *
 * A bit row holds bit i at row[i / 8] >> (i % 8), and zeros after its last bit. Rows lie back to
 * back. Parallel HDF5 is not thread-safe, so one thread at a time may be in a function that reads
 * or writes files. */
#ifndef QSEAM_QSEAM_H
#define QSEAM_QSEAM_H

#include "qseam/status.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define QSEAM_EXPORT __attribute__((visibility("default")))

#ifdef __cplusplus
extern "C" {
#endif

typedef struct qseam_code qseam_code;
typedef struct qseam_model qseam_model;
typedef struct qseam_decoder qseam_decoder;
typedef struct qseam_stream qseam_stream;
typedef struct qseam_team qseam_team;

/* Local. Such as "0.1.0". */
QSEAM_EXPORT const char *qseam_version(void);

/* ---- Codes. All of these are local, and threads may share a code. */

/* Where a scaffold comes from: `scaffold`, or `hx` and `hz`. The rest may be NULL. */
typedef struct qseam_source {
    size_t size;
    const char *scaffold; /* a SPEC such as "gross", or a file that holds both matrices */
    const char *hx, *hz;  /* matrix files */
    const char *lx, *lz;  /* matrix files of the logicals that predictions refer to */
    const char *alist;    /* what ambiguous alist files list first: "rows" or "columns" */
} qseam_source;

#define QSEAM_SOURCE_DEFAULTS                                                                      \
    { sizeof(qseam_source), NULL, NULL, NULL, NULL, NULL, NULL }

/* The ones of a matrix over GF(2), each once, in any order. */
typedef struct qseam_matrix {
    size_t size;
    uint64_t rows, columns, count;
    uint64_t *row, *column; /* `count` of each */
} qseam_matrix;

#define QSEAM_MATRIX_DEFAULTS                                                                      \
    { sizeof(qseam_matrix), 0, 0, 0, NULL, NULL }

typedef enum qseam_quantity {
    QSEAM_QUBITS,
    QSEAM_LOGICAL_QUBITS,
    QSEAM_X_CHECKS,
    QSEAM_Z_CHECKS,
    QSEAM_L,
    QSEAM_SQUARES,
    QSEAM_DEFAULT_WINDOW, /* in layers; see qseam_method */
    QSEAM_DEFAULT_BUFFER,
    QSEAM_SPACING /* of a layer code, whose L is 1; otherwise 0 */
} qseam_quantity;

QSEAM_EXPORT qseam_status qseam_code_build(const qseam_source *source, int64_t L, qseam_code **code,
                                           qseam_error *error);

/* Either or both of the logicals may be NULL, and are then found. */
QSEAM_EXPORT qseam_status qseam_code_from_matrices(const qseam_matrix *hx, const qseam_matrix *hz,
                                                   const qseam_matrix *lx, const qseam_matrix *lz,
                                                   int64_t L, qseam_code **code,
                                                   qseam_error *error);

/* The same two for any geometry. The size is L for "subdivided", and the spacing for "layers". */
QSEAM_EXPORT qseam_status qseam_code_build_as(const qseam_source *source, const char *geometry,
                                              int64_t size, qseam_code **code, qseam_error *error);
QSEAM_EXPORT qseam_status qseam_code_from_matrices_as(
    const qseam_matrix *hx, const qseam_matrix *hz, const qseam_matrix *lx, const qseam_matrix *lz,
    const char *geometry, int64_t size, qseam_code **code, qseam_error *error);

QSEAM_EXPORT qseam_status qseam_code_load(const char *path, qseam_code **code, qseam_error *error);

QSEAM_EXPORT qseam_status qseam_code_save(const qseam_code *code, const char *path,
                                          qseam_error *error);

/* Zero for a NULL code or an unknown quantity. */
QSEAM_EXPORT uint64_t qseam_code_count(const qseam_code *code, qseam_quantity quantity);

/* "subdivided" or "layers", or NULL for a NULL code. */
QSEAM_EXPORT const char *qseam_code_geometry(const qseam_code *code);

/* Gives the shape and the number of ones of the whole code's "hx", "hz", "lx" or "lz". To get the
 * ones too, call it again with `row` and `column` pointing at arrays, and `count` set to their
 * length. */
QSEAM_EXPORT qseam_status qseam_code_matrix(const qseam_code *code, const char *name,
                                            qseam_matrix *matrix, qseam_error *error);

QSEAM_EXPORT void qseam_code_free(qseam_code *code);

/* ---- Models: any errors, each with its chance and the detectors and observables that it flips.
 * All of these are local, and threads may share a model. */

/* These two read a Stim detector error model, from a file or from `length` bytes of text. Errors
 * that flip the same detectors and observables merge into one fault. */
QSEAM_EXPORT qseam_status qseam_model_load(const char *path, qseam_model **model,
                                           qseam_error *error);
QSEAM_EXPORT qseam_status qseam_model_parse(const char *text, size_t length, qseam_model **model,
                                            qseam_error *error);

/* Each column is an error, with a chance in `priors`. Equal columns are not merged. `observables`
 * may be NULL. */
QSEAM_EXPORT qseam_status qseam_model_from_matrices(const qseam_matrix *checks,
                                                    const double *priors,
                                                    const qseam_matrix *observables,
                                                    qseam_model **model, qseam_error *error);

typedef enum qseam_model_quantity {
    QSEAM_ERRORS, /* as given; corrections are over these */
    QSEAM_FAULTS, /* after merging */
    QSEAM_DETECTORS,
    QSEAM_OBSERVABLES,
    /* Windows and streams take the detectors in layers of equal size. The last may be part empty.
     */
    QSEAM_MODEL_LAYERS,
    QSEAM_DETECTORS_A_LAYER
} qseam_model_quantity;

/* Zero for a NULL model or an unknown quantity. */
QSEAM_EXPORT uint64_t qseam_model_count(const qseam_model *model, qseam_model_quantity quantity);

QSEAM_EXPORT void qseam_model_free(qseam_model *model);

/* ---- Shots in memory */

typedef enum qseam_errors {
    QSEAM_X_ERRORS, /* their syndromes are over the Z checks */
    QSEAM_Z_ERRORS,
    QSEAM_BOTH_ERRORS /* for qseam_decoder_new and qseam_sample */
} qseam_errors;

/* Local. Searches for a light error of one type that lights no check and flips a logical. Its
 * weight bounds that type's distance from above, and the lesser of the two types' bounds the
 * code's. The weight is 0 if the code has no logical qubit. With 0 `trials`, their number suits the
 * scaffold's size. If `qubits` is not NULL, *qubits becomes the error's qubits in ascending order,
 * which the caller frees with free(). */
QSEAM_EXPORT qseam_status qseam_code_distance_bound(const qseam_code *code, qseam_errors errors,
                                                    uint64_t seed, uint64_t trials,
                                                    uint64_t *weight, uint64_t **qubits,
                                                    qseam_error *error);

/* Local. Makes *text the Stim circuit that `qseam export --what circuit` writes, which the caller
 * frees with free(). It is a memory experiment that measures every check `cycles` times, and whose
 * observables are the logicals that this type of error flips. Each gate, reset, measurement and
 * waiting qubit has a fault with the chance p, which is at most 0.75. */
QSEAM_EXPORT qseam_status qseam_code_circuit(const qseam_code *code, qseam_errors errors,
                                             uint64_t cycles, double p, char **text,
                                             qseam_error *error);

/* Bit rows for some shots of one type of error. Each function says which it reads and writes. For
 * a model, read "errors" for qubits, "detectors" for syndromes, and "observables" for logicals. */
typedef struct qseam_batch {
    size_t size;
    uint64_t shots;
    uint8_t *syndromes;
    uint8_t *logicals; /* those that the flips change: observables, or predictions */
    uint8_t *flips;    /* over the qubits: the error, or the correction */
    uint8_t *erasures; /* over the qubits */
    uint8_t *status;   /* a byte a shot: 0 solved, 1 gave up, 2 no error has this syndrome */

    /* If this is not NULL, a signal handler or another thread can end the call early by making
     * *stop nonzero on any rank. The call then fails within about 0.1 s, or once the few shots that
     * it has begun are done. */
    const volatile int *stop;

    /* The rest are for the global decoder. */

    /* T + 1 for shots of T noisy cycles, and 0 for shots without cycles. With layers, syndromes and
     * erasures hold a row for each layer, shot after shot. Those syndromes are detectors: each
     * check's outcome XOR its outcome in the layer before. Logicals and flips are the XOR over all
     * layers. */
    uint64_t layers;
    const uint8_t *measurements; /* the outcomes themselves, in place of `syndromes` */

    /* Each qubit's chance of this type of error, in place of the method's p. There are
     * `prior_rows` rows of them: 1 for all shots, or one for each. */
    const float *priors;
    uint64_t prior_rows;

    float *confidence; /* out: a number a shot, which is larger when surer */

    /* For a decoder of both types of error: this batch has the X errors, and that one the Z errors
     * of the same shots. Each has its own erasures, which may be the same array. */
    const struct qseam_batch *z_errors;

    /* Out: for each shot, the sum of ln((1 - p) / p) over the correction's errors. Those of the two
     * types add up. If they are decoded jointly, the X errors' batch gets the whole. */
    float *weights;
} qseam_batch;

#define QSEAM_BATCH_DEFAULTS                                                                       \
    {                                                                                              \
        sizeof(qseam_batch), 0, NULL, NULL, NULL, NULL, NULL, NULL, 0, NULL, NULL, 1, NULL, NULL,  \
            NULL                                                                                   \
    }

typedef struct qseam_noise {
    size_t size;
    const char *channel; /* "x", "z", "xz" or "depolarizing" */
    double p;
    double erasure; /* an erased qubit also gets a uniformly random Pauli */
    uint64_t seed;
    uint64_t cycles; /* noisy measurements of all checks, before a perfect one */
    double q;        /* the chance of a wrong outcome in those; negative for p */
    /* If not NULL, the noise is that of the code's circuit, with these rates as multiples of p:
     * "uniform", "si1000", or changes such as "si1000,measure=3". Shots then have both types of
     * detectors. The channel, "x" or "z", is the type that has logicals and flips. */
    const char *circuit;
} qseam_noise;

#define QSEAM_NOISE_DEFAULTS                                                                       \
    { sizeof(qseam_noise), "x", 0, 0, 0, 0, -1, NULL }

/* Local. Writes the shots numbered from `first_shot` to whichever of the batch's syndromes,
 * logicals, flips and erasures are not NULL. They are the shots that qseam_sample_file writes. With
 * cycles, the batch must have one more layer than there are cycles. For QSEAM_BOTH_ERRORS it has
 * the X errors, and its `z_errors` the others. */
QSEAM_EXPORT qseam_status qseam_sample(const qseam_code *code, const qseam_noise *noise,
                                       qseam_errors errors, uint64_t first_shot,
                                       const qseam_batch *batch, qseam_error *error);

/* Local. The same for a model's errors, as qseam_model_sample_file writes them. */
QSEAM_EXPORT qseam_status qseam_model_sample(const qseam_model *model, uint64_t seed,
                                             uint64_t first_shot, const qseam_batch *batch,
                                             qseam_error *error);

/* Local. Does what qseam_code_circuit does, for the noise's circuit, channel, cycles and p. */
QSEAM_EXPORT qseam_status qseam_noise_circuit(const qseam_code *code, const qseam_noise *noise,
                                              char **text, qseam_error *error);

/* How to decode. Only `threads` and `isa` leave the result unchanged. */
typedef struct qseam_method {
    size_t size;
    /* "staged", "belief" or "global". NULL is "global" for layers, models and an `effort`, and else
     * "staged". The defaults macro says "staged". */
    const char *decoder;
    const char *patch; /* "union-find" or "min-weight" */
    const char *outer; /* "bposd", "flip", "tanner" or "global" */
    double p;          /* the error rate, which belief and global need; negative if unknown */
    uint64_t rounds;   /* of sum-product; 0 is for global alone */
    uint64_t threads;
    const char *isa; /* "portable", "avx2" or "avx512"; NULL for $QSEAM_ISA, or else the widest */

    /* The channel that p belongs to, as in a qseam_noise. NULL takes the shots file's channel, or
     * without one makes p the chance of each type of error. Under "depolarizing", global decodes
     * both types jointly. */
    const char *noise;

    /* The rest are for the global decoder. */
    double q;       /* the chance of a wrong outcome; negative for a shots file's, or else p */
    uint64_t tries; /* decodings of each shot, whose likeliest pieces are kept */
    /* Long shots are decoded window + buffer layers at a time, of which the first `window` are then
     * final. A negative number takes the code's default. */
    int64_t window, buffer;
    /* "normal" or "high". At high effort `tries` is a cap, and 1 here stands for its default. */
    const char *effort;

    /* Any options that qseam_option_at lists, as NAME=VALUE with spaces between, such as
     * "effort=high tries=16". They take the place of the fields above. With "circuit=RATES", a
     * decoder of both types of error takes the shots of a qseam_noise with that circuit, this p and
     * this noise as its channel. */
    const char *options;

    /* Called on rank 0 with a warning, once for each option that a decoder is given and ignores.
     * Functions that take a job call the job's instead. */
    void (*notice)(void *context, const char *message);
    void *context;
} qseam_method;

#define QSEAM_METHOD_DEFAULTS                                                                      \
    {                                                                                              \
        sizeof(qseam_method), "staged", "union-find", "bposd", -1, 10, 1, NULL, NULL, -1, 1, -1,   \
            -1, NULL, NULL, NULL, NULL                                                             \
    }

typedef struct qseam_option {
    const char *name, *help;
    const char *fallback; /* the default, or NULL if the help describes it */
    uint64_t decoders;    /* those that take it: 1 for staged, 2 for belief and 4 for global */
} qseam_option;

/* Local. Describes the decoders' options, numbered from 0. After the last, the name is NULL. */
QSEAM_EXPORT qseam_option qseam_option_at(size_t number);

/* Collective. The team splits every shot. The team and the code must outlive the decoder, which
 * serves one thread at a time. */
QSEAM_EXPORT qseam_status qseam_decoder_new(const qseam_code *code, qseam_errors errors,
                                            const qseam_method *method, qseam_team *team,
                                            qseam_decoder **decoder, qseam_error *error);

/* Collective. The same for a model. The method's decoder must be "global" or NULL. */
QSEAM_EXPORT qseam_status qseam_model_decoder_new(const qseam_model *model,
                                                  const qseam_method *method, qseam_team *team,
                                                  qseam_decoder **decoder, qseam_error *error);

/* Collective. Reads the batch's syndromes and any erasures and priors; each rank looks only at its
 * own part of them. Writes whichever of logicals, flips, status, confidence and weights are not
 * NULL on this rank. Those outputs are complete, and not just the rank's part. */
QSEAM_EXPORT qseam_status qseam_decode(qseam_decoder *decoder, const qseam_batch *batch,
                                       qseam_error *error);

/* Collective. Decodes one shot without layers or priors, whose rows are not packed: each byte is a
 * 0 or a 1. `erasures` and the outputs may be NULL. For both types of error, the Z errors' syndrome
 * and logicals follow the X errors', and the status is the greater of the two. */
QSEAM_EXPORT qseam_status qseam_decode_unpacked(qseam_decoder *decoder, const uint8_t *syndrome,
                                                const uint8_t *erasures, uint8_t *logicals,
                                                uint8_t *status, qseam_error *error);

/* Local. */
QSEAM_EXPORT void qseam_decoder_free(qseam_decoder *decoder);

/* ---- Streams: shots whose layers arrive a few at a time. Memory does not grow with their number,
 * and the results are those of qseam_decode. All of these are collective but the last two. */

/* The decoder must outlive the stream. A model's rows are its layers, which must all come. */
QSEAM_EXPORT qseam_status qseam_stream_new(const qseam_decoder *decoder, qseam_stream **stream,
                                           qseam_error *error);

/* Reads the next layers of each shot, or one if `layers` is 0, and decodes any window that they
 * complete. Priors come with the first layers alone. Refused input leaves the stream as it was, and
 * any other failure drops its shots. */
QSEAM_EXPORT qseam_status qseam_stream_push(qseam_stream *stream, const qseam_batch *batch,
                                            qseam_error *error);

/* The same for the layers that end the shots, of which the last is measured perfectly. Writes the
 * batch's outputs, and leaves the stream ready for new shots. */
QSEAM_EXPORT qseam_status qseam_stream_finish(qseam_stream *stream, const qseam_batch *batch,
                                              qseam_error *error);

/* How many layers the current shots have so far. */
QSEAM_EXPORT uint64_t qseam_stream_layers(const qseam_stream *stream);

/* Local. What is settled of the current shots. `layers` gets, for each shot, how many of its layers
 * have been committed, and `logicals` a row of what their correction flips. A decoder for both
 * types of error writes all the rows of X errors, and then those of Z errors. Either may be NULL.
 * The stream must have some layers. */
QSEAM_EXPORT qseam_status qseam_stream_committed(const qseam_stream *stream, uint64_t *layers,
                                                 uint8_t *logicals, qseam_error *error);

QSEAM_EXPORT void qseam_stream_free(qseam_stream *stream);

/* ---- Shots in HDF5 files, which stream in batches and are never whole on a rank */

/* How to run over a file. The callbacks may be NULL. `flips`, `verify`, `confidence` and `weights`
 * hold for all ranks if any sets them. */
typedef struct qseam_job {
    size_t size;
    uint64_t ranks_per_shot; /* 0 lets qseam choose */
    uint64_t batch;          /* the most shots that a group takes at once; 0 likewise */
    bool flips;              /* also store the errors, or the corrections */

    /* For decoding alone. */
    bool verify; /* check each correction against its syndrome */
    bool resume;
    double checkpoint_seconds;
    const char *x_syndromes, *z_syndromes, *erasures; /* dataset paths, if not the usual ones */
    const char *layout; /* "packed" or "unpacked", if the shape does not tell */

    void *context;
    /* Called on every rank between batches. Returning false on any of them stops the job. */
    bool (*progress)(void *context, uint64_t done, uint64_t total);
    /* Called on rank 0, to say what was chosen. */
    void (*notice)(void *context, const char *message);

    uint64_t force;      /* nonzero lets the output replace a qseam file of another kind */
    uint64_t confidence; /* nonzero also stores each decoded shot's confidence */

    /* If not NULL, this takes the place of `progress` for shots so long that they go a range of
     * layers at a time. It counts the layers of all shots. */
    bool (*layer_progress)(void *context, uint64_t done, uint64_t total);

    uint64_t weights; /* nonzero also stores the weight of each correction */

    double seconds_before; /* spent on loading the code or model, which a report counts as setup */

    uint64_t list_failures; /* nonzero adds the numbers of the shots that failed to a report */
} qseam_job;

#define QSEAM_JOB_DEFAULTS                                                                         \
    {                                                                                              \
        sizeof(qseam_job), 0, 0, false, false, false, 60, NULL, NULL, NULL, NULL, NULL, NULL,      \
            NULL, 0, 0, NULL, 0, 0, 0                                                              \
    }

/* Collective. */
QSEAM_EXPORT qseam_status qseam_sample_file(const qseam_code *code, const qseam_noise *noise,
                                            uint64_t shots, const char *path, const qseam_job *job,
                                            qseam_team *team, qseam_error *error);

/* Collective. The same for a model, whose shots go in /detectors and /observables. */
QSEAM_EXPORT qseam_status qseam_model_sample_file(const qseam_model *model, uint64_t seed,
                                                  uint64_t shots, const char *path,
                                                  const qseam_job *job, qseam_team *team,
                                                  qseam_error *error);

/* Collective. On each rank where `report` is not NULL, *report becomes the JSON text that
 * `qseam decode --json` prints, which the caller frees with free(). */
QSEAM_EXPORT qseam_status qseam_decode_file(const qseam_code *code, const qseam_method *method,
                                            const char *shots_path, const char *result_path,
                                            const qseam_job *job, qseam_team *team, char **report,
                                            qseam_error *error);

/* Collective. The same for a model, whose shots are in /detectors. */
QSEAM_EXPORT qseam_status qseam_model_decode_file(const qseam_model *model,
                                                  const qseam_method *method,
                                                  const char *shots_path, const char *result_path,
                                                  const qseam_job *job, qseam_team *team,
                                                  char **report, qseam_error *error);

/* ---- Studies */

/* Collective. Does what `qseam simulate` does with these flags, which are words that end with NULL,
 * such as {"--scaffold", "gross", "-L", "5,9", "--p", "0.05", "--max-shots", "1000", NULL}. Of the
 * job it takes the callbacks, and `ranks_per_shot`, `batch` and `force` unless flags set them. The
 * report is as for qseam_decode_file. After a call of `progress`, HDF5 is not used until the next
 * of `layer_progress`. */
QSEAM_EXPORT qseam_status qseam_simulate(const char *const *flags, const qseam_job *job,
                                         qseam_team *team, char **report, qseam_error *error);

/* Collective. Likewise for `qseam estimate`, which finds rates too low to sample. `progress` counts
 * hundredths of populations. With --failures, HDF5 is used at the end too. */
QSEAM_EXPORT qseam_status qseam_estimate(const char *const *flags, const qseam_job *job,
                                         qseam_team *team, char **report, qseam_error *error);

#ifdef __cplusplus
}
#endif

#endif
