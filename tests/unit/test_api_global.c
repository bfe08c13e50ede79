/* The public functions with the global decoder on codes: layers, both types, priors and streams. */
#include "tests/support/experiment.h"
#include "tests/support/files.h"

#include <math.h>

static qseam_error *const error = &test_error;

static experiment small_experiment(qs_arena *arena, const char *channel, uint64_t cycles) {
    qseam_noise noise = {sizeof noise, channel, 0.03, 0.02, 1, cycles, -1};
    experiment e = experiment_of(arena, public_code(arena, "surface:2", 3), noise, 4);
    e.method.window = 3;
    e.method.buffer = 2;
    return e;
}

static bool has_priors(const experiment *e) {
    return e->inputs.of[0].priors || e->inputs.of[e->types - 1].priors;
}

TEST(whole_shots_streams_and_files_give_the_same) {
    qs_random random = test_random();
    for (unsigned trial = 0; trial < 24; trial++) {
        QS_SCRATCH(arena);
        experiment e = random_experiment(&arena, &random);
        batches expected = decode_whole(&e, public_decoder(&e, NULL));
        e.method.threads = 1 + trial % 3;
        qseam_decoder *decoder = public_decoder(&e, NULL);
        qseam_stream *stream = public_stream(&arena, decoder);
        for (unsigned pass = 0; pass < 2; pass++) {
            assert_same_outputs(&e, decode_whole(&e, decoder), expected);
            assert_same_outputs(&e, decode_streamed(&e, stream, &random), expected);
        }
        qseam_job job = QSEAM_JOB_DEFAULTS;
        job.batch = trial % 4;
        if (!has_priors(&e))
            assert_same_outputs(
                &e, decode_in_files(&e, &job, NULL, temporary_path(&arena), temporary_path(&arena)),
                expected);
    }
}

/* The last outcomes are perfect, so they are the syndrome of the net error. */
TEST(a_correction_has_the_last_outcomes_as_its_syndrome) {
    QS_SCRATCH(arena);
    experiment e = small_experiment(&arena, "depolarizing", 13);
    batches result = decode_whole(&e, public_decoder(&e, NULL));
    for (size_t type = 0; type < 2; type++) {
        uint64_t rows[200], columns[200];
        qseam_matrix checks = {sizeof checks, .count = QS_COUNT(rows), rows, columns};
        assert_ok(qseam_code_matrix(e.code, type ? "hx" : "hz", &checks, error));
        for (size_t shot = 0; shot < e.shots; shot++) {
            uint8_t sum[8] = {0};
            size_t bytes = e.layers * e.check_bytes[type];
            for (size_t i = 0; i < bytes; i++)
                sum[i % e.check_bytes[type]] ^= e.inputs.of[type].syndromes[shot * bytes + i];
            for (uint64_t i = 0; i < checks.count; i++)
                qs_bit_xor(sum, rows[i],
                           qs_bit(result.of[type].flips + shot * e.qubit_bytes, columns[i]));
            assert_int_equal(count_bits(sum, checks.rows), 0);
        }
    }
}

TEST(independent_types_decode_together_as_they_do_apart) {
    QS_SCRATCH(arena);
    experiment both = small_experiment(&arena, "xz", 7);
    batches together = decode_whole(&both, public_decoder(&both, NULL));
    for (size_t type = 0; type < 2; type++) {
        experiment one = both;
        one.types = 1;
        one.errors = (qseam_errors)type;
        one.inputs.of += type;
        one.check_bytes[0] = both.check_bytes[type];
        assert_same_outputs(&one, decode_whole(&one, public_decoder(&one, NULL)),
                            (batches){together.of + type});
    }
}

/* There are more forms than the decoder keeps side by side, and common priors change in place. */
TEST(one_decoder_and_stream_take_every_form_in_turn) {
    QS_SCRATCH(arena);
    qs_random random = test_random();
    experiment first = small_experiment(&arena, "depolarizing", 0);
    qseam_decoder *decoder = public_decoder(&first, NULL);
    qseam_stream *stream = public_stream(&arena, decoder);
    float priors[64];
    for (unsigned trial = 0; trial < 60; trial++) {
        qseam_noise noise = first.noise;
        noise.cycles = qs_random_below(&random, 8);
        noise.erasure = trial % 2 * 0.05;
        experiment e = experiment_of(&arena, first.code, noise, 1 + qs_random_below(&random, 2));
        e.method = first.method;
        for (size_t i = 0; i < QS_COUNT(priors); i++)
            priors[i] = (float)(1 + qs_random_below(&random, 30)) / 100;
        e.inputs.of[0].priors = trial % 5 ? priors : NULL;
        batches expected = decode_whole(&e, public_decoder(&e, NULL));
        assert_same_outputs(&e, decode_whole(&e, decoder), expected);
        assert_same_outputs(&e, decode_streamed(&e, stream, &random), expected);
    }
}

