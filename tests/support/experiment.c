#include "tests/support/experiment.h"

#include <hdf5.h>
#include <stdio.h>

static qseam_error *const error = &test_error;

static void free_code(void *slot) {
    qseam_code_free(*(qseam_code **)slot);
}

static void free_decoder(void *slot) {
    qseam_decoder_free(*(qseam_decoder **)slot);
}

static void free_stream(void *slot) {
    qseam_stream_free(*(qseam_stream **)slot);
}

const qseam_code *public_code(qs_arena *arena, const char *spec, int64_t L) {
    qseam_code **code = qs_arena_resource(arena, sizeof(void *), free_code);
    assert_ok(qseam_code_build(&(qseam_source){sizeof(qseam_source), spec}, L, code, error));
    return *code;
}

qseam_decoder *public_decoder(const experiment *e, qseam_team *team) {
    qseam_decoder **decoder = qs_arena_resource(e->arena, sizeof(void *), free_decoder);
    assert_ok(qseam_decoder_new(e->code, e->errors, &e->method, team, decoder, error));
    return *decoder;
}

qseam_stream *public_stream(qs_arena *arena, const qseam_decoder *decoder) {
    qseam_stream **stream = qs_arena_resource(arena, sizeof(void *), free_stream);
    assert_ok(qseam_stream_new(decoder, stream, error));
    return *stream;
}

static void *dirty(const experiment *e, size_t bytes) {
    return memset(QS_NEW(e->arena, uint8_t, bytes), 0xA5, bytes);
}

static qseam_errors type_at(const experiment *e, size_t type) {
    return e->types == 2 ? (qseam_errors)type : e->errors;
}

static batches new_batches(const experiment *e, size_t layers) {
    batches made = {QS_NEW(e->arena, qseam_batch, e->types)};
    for (size_t type = 0; type < e->types; type++) {
        qseam_batch *batch = &made.of[type];
        *batch = (qseam_batch)QSEAM_BATCH_DEFAULTS;
        batch->shots = e->shots;
        batch->layers = e->layers > 1 ? layers : 0;
        batch->syndromes = dirty(e, e->shots * layers * e->check_bytes[type]);
        batch->erasures =
            e->noise.erasure > 0 ? dirty(e, e->shots * layers * e->qubit_bytes) : NULL;
        batch->logicals = dirty(e, e->shots * e->logical_bytes);
        batch->flips = dirty(e, e->shots * e->qubit_bytes);
        batch->status = dirty(e, e->shots);
        batch->confidence = dirty(e, e->shots * sizeof(float));
    }
    made.of->z_errors = e->types == 2 ? &made.of[1] : NULL;
    return made;
}

experiment experiment_of(qs_arena *arena, const qseam_code *code, qseam_noise noise, size_t shots) {
    qseam_errors errors = noise.channel[1]          ? QSEAM_BOTH_ERRORS
                          : noise.channel[0] == 'x' ? QSEAM_X_ERRORS
                                                    : QSEAM_Z_ERRORS;
    experiment e = {arena,
                    code,
                    errors,
                    noise,
                    QSEAM_METHOD_DEFAULTS,
                    errors == QSEAM_BOTH_ERRORS ? 2 : 1,
                    shots,
                    noise.cycles + 1};
    e.method.decoder = "global";
    e.method.noise = noise.channel;
    e.method.p = noise.p;
    e.method.q = noise.q;
    e.qubit_bytes = qs_bytes_for(qseam_code_count(code, QSEAM_QUBITS));
    e.logical_bytes = qs_bytes_for(qseam_code_count(code, QSEAM_LOGICAL_QUBITS));
    for (size_t type = 0; type < e.types; type++)
        e.check_bytes[type] = qs_bytes_for(qseam_code_count(
            code, type_at(&e, type) == QSEAM_X_ERRORS ? QSEAM_Z_CHECKS : QSEAM_X_CHECKS));
    e.inputs = new_batches(&e, e.layers);
    for (size_t type = 0; type < e.types; type++)
        assert_ok(qseam_sample(code, &noise, type_at(&e, type), 0, &e.inputs.of[type], error));
    return e;
}

static void turn_into_measurements(const experiment *e, size_t type) {
    qseam_batch *batch = &e->inputs.of[type];
    size_t row = e->check_bytes[type], shot = e->layers * row;
    for (size_t i = 0; i < e->shots * shot; i++)
        if (i % shot >= row)
            batch->syndromes[i] ^= batch->syndromes[i - row];
    batch->measurements = batch->syndromes;
    batch->syndromes = NULL;
}

static void add_priors(const experiment *e, size_t type, qs_random *random) {
    qseam_batch *batch = &e->inputs.of[type];
    batch->prior_rows = qs_random_below(random, 2) ? 1 : e->shots;
    size_t count = batch->prior_rows * qseam_code_count(e->code, QSEAM_QUBITS);
    float *priors = dirty(e, count * sizeof *priors);
    for (size_t i = 0; i < count; i++)
        priors[i] = (float)(1 + qs_random_below(random, 100)) / 1000;
    batch->priors = priors;
}

#define ONE_OF(type, ...)                                                                          \
    ((type[]){__VA_ARGS__})[qs_random_below(random, QS_COUNT(((type[]){__VA_ARGS__})))]

