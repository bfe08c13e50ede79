/* The progress that a job reports within shots too long to be handled at once. */
#include "tests/support/experiment.h"
#include "tests/support/files.h"

static qseam_error *const error = &test_error;

/* With the 4,050 qubits of toric:3 at L = 15, this makes more than 2^25 qubit-layers. */
enum { LAYERS = 8401 };

typedef struct progress_log {
    uint64_t done, calls_within_the_shot;
    bool stops;
} progress_log;

static bool log_layers(void *context, uint64_t done, uint64_t total) {
    progress_log *log = context;
    assert_int_equal(total, LAYERS);
    assert_in_range(done, log->done, total);
    log->done = done;
    log->calls_within_the_shot += done > 0 && done < total;
    return !(log->stops && done > 0);
}

TEST(a_long_shot_counts_its_layers_and_stops_when_asked) {
    QS_SCRATCH(arena);
    const qseam_code *code = public_code(&arena, "toric:3", 15);
    const char *shots = temporary_path(&arena), *result = temporary_path(&arena);
    qseam_noise noise = {sizeof noise, "x", 0.0005, 0, 1, LAYERS - 1, -1};
    qseam_method method = QSEAM_METHOD_DEFAULTS;
    method.decoder = "global";
    method.rounds = 0;
    progress_log log = {0};
    qseam_job job = QSEAM_JOB_DEFAULTS;
    job.context = &log;
    job.layer_progress = log_layers;
    assert_ok(qseam_sample_file(code, &noise, 1, shots, &job, NULL, error));
    assert_true(log.done == LAYERS && log.calls_within_the_shot > 0);

    log = (progress_log){.stops = true};
    assert_int_equal(qseam_decode_file(code, &method, shots, result, &job, NULL, NULL, error),
                     QSEAM_FAILED);
    assert_in_range(log.done, 1, LAYERS - 1);

    /* The log keeps its count, so a run that started again from layer 0 would fail. */
    log.stops = false;
    job.resume = true;
    assert_ok(qseam_decode_file(code, &method, shots, result, &job, NULL, NULL, error));
    assert_true(log.done == LAYERS && log.calls_within_the_shot > 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_long_shot_counts_its_layers_and_stops_when_asked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