TEST(certain_priors_leave_only_the_true_error) {
    QS_SCRATCH(arena);
    qseam_noise noise = {sizeof noise, "z", 0.3, 0, 1, 0, -1};
    experiment e = experiment_of(&arena, public_code(&arena, "toric:2", 3), noise, 50);
    size_t qubits = qseam_code_count(e.code, QSEAM_QUBITS);
    float *priors = QS_NEW(&arena, float, e.shots *qubits);
    for (size_t i = 0; i < e.shots * qubits; i++)
        priors[i] = qs_bit(e.inputs.of->flips + i / qubits * e.qubit_bytes, i % qubits);
    e.inputs.of->priors = priors;
    e.inputs.of->prior_rows = e.shots;
    e.method.p = -1;
    qseam_decoder *decoder = public_decoder(&e, NULL);
    assert_memory_equal(decode_whole(&e, decoder).of->flips, e.inputs.of->flips,
                        e.shots * e.qubit_bytes);
    priors[7 * qubits] = 1 - priors[7 * qubits];
    const uint8_t *status = decode_whole(&e, decoder).of->status;
    for (size_t shot = 0; shot < e.shots; shot++)
        assert_int_equal(status[shot], shot == 7 ? 2 : 0);
}

static uint8_t *unpack(uint8_t *bytes, const uint8_t *row, uint64_t bits) {
    for (uint64_t i = 0; i < bits; i++)
        *bytes++ = qs_bit(row, i);
    return bytes;
}

TEST(an_unpacked_shot_equals_its_row_of_a_batch) {
    const char *channels[] = {"x", "z", "depolarizing"};
    for (size_t i = 0; i < QS_COUNT(channels); i++) {
        QS_SCRATCH(arena);
        qseam_noise noise = {sizeof noise, channels[i], 0.15, i ? 0.1 : 0, 1, 0, -1};
        experiment e = experiment_of(&arena, public_code(&arena, "toric:3", 3), noise, 20);
        qseam_decoder *decoder = public_decoder(&e, NULL);
        batches all = decode_whole(&e, decoder);
        uint8_t syndrome[162] = {0}, erasures[162], expected[4], found[4], status = 9;
        for (size_t shot = 0; shot < e.shots; shot++) {
            for (size_t type = 0; type < e.types; type++) {
                unpack(syndrome + 81 * type, all.of[type].syndromes + shot * 11, 81);
                unpack(expected + 2 * type, all.of[type].logicals + shot, 2);
            }
            if (i)
                unpack(erasures, all.of->erasures + shot * e.qubit_bytes, 162);
            assert_ok(qseam_decode_unpacked(decoder, syndrome, i ? erasures : NULL, found, &status,
                                            error));
            assert_memory_equal(found, expected, 2 * e.types);
            assert_int_equal(status, 0);
        }
        syndrome[81 * e.types - 1] ^= 1;
        assert_ok(qseam_decode_unpacked(decoder, syndrome, NULL, NULL, &status, error));
        assert_int_equal(status, 2);
        memset(erasures, 3, sizeof erasures);
        assert_refused(qseam_decode_unpacked(decoder, syndrome, erasures, found, &status, error),
                       "erasures holds 3 at position 0");
        syndrome[80] = 128;
        assert_refused(qseam_decode_unpacked(decoder, syndrome, NULL, found, &status, error),
                       "syndrome holds 128 at position 80");
        assert_refused(qseam_decode_unpacked(decoder, NULL, NULL, found, &status, error),
                       "`syndrome`");
    }
}

#define ASSERT_METHOD_REFUSED(change, words)                                                       \
    do {                                                                                           \
        qseam_method method = e.method;                                                            \
        change;                                                                                    \
        assert_refused(qseam_decoder_new(e.code, e.errors, &method, NULL, &decoder, error),        \
                       words);                                                                     \
    } while (0)

