#include "cli/flags.h"
#include "formats/dem/dem.h"

#include <inttypes.h>
#include <stdio.h>

static const qs_flag flags[] = {
    {"CODE", NULL, QS_INPUT, .help = "a code file, or a Stim detector error model"},
    {"--p", "P", QS_REAL, .most = 1,
     .help =
         "the error rate of each qubit, or of a circuit; a code needs it, and a model has its own"},
    {"--shots", "N", QS_WHOLE, .required = true, .most = 1e15, .help = "how many shots to sample"},
    {"--output", "FILE", QS_OUTPUT, .alias = "-o", .required = true,
     .help = "the shots file to write"},
    {"--flips", NULL, QS_SWITCH, .help = "also store the errors themselves"},
    {"--resume", NULL, QS_SWITCH, .help = "continue from the last checkpoint, if there is one"},
    {"--checkpoint", "SECONDS", QS_REAL, .most = 1e9, .fallback = "60",
     .help = "the time between checkpoints"},
    {0}};

static qseam_status sample_code(const qs_call *call, const qseam_job *job, qs_index *size,
                                qseam_error *error) {
    const qseam_code *code = NULL;
    if (!qs_given(call, "--p"))
        return QS_BAD_INPUT(error, "a code's noise needs --p; see qseam sample --help");
    QS_TRY(qs_code_of(call, &code, error));
    qseam_noise noise = qs_noise_of(call);
    noise.p = qs_real(call, "--p");
    noise.cycles = qs_whole(call, "--cycles");
    if (noise.circuit && !qs_given(call, "--cycles"))
        return QS_BAD_INPUT(error, "a circuit needs --cycles, the number of times that it "
                                   "measures the checks");
    if (!noise.cycles)
        qs_say_ignored(call, job, "--q", "this run", "--cycles");
    *size = qseam_code_count(code, QSEAM_QUBITS);
    return qseam_sample_file(code, &noise, qs_whole(call, "--shots"), qs_text(call, "--output"),
                             job, call->team, error);
}

static qseam_status sample_model(const qs_call *call, const qseam_job *job, qs_index *size,
                                 qseam_error *error) {
    const qseam_model *model = NULL;
    QS_TRY(qs_refuse_noise_of_model(call, error));
    QS_TRY(qs_model_of(call, qs_text(call, "CODE"), &model, error));
    *size = qseam_model_count(model, QSEAM_DETECTORS);
    return qseam_model_sample_file(model, qs_whole(call, "--seed"), qs_whole(call, "--shots"),
                                   qs_text(call, "--output"), job, call->team, error);
}

static qseam_status run(const qs_call *call, qseam_error *error) {
    qseam_job job;
    qs_index size = 0;
    QS_TRY(qs_job_of(call, &job, error));
    job.flips = qs_given(call, "--flips");
    job.resume = qs_given(call, "--resume");
    job.checkpoint_seconds = qs_real(call, "--checkpoint");
    bool is_model = qs_team_any(call->ranks, qs_is_dem_file(qs_text(call, "CODE")));
    QS_TRY((is_model ? sample_model : sample_code)(call, &job, &size, error));
    if (call->ranks->rank == 0)
        printf("wrote %" PRIu64 " shots of %" PRIu64 " %s to %s\n", qs_whole(call, "--shots"), size,
               is_model ? "detectors" : "qubits", qs_text(call, "--output"));
    return QSEAM_OK;
}

const qs_command qs_sample_command = {
    .name = "sample",
    .summary = "sample errors and save their syndromes",
    .details = "Puts independent noise on every qubit, and saves each shot's syndrome and the\n"
               "logicals that it flips. The file is the same for any number of ranks.\n\n"
               "With --cycles T a shot has T + 1 layers, and the qubits get fresh noise before\n"
               "each. The file then holds detectors: each outcome XOR the one before it.\n"
               "With --circuit the cycles are those of the circuit that `export` writes.\n\n"
               "A model's errors happen independently, each with its own chance.",
    .examples =
        "qseam sample code.h5 --p 0.03 --shots 1000 -o shots.h5\n"
        "qseam sample code.h5 --p 0.01 --cycles 20 --shots 100 -o cycles.h5\n"
        "qseam sample code.h5 --circuit si1000 --p 0.001 --cycles 5 --shots 100 -o gates.h5\n"
        "mpirun -n 2 qseam sample code.h5 --p 0.03 --noise depolarizing --erasure 0.1 "
        "--shots 1000 --seed 7 -o mixed.h5",
    .flag_lists = {flags, qs_noise_flags, qs_job_flags},
    .collective = true,
    .run = run};
