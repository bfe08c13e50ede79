/* The public functions on detector error models and check matrices. */
#include "qseam/qseam.h"
#include "tests/support/files.h"
#include "tests/support/testing.h"

#include <hdf5.h>
#include <math.h>
#include <stdlib.h>

static qseam_error *const error = &test_error;

/* A repetition code on three bits. The last two errors are equal, and nothing lights D2. */
static const char repetition[] = "error(0.1) D0 L0\n"
                                 "error(0.1) D0 D1\n"
                                 "error(0.05) D1\n"
                                 "error(0.05) D1\n"
                                 "detector D2\n";
static uint8_t syndromes[] = {0, 1, 2, 3, 4};
enum { SHOTS = sizeof syndromes };

typedef struct answers {
    uint8_t logicals[SHOTS], flips[SHOTS], status[SHOTS];
    float confidence[SHOTS];
} answers;

static qseam_batch batch_for(answers *found) {
    return (qseam_batch){sizeof(qseam_batch), SHOTS,
                         syndromes,           found->logicals,
                         found->flips,        .status = found->status,
                         .prior_rows = 1,     .confidence = found->confidence};
}

static qseam_status decode_with(const qseam_model *model, const qseam_batch *batch) {
    qseam_decoder *decoder = NULL;
    assert_ok(qseam_model_decoder_new(model, NULL, NULL, &decoder, error));
    qseam_status status = qseam_decode(decoder, batch, error);
    qseam_decoder_free(decoder);
    return status;
}

static qseam_model *parsed(void) {
    qseam_model *model = NULL;
    assert_ok(qseam_model_parse(repetition, sizeof repetition - 1, &model, error));
    return model;
}

static uint64_t check_rows[] = {0, 0, 1, 1}, check_columns[] = {0, 1, 1, 2}, zero[] = {0};
static const qseam_matrix checks = {sizeof checks, 3, 3, 4, check_rows, check_columns};
static const qseam_matrix observables = {sizeof observables, 1, 3, 1, zero, zero};
static const double chances[] = {0.1, 0.1, 0.095};

TEST(text_files_and_matrices_give_the_likeliest_errors) {
    QS_SCRATCH(arena);
    qseam_model *models[3] = {parsed()};
    assert_ok(qseam_model_load(file_holding(&arena, repetition), &models[1], error));
    assert_ok(qseam_model_from_matrices(&checks, chances, &observables, &models[2], error));
    for (size_t i = 0; i < QS_COUNT(models); i++) {
        const uint64_t counts[] = {i < 2 ? 4 : 3, 3, 3, 1, 1, 3, 0};
        for (unsigned quantity = 0; quantity < QS_COUNT(counts); quantity++)
            assert_int_equal(qseam_model_count(models[i], quantity), counts[quantity]);
        answers found;
        qseam_batch batch = batch_for(&found);
        assert_ok(decode_with(models[i], &batch));
        assert_memory_equal(found.status, ((uint8_t[]){0, 0, 0, 0, 2}), SHOTS);
        assert_memory_equal(found.logicals, ((uint8_t[]){0, 1, 0, 0, 0}), SHOTS);
        assert_memory_equal(found.flips, ((uint8_t[]){0, 1, 4, 2, 0}), SHOTS);
        assert_true(found.confidence[4] < found.confidence[0]);
        qseam_model_free(models[i]);
    }
}

TEST(priors_and_erasures_override_a_matrix_s_chances) {
    qseam_model *model = NULL;
    assert_ok(qseam_model_from_matrices(&checks, chances, NULL, &model, error));
    answers found;
    qseam_batch batch = batch_for(&found);
    batch.priors = (float[]){0.001F, 0.3F, 0.3F};
    assert_ok(decode_with(model, &batch));
    assert_int_equal(found.flips[1], 6);
    batch.priors = NULL;
    batch.erasures = (uint8_t[SHOTS]){0, 0, 3};
    assert_ok(decode_with(model, &batch));
    assert_memory_equal(found.flips, ((uint8_t[]){0, 1, 3, 2, 0}), SHOTS);
    qseam_model_free(model);
}