TEST(bad_methods_and_noise_are_refused) {
    QS_SCRATCH(arena);
    experiment e = small_experiment(&arena, "x", 2);
    qseam_decoder *decoder = NULL;
    ASSERT_METHOD_REFUSED(method.q = 1.5, "q is 1.5");
    ASSERT_METHOD_REFUSED(method.q = NAN, "q is nan");
    ASSERT_METHOD_REFUSED(method.tries = 0, "tries is 0");
    ASSERT_METHOD_REFUSED(method.window = 0, "window is 0");
    ASSERT_METHOD_REFUSED(method.buffer = INT64_MAX, "buffer is 9223372036854775807");
    ASSERT_METHOD_REFUSED(method.noise = "y", "unknown noise 'y'");
    ASSERT_METHOD_REFUSED((method.rounds = 0, method.decoder = "belief"), "rounds is 0");
    assert_refused(qseam_decoder_new(e.code, 3, NULL, NULL, &decoder, error), "QSEAM_BOTH_ERRORS");
    assert_refused(qseam_sample(e.code, &e.noise, QSEAM_BOTH_ERRORS, 0, e.inputs.of, error),
                   "expected QSEAM_X_ERRORS or QSEAM_Z_ERRORS");
    e.noise.cycles++;
    assert_refused(qseam_sample(e.code, &e.noise, e.errors, 0, e.inputs.of, error),
                   "3 cycles make 4 layers, but the batch has 3");
    e.noise.cycles = UINT64_MAX;
    assert_refused(qseam_sample(e.code, &e.noise, e.errors, 0, e.inputs.of, error), "cycles is");
}

/* Makes the change to fresh batches `x` and `z` with some of the layers. */
#define ASSERT_BATCH_REFUSED(function, handle, first, count, change, words)                        \
    do {                                                                                           \
        qseam_batch *x = some_layers(&e, first, count).of, *z = x + e.types - 1;                   \
        (void)z;                                                                                   \
        change;                                                                                    \
        assert_refused(function(handle, x, error), words);                                         \
    } while (0)
#define ASSERT_DECODE_REFUSED(...)                                                                 \
    ASSERT_BATCH_REFUSED(qseam_decode, decoder, 0, e.layers, __VA_ARGS__)

TEST(bad_batches_are_refused_and_the_decoder_survives) {
    QS_SCRATCH(arena);
    experiment e = small_experiment(&arena, "xz", 2);
    qseam_decoder *decoder = public_decoder(&e, NULL);
    batches expected = decode_whole(&e, decoder);
    float priors[4][25] = {0};
    assert_int_equal(qseam_code_count(e.code, QSEAM_QUBITS), QS_COUNT(*priors));
    ASSERT_DECODE_REFUSED(x->z_errors = NULL, "has no z_errors");
    ASSERT_DECODE_REFUSED(z->shots--, "differ in their number of shots or layers");
    ASSERT_DECODE_REFUSED(z->layers--, "differ in their number of shots or layers");
    ASSERT_DECODE_REFUSED(z->size = 0, "defaults macro");
    ASSERT_DECODE_REFUSED(x->layers = UINT64_MAX, "layers is");
    ASSERT_DECODE_REFUSED(z->measurements = z->syndromes, "both syndromes and measurements");
    ASSERT_DECODE_REFUSED(z->syndromes = NULL, "no syndromes");
    ASSERT_DECODE_REFUSED(z->syndromes[5 * e.check_bytes[1] - 1] |= 128, "syndromes of shot 1");
    ASSERT_DECODE_REFUSED(z->erasures[12 * e.qubit_bytes - 1] |= 128, "erasures of shot 3");
    ASSERT_DECODE_REFUSED((z->priors = *priors, z->prior_rows = 3), "priors have 3 rows");
    const float bad[] = {NAN, -1e-30F, 1.0000001F, INFINITY};
    for (size_t i = 0; i < QS_COUNT(bad); i++) {
        priors[2][24] = bad[i];
        ASSERT_DECODE_REFUSED((z->priors = *priors, z->prior_rows = 4), "row 2, column 24");
    }
    assert_same_outputs(&e, decode_whole(&e, decoder), expected);
}

TEST(what_a_method_cannot_do_is_refused) {
    QS_SCRATCH(arena);
    experiment e = small_experiment(&arena, "x", 2);
    const float priors[25] = {0};
    e.method.p = -1;
    qseam_decoder *decoder = public_decoder(&e, NULL);
    ASSERT_DECODE_REFUSED(x->z_errors = x, "the decoder is not for both");
    ASSERT_DECODE_REFUSED(, "needs an error rate or priors");
    ASSERT_DECODE_REFUSED(x->priors = priors, "give it as q");
    e.method = (qseam_method)QSEAM_METHOD_DEFAULTS;
    decoder = public_decoder(&e, NULL);
    ASSERT_DECODE_REFUSED(, "staged decoder cannot decode the layers");
    ASSERT_DECODE_REFUSED(x->layers = 0, "staged decoder cannot say how sure");
    ASSERT_DECODE_REFUSED((x->layers = 0, x->confidence = NULL, x->priors = priors),
                          "staged decoder cannot use priors");
    ASSERT_BATCH_REFUSED(qseam_stream_push, public_stream(&arena, decoder), 0, 1, ,
                         "choose the decoder global");
}

