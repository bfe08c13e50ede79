/* The library under a host whose ranks give different arguments, and whose MPI returns errors.
 * cli/test_launch.py runs it on two ranks, in an empty folder. */
#include "qseam/mpi.h"
#include "tests/support/experiment.h"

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

/* Gives every MPI the fault of MPICH 4.0, whose minimum takes unsigned numbers for signed ones. */
int MPI_Allreduce(const void *from, void *to, int count, MPI_Datatype type, MPI_Op operation,
                  MPI_Comm communicator) {
    bool as_signed = type == MPI_UINT64_T && operation == MPI_MIN;
    return PMPI_Allreduce(from, to, count, as_signed ? MPI_INT64_T : type, operation, communicator);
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
    assert_true(rank != 0 || (report && strstr(report, "\"ranks\": 2")));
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

TEST(ranks_of_the_global_decoder_may_differ_in_threads_and_instruction_set) {
    enum { SOME = 100 };
    uint8_t predictions[2][SOME];
    qseam_method method = QSEAM_METHOD_DEFAULTS;
    method.decoder = "global";
    method.p = 0.05;
    method.threads = 1 + (uint64_t)rank;
    method.isa = rank ? NULL : "portable";
    for (unsigned split = 0; split < 2; split++) {
        qseam_decoder *decoder = NULL;
        qseam_batch batch = all_shots();
        batch.shots = SOME;
        batch.logicals = predictions[split];
        assert_ok(
            qseam_decoder_new(code, QSEAM_X_ERRORS, &method, split ? team : NULL, &decoder, error));
        assert_ok(qseam_decode(decoder, &batch, error));
        qseam_decoder_free(decoder);
    }
    assert_memory_equal(predictions[0], predictions[1], SOME);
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

TEST(split_shots_streams_and_files_give_what_one_rank_does) {
    qs_random random = test_random();
    qseam_job job = QSEAM_JOB_DEFAULTS;
    for (unsigned trial = 0; trial < 16; trial++) {
        QS_SCRATCH(arena);
        experiment e = random_experiment(&arena, &random);
        batches expected = decode_whole(&e, public_decoder(&e, NULL));
        qseam_decoder *decoder = public_decoder(&e, team);
        assert_same_outputs(&e, decode_whole(&e, decoder), expected);
        assert_same_outputs(&e, decode_streamed(&e, public_stream(&arena, decoder), &random),
                            expected);
        job.ranks_per_shot = 1 + trial % 2;
        if (!e.inputs.of[0].priors && !e.inputs.of[e.types - 1].priors)
            assert_same_outputs(&e, decode_in_files(&e, &job, team, "in.h5", "out.h5"), expected);
    }
}

TEST(ranks_agree_on_layers_priors_and_outputs) {
    QS_SCRATCH(arena);
    qseam_noise noise = {sizeof noise, "depolarizing", 0.02, 0, 1, 4, -1};
    experiment e = experiment_of(&arena, code, noise, 2);
    qseam_decoder *decoder = public_decoder(&e, team);
    qseam_stream *stream = public_stream(&arena, decoder);
    assert_refused(qseam_stream_push(stream, some_layers(&e, 0, 1 + rank).of, error),
                   "differ in the number of layers");
    batches all = some_layers(&e, 0, e.layers);
    assert_refused((rank ? qseam_stream_push : qseam_stream_finish)(stream, all.of, error),
                   "differ in whether the shots end");
    float priors[8 * QUBIT_BYTES] = {0};
    all.of[1].priors = rank ? priors : NULL;
    assert_refused(qseam_decode(decoder, all.of, error), "differ in the shape of the priors");
    all.of[1].priors = priors;
    priors[449] = 2; /* which only one rank reads */
    assert_refused(qseam_decode(decoder, all.of, error), "column 449 is 2");
    all.of[1].priors = NULL;
    if (rank)
        all.of[1] = (qseam_batch){sizeof(qseam_batch), 2, all.of[1].syndromes, .layers = e.layers};
    assert_ok(qseam_stream_finish(stream, all.of, error));
    if (!rank)
        assert_same_outputs(&e, all, decode_whole(&e, public_decoder(&e, NULL)));
}

TEST(a_split_model_gives_what_one_rank_does) {
    uint64_t rows[900], columns[900];
    double chances[450];
    qseam_matrix checks = {sizeof checks, .count = QS_COUNT(rows), rows, columns};
    assert_ok(qseam_code_matrix(code, "hz", &checks, error));
    for (size_t i = 0; i < QS_COUNT(chances); i++)
        chances[i] = 0.02 + 0.01 * (double)(i % 7);
    qseam_model *model = NULL;
    qseam_decoder *decoder = NULL;
    assert_ok(qseam_model_from_matrices(&checks, chances, NULL, &model, error));
    uint8_t flips[2][50 * QUBIT_BYTES];
    for (int split = 0; split < 2; split++) {
        qseam_batch batch = {sizeof batch, 50, syndromes, .flips = flips[split]};
        assert_ok(qseam_model_decoder_new(model, NULL, split ? team : NULL, &decoder, error));
        assert_ok(qseam_decode(decoder, &batch, error));
        qseam_decoder_free(decoder);
    }
    assert_memory_equal(flips[0], flips[1], sizeof *flips);
    qseam_model_free(model);
    chances[0] = rank ? 0.1 : 0.2;
    assert_ok(qseam_model_from_matrices(&checks, chances, NULL, &model, error));
    assert_refused(qseam_model_decoder_new(model, NULL, team, &decoder, error),
                   "differ in the model");
    qseam_model_free(model);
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
        cmocka_unit_test(ranks_of_the_global_decoder_may_differ_in_threads_and_instruction_set),
        cmocka_unit_test(one_rank_may_stop_a_batch),
        cmocka_unit_test(split_shots_streams_and_files_give_what_one_rank_does),
        cmocka_unit_test(ranks_agree_on_layers_priors_and_outputs),
        cmocka_unit_test(a_split_model_gives_what_one_rank_does),
        cmocka_unit_test(running_out_of_communicators_is_an_error)};
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    qseam_code_free(code);
    qseam_team_free(team);
    MPI_Finalize();
    return failures;
}