experiment random_experiment(qs_arena *arena, qs_random *random) {
    const char *spec = ONE_OF(const char *, "surface:2", "toric:2", "toric:3", "lp:7:0_0_0/0_1_3");
    const qseam_code *code = public_code(arena, spec, *spec == 'l' ? 1 : ONE_OF(int, 1, 3, 5));
    qseam_noise noise = QSEAM_NOISE_DEFAULTS;
    noise.channel = ONE_OF(const char *, "x", "z", "xz", "depolarizing");
    noise.p = 0.03;
    noise.q = ONE_OF(double, -1, 0, 0.05);
    noise.erasure = ONE_OF(double, 0, 0.03);
    noise.cycles = ONE_OF(uint64_t, 0, 1, 5, 18, 37);
    noise.seed = qs_random_below(random, 1000);
    experiment e = experiment_of(arena, code, noise, ONE_OF(size_t, 1, 3, 11));
    e.method.rounds = ONE_OF(uint64_t, 0, 4, 10);
    e.method.tries = ONE_OF(uint64_t, 1, 1, 3);
    e.method.window = ONE_OF(int64_t, -1, 1, 4, 17);
    e.method.buffer = ONE_OF(int64_t, -1, 0, 2, 20);
    for (size_t type = 0; type < e.types; type++) {
        if (qs_random_below(random, 2))
            turn_into_measurements(&e, type);
        if (qs_random_below(random, 4) == 0)
            add_priors(&e, type, random);
    }
    return e;
}

static void copy_layers(const experiment *e, uint8_t *some, const uint8_t *all, size_t row,
                        size_t first, size_t count) {
    for (size_t shot = 0; all && shot < e->shots; shot++)
        memcpy(some + shot * count * row, all + (shot * e->layers + first) * row, count * row);
}

batches some_layers(const experiment *e, size_t first, size_t count) {
    batches some = new_batches(e, count);
    for (size_t type = 0; type < e->types; type++) {
        const qseam_batch *all = &e->inputs.of[type];
        qseam_batch *batch = &some.of[type];
        copy_layers(e, batch->syndromes, all->measurements ? all->measurements : all->syndromes,
                    e->check_bytes[type], first, count);
        copy_layers(e, batch->erasures, all->erasures, e->qubit_bytes, first, count);
        if (all->measurements) {
            batch->measurements = batch->syndromes;
            batch->syndromes = NULL;
        }
        batch->priors = first == 0 ? all->priors : NULL;
        batch->prior_rows = all->prior_rows;
    }
    return some;
}

batches decode_whole(const experiment *e, qseam_decoder *decoder) {
    batches all = some_layers(e, 0, e->layers);
    assert_ok(qseam_decode(decoder, all.of, error));
    return all;
}

batches decode_streamed(const experiment *e, qseam_stream *stream, qs_random *random) {
    size_t most = ONE_OF(size_t, 1, 4, 40);
    for (size_t done = 0;;) {
        size_t count = qs_min(1 + qs_random_below(random, (uint32_t)most), e->layers - done);
        batches some = some_layers(e, done, count);
        assert_int_equal(qseam_stream_layers(stream), done);
        done += count;
        if (done == e->layers) {
            assert_ok(qseam_stream_finish(stream, some.of, error));
            return some;
        }
        assert_ok(qseam_stream_push(stream, some.of, error));
    }
}

static void read_dataset(hid_t file, qseam_errors errors, const char *name, hid_t type,
                         void *data) {
    char path[64];
    snprintf(path, sizeof path, "%c_errors/%s", "xz"[errors], name);
    hid_t dataset = H5Dopen2(file, path, H5P_DEFAULT);
    assert_true(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, data) >= 0);
    H5Dclose(dataset);
}

batches decode_in_files(const experiment *e, const qseam_job *job, qseam_team *team,
                        const char *shots_path, const char *result_path) {
    qseam_job keeping = *job;
    keeping.flips = keeping.verify = keeping.confidence = true;
    qseam_method method = e->method;
    method.p = method.q = -1; /* the file has these */
    method.noise = NULL;
    assert_ok(qseam_sample_file(e->code, &e->noise, e->shots, shots_path, job, team, error));
    assert_ok(
        qseam_decode_file(e->code, &method, shots_path, result_path, &keeping, team, NULL, error));
    batches stored = new_batches(e, 1);
    hid_t file = H5Fopen(result_path, H5F_ACC_RDONLY, H5P_DEFAULT);
    for (size_t type = 0; type < e->types; type++) {
        const qseam_batch *batch = &stored.of[type];
        read_dataset(file, type_at(e, type), "predictions", H5T_NATIVE_UINT8, batch->logicals);
        read_dataset(file, type_at(e, type), "corrections", H5T_NATIVE_UINT8, batch->flips);
        read_dataset(file, type_at(e, type), "status", H5T_NATIVE_UINT8, batch->status);
        read_dataset(file, type_at(e, type), "confidence", H5T_NATIVE_FLOAT, batch->confidence);
    }
    H5Fclose(file);
    return stored;
}

void assert_same_outputs(const experiment *e, batches found, batches expected) {
    for (size_t type = 0; type < e->types; type++) {
        const qseam_batch *a = &found.of[type], *b = &expected.of[type];
        assert_memory_equal(a->status, b->status, e->shots);
        assert_memory_equal(a->logicals, b->logicals, e->shots * e->logical_bytes);
        assert_memory_equal(a->flips, b->flips, e->shots * e->qubit_bytes);
        assert_memory_equal(a->confidence, b->confidence, e->shots * sizeof(float));
    }
}
