/* The library under a host whose ranks give different arguments, and whose MPI returns errors.
 * cli/test_launch.py runs it on two ranks, in an empty folder. */
#include "qseam/mpi.h"
#include "tests/support/testing.h"

#include <stdlib.h>

enum { SHOTS = 5000, CHECK_BYTES = 29, QUBIT_BYTES = 57 }; /* of toric:3 at L = 5 */

static qseam_error *const error = &test_error;
static int rank;
static qseam_team *team;
static qseam_code *code;
static uint8_t syndromes[SHOTS * CHECK_BYTES];

/* MPI's profiling interface lets a program stand in for a function. These two can fail as
 * MPI does when it has none left: through the error handler, which is fatal unless it was set. */
static bool out_of_communicators;

static int refuse(MPI_Comm communicator) {
    MPI_Comm_call_errhandler(communicator, MPI_ERR_INTERN);
    return MPI_ERR_INTERN;
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): each MPI has its own names
int MPI_Comm_dup(MPI_Comm communicator, MPI_Comm *copy) {
    return out_of_communicators ? refuse(communicator) : PMPI_Comm_dup(communicator, copy);
}

int MPI_Comm_split(MPI_Comm communicator, int colour, int key, MPI_Comm *part) {
    return out_of_communicators ? refuse(communicator)
                                : PMPI_Comm_split(communicator, colour, key, part);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

static qseam_decoder *decoder_for(qseam_team *ranks) {
    qseam_decoder *decoder = NULL;
    assert_ok(qseam_decoder_new(code, QSEAM_X_ERRORS, NULL, ranks, &decoder, error));
    return decoder;
}

static qseam_batch all_shots(void) {
    return (qseam_batch){sizeof(qseam_batch), SHOTS, .syndromes = syndromes};
}

TEST(one_rank_alone_may_ask_for_corrections) {
    static uint8_t expected[SHOTS * QUBIT_BYTES], found[SHOTS * QUBIT_BYTES];
    qseam_decoder *alone = decoder_for(NULL), *split = decoder_for(team);
    qseam_batch batch = all_shots();
    batch.flips = expected;
    assert_ok(qseam_decode(alone, &batch, error));
    for (int asking = 0; asking < 2; asking++) {
        batch.flips = rank == asking ? found : NULL;
        assert_ok(qseam_decode(split, &batch, error));
    }
    assert_memory_equal(found, expected, sizeof found);
    qseam_decoder_free(alone);
    qseam_decoder_free(split);
}

TEST(one_rank_alone_may_ask_for_a_report_and_stored_flips) {
    qseam_noise noise = {sizeof noise, "x", 0.05, 0, 1};
    qseam_job job = QSEAM_JOB_DEFAULTS;
    job.flips = job.verify = rank == 0;
    char *report = NULL;
    assert_ok(qseam_sample_file(code, &noise, 50, "shots.h5", &job, team, error));
    assert_ok(qseam_decode_file(code, NULL, "shots.h5", "result.h5", &job, team,
                                rank == 0 ? &report : NULL, error));
    assert_true(rank != 0 || strstr(report, "\"ranks\": 2"));
    free(report);
}

TEST(arguments_that_must_match_are_compared) {
    qseam_decoder *decoder = NULL;
    qseam_method method = QSEAM_METHOD_DEFAULTS;
    method.outer = rank ? "flip" : "bposd";
    assert_refused(qseam_decoder_new(code, QSEAM_X_ERRORS, &method, team, &decoder, error),
                   "differ in the outer decoder");
    assert_refused(
        qseam_decoder_new(rank ? NULL : code, QSEAM_X_ERRORS, NULL, team, &decoder, error),
        "`code` is NULL");
    assert_refused(qseam_sample_file(code, NULL, 1, rank ? NULL : "a.h5", NULL, team, error),
                   "`path` is NULL");
    assert_refused(qseam_sample_file(code, NULL, 1 + rank, "a.h5", NULL, team, error),
                   "differ in the number of shots");
    decoder = decoder_for(team);
    qseam_batch batch = all_shots();
    batch.shots -= rank;
    assert_refused(qseam_decode(decoder, &batch, error), "differ in the number of shots");
    batch.shots = 1;
    batch.erasures = rank ? NULL : (uint8_t[QUBIT_BYTES]){0};
    assert_refused(qseam_decode(decoder, &batch, error), "differ in whether there are erasures");
    qseam_decoder_free(decoder);
}

TEST(one_rank_may_stop_a_batch) {
    qseam_decoder *decoder = decoder_for(team);
    int stop = 1;
    qseam_batch batch = all_shots();
    batch.stop = rank ? &stop : NULL;
    assert_int_equal(qseam_decode(decoder, &batch, error), QSEAM_FAILED);
    assert_string_equal(error->message, "stopped after 0 of 5000 shots");
    stop = 0;
    assert_ok(qseam_decode(decoder, &batch, error));
    qseam_decoder_free(decoder);
}

TEST(running_out_of_communicators_is_an_error) {
    qseam_team *another = team;
    qseam_job job = QSEAM_JOB_DEFAULTS;
    job.ranks_per_shot = 1;
    out_of_communicators = true;
    check_status(qseam_team_new(MPI_COMM_WORLD, &another, error), QSEAM_FAILED,
                 "MPI could not copy the communicator: ", __FILE__, __LINE__);
    assert_null(another);
    check_status(qseam_sample_file(code, NULL, 2, "a.h5", &job, team, error), QSEAM_FAILED,
                 "MPI could not split", __FILE__, __LINE__);
    out_of_communicators = false;
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    qseam_source source = {sizeof source, .scaffold = "toric:3"};
    qseam_noise noise = {sizeof noise, "x", 0.05, 0, 1};
    qseam_batch batch = all_shots();
    assert_ok(qseam_team_new(MPI_COMM_WORLD, &team, error));
    assert_ok(qseam_code_build(&source, 5, &code, error));
    assert_ok(qseam_sample(code, &noise, QSEAM_X_ERRORS, 0, &batch, error));
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_rank_alone_may_ask_for_corrections),
        cmocka_unit_test(one_rank_alone_may_ask_for_a_report_and_stored_flips),
        cmocka_unit_test(arguments_that_must_match_are_compared),
        cmocka_unit_test(one_rank_may_stop_a_batch),
        cmocka_unit_test(running_out_of_communicators_is_an_error)};
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    qseam_code_free(code);
    qseam_team_free(team);
    MPI_Finalize();
    return failures;
}