TEST(a_file_of_detectors_gives_what_a_batch_does) {
    QS_SCRATCH(arena);
    const char *shots = temporary_path(&arena), *result = temporary_path(&arena);
    hid_t file = H5Fcreate(shots, H5F_ACC_EXCL, H5P_DEFAULT, H5P_DEFAULT);
    hid_t space = H5Screate_simple(2, (hsize_t[]){SHOTS, 1}, NULL);
    hid_t dataset = H5Dcreate2(file, "detectors", H5T_NATIVE_UINT8, space, H5P_DEFAULT, H5P_DEFAULT,
                               H5P_DEFAULT);
    assert_true(H5Dwrite(dataset, H5T_NATIVE_UINT8, H5S_ALL, H5S_ALL, H5P_DEFAULT, syndromes) >= 0);
    assert_true(H5Dclose(dataset) >= 0 && H5Sclose(space) >= 0 && H5Fclose(file) >= 0);

    qseam_model *model = parsed();
    answers expected, stored;
    qseam_batch batch = batch_for(&expected);
    char *report = NULL;
    assert_ok(decode_with(model, &batch));
    assert_ok(qseam_model_decode_file(model, NULL, shots, result, NULL, NULL, &report, error));
    assert_non_null(strstr(report, "\"impossible\": 1"));
    file = H5Fopen(result, H5F_ACC_RDONLY, H5P_DEFAULT);
    dataset = H5Dopen2(file, "predictions", H5P_DEFAULT);
    assert_true(
        H5Dread(dataset, H5T_NATIVE_UINT8, H5S_ALL, H5S_ALL, H5P_DEFAULT, stored.logicals) >= 0);
    assert_true(H5Dclose(dataset) >= 0 && H5Fclose(file) >= 0);
    assert_memory_equal(stored.logicals, expected.logicals, SHOTS);
    free(report);
    qseam_model_free(model);
}

TEST(bad_models_are_refused) {
    qseam_model *model = (qseam_model *)zero;
    assert_refused(qseam_model_parse("error(0.1) D0\nerror(2) D1", 25, &model, error), "line 2");
    assert_null(model);
    assert_refused(qseam_model_load("missing.dem", &model, error), "missing.dem");
    const double bad[] = {NAN, -0.1, 1.5};
    for (size_t i = 0; i < QS_COUNT(bad); i++)
        assert_refused(
            qseam_model_from_matrices(&checks, (double[]){0, 1, bad[i]}, NULL, &model, error),
            "error 2");
    qseam_matrix narrow = observables;
    narrow.columns = 2;
    assert_refused(qseam_model_from_matrices(&checks, chances, &narrow, &model, error),
                   "2 columns");
    narrow.rows = 0;
    assert_refused(qseam_model_from_matrices(&narrow, chances, NULL, &model, error),
                   "the check matrix: the entry (0, 0) lies outside");

    assert_refused(qseam_model_parse(NULL, 0, &model, error), "`text`");
    assert_refused(qseam_model_load(NULL, &model, error), "`path`");
    assert_refused(qseam_model_load("a.dem", NULL, error), "`model`");
    assert_refused(qseam_model_from_matrices(NULL, chances, NULL, &model, error), "`checks`");
    assert_refused(qseam_model_from_matrices(&checks, NULL, NULL, &model, error), "`priors`");
    assert_refused(qseam_model_decode_file(NULL, NULL, "a", "b", NULL, NULL, NULL, error),
                   "`model`");
    assert_int_equal(qseam_model_count(NULL, QSEAM_ERRORS), 0);
}

TEST(what_a_model_cannot_do_is_refused) {
    qseam_model *model = parsed();
    qseam_decoder *decoder = NULL;
    qseam_stream *stream = NULL;
    qseam_method method = QSEAM_METHOD_DEFAULTS;
    assert_refused(qseam_model_decoder_new(NULL, NULL, NULL, &decoder, error), "`model`");
    assert_refused(qseam_model_decoder_new(model, &method, NULL, &decoder, error),
                   "choose the decoder global");
    answers found;
    qseam_batch batches[] = {batch_for(&found), batch_for(&found)};
    batches[0].layers = 1;
    assert_refused(decode_with(model, &batches[0]), "has no layers");
    assert_ok(qseam_model_decoder_new(model, NULL, NULL, &decoder, error));
    assert_ok(qseam_stream_new(decoder, &stream, error));
    assert_refused(qseam_stream_push(stream, &batches[1], error), "the model has 1 layers");
    assert_ok(qseam_stream_finish(stream, &batches[1], error));
    qseam_stream_free(stream);
    qseam_decoder_free(decoder);
    qseam_model_free(model);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_files_and_matrices_give_the_likeliest_errors),
        cmocka_unit_test(priors_and_erasures_override_a_matrix_s_chances),
        cmocka_unit_test(a_file_of_detectors_gives_what_a_batch_does),
        cmocka_unit_test(bad_models_are_refused),
        cmocka_unit_test(what_a_model_cannot_do_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