#define ASSERT_PUSH_REFUSED(first, ...)                                                            \
    ASSERT_BATCH_REFUSED(qseam_stream_push, stream, first, 1, __VA_ARGS__)

TEST(a_stream_survives_refused_layers_and_drops_stopped_shots) {
    QS_SCRATCH(arena);
    experiment e = small_experiment(&arena, "x", 11);
    qseam_decoder *decoder = public_decoder(&e, NULL);
    qseam_stream *stream = public_stream(&arena, decoder);
    const float priors[25] = {-1};
    ASSERT_PUSH_REFUSED(0, x->shots = 0, "the batch has 0");
    ASSERT_PUSH_REFUSED(0, x->priors = priors, "row 0, column 0");
    assert_ok(qseam_stream_push(stream, some_layers(&e, 0, 6).of, error));
    ASSERT_PUSH_REFUSED(6, x->shots--, "another number of shots");
    ASSERT_PUSH_REFUSED(6, x->priors = priors, "bring priors");
    ASSERT_PUSH_REFUSED(6, (x->measurements = x->syndromes, x->syndromes = NULL), "mix detectors");
    ASSERT_PUSH_REFUSED(6, x->syndromes[e.check_bytes[0] - 1] |= 128, "padding");
    batches rest = some_layers(&e, 6, 6), expected = decode_whole(&e, decoder);
    assert_ok(qseam_stream_finish(stream, rest.of, error));
    assert_same_outputs(&e, rest, expected);

    assert_ok(qseam_stream_push(stream, rest.of, error));
    rest.of->stop = &(int){1};
    assert_int_equal(qseam_stream_push(stream, rest.of, error), QSEAM_FAILED);
    qs_random random = test_random();
    assert_same_outputs(&e, decode_streamed(&e, stream, &random), expected);

    assert_refused(qseam_stream_push(NULL, rest.of, error), "`stream`");
    assert_refused(qseam_stream_finish(stream, NULL, error), "`batch`");
    assert_refused(qseam_stream_new(NULL, &stream, error), "`decoder`");
    assert_int_equal(qseam_stream_layers(stream), 0);
}

/* Gives a struct the size that it had before this field, and fills the rest with garbage. */
#define END_BEFORE(value, field)                                                                   \
    ((value).size = offsetof(__typeof__(value), field),                                            \
     memset((char *)&(value) + (value).size, 0x7F, sizeof(value) - (value).size))

TEST(structs_of_the_first_release_get_defaults_for_the_later_fields) {
    QS_SCRATCH(arena);
    experiment e = small_experiment(&arena, "x", 0);
    e.method =
        (qseam_method){sizeof e.method, "belief", NULL, NULL, 0.03, 10, 1, .tries = 1, -1, -1};
    qseam_batch expected = *some_layers(&e, 0, 1).of, old = *some_layers(&e, 0, 1).of;
    expected.confidence = NULL;
    assert_ok(qseam_decode(public_decoder(&e, NULL), &expected, error));

    qseam_job job = QSEAM_JOB_DEFAULTS;
    END_BEFORE(job, force);
    END_BEFORE(e.method, noise);
    END_BEFORE(e.noise, cycles);
    END_BEFORE(old, stop);
    assert_ok(qseam_sample(e.code, &e.noise, e.errors, 0, &old, error));
    assert_ok(qseam_decode(public_decoder(&e, NULL), &old, error));
    assert_memory_equal(old.flips, expected.flips, e.shots * e.qubit_bytes);
    const char *shots = temporary_path(&arena), *result = temporary_path(&arena);
    assert_ok(qseam_sample_file(e.code, &e.noise, 5, shots, &job, NULL, error));
    assert_ok(qseam_decode_file(e.code, &e.method, shots, result, &job, NULL, NULL, error));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(whole_shots_streams_and_files_give_the_same),
        cmocka_unit_test(a_correction_has_the_last_outcomes_as_its_syndrome),
        cmocka_unit_test(independent_types_decode_together_as_they_do_apart),
        cmocka_unit_test(one_decoder_and_stream_take_every_form_in_turn),
        cmocka_unit_test(certain_priors_leave_only_the_true_error),
        cmocka_unit_test(an_unpacked_shot_equals_its_row_of_a_batch),
        cmocka_unit_test(bad_methods_and_noise_are_refused),
        cmocka_unit_test(bad_batches_are_refused_and_the_decoder_survives),
        cmocka_unit_test(what_a_method_cannot_do_is_refused),
        cmocka_unit_test(a_stream_survives_refused_layers_and_drops_stopped_shots),
        cmocka_unit_test(structs_of_the_first_release_get_defaults_for_the_later_fields),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
