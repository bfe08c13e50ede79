#include "cli/flags.h"

#include <inttypes.h>
#include <stdio.h>

static const qs_flag flags[] = {
    {"CODE", NULL, QS_INPUT, .help = "a code file"},
    {"--p", "P", QS_REAL, .required = true, .most = 1, .help = "the error rate of each qubit"},
    {"--shots", "N", QS_WHOLE, .required = true, .most = 1e15, .help = "how many shots to sample"},
    {"--output", "FILE", QS_OUTPUT, .alias = "-o", .required = true,
     .help = "the shots file to write"},
    {"--flips", NULL, QS_SWITCH, .help = "also store the errors themselves"},
    {0}};

static qseam_status run(const qs_call *call, qseam_error *error) {
    const qseam_code *code = NULL;
    qseam_job job;
    QS_TRY(qs_code_of(call, &code, error));
    QS_TRY(qs_job_of(call, &job, error));
    job.flips = qs_given(call, "--flips");
    qseam_noise noise = qs_noise_of(call);
    noise.p = qs_real(call, "--p");
    noise.cycles = qs_whole(call, "--cycles");
    if (!noise.cycles)
        qs_say_ignored(call, &job, "--q", "this run", "--cycles");
    uint64_t shots = qs_whole(call, "--shots");
    const char *path = qs_text(call, "--output");
    QS_TRY(qseam_sample_file(code, &noise, shots, path, &job, call->team, error));
    if (call->ranks->rank == 0)
        printf("wrote %" PRIu64 " shots of %" PRIu64 " qubits to %s\n", shots,
               qseam_code_count(code, QSEAM_QUBITS), path);
    return QSEAM_OK;
}

const qs_command qs_sample_command = {
    .name = "sample",
    .summary = "sample errors and save their syndromes",
    .details = "Puts independent noise on every qubit, and saves each shot's syndrome and the\n"
               "logicals that it flips. The file is the same for any number of ranks.\n\n"
               "With --cycles T a shot has T + 1 layers, and the qubits get fresh noise before\n"
               "each. The file then holds detectors: each outcome XOR the one before it.",
    .examples = "qseam sample code.h5 --p 0.03 --shots 1000 -o shots.h5\n"
                "qseam sample code.h5 --p 0.01 --cycles 20 --shots 100 -o cycles.h5\n"
                "mpirun -n 2 qseam sample code.h5 --p 0.03 --noise depolarizing --erasure 0.1 "
                "--shots 1000 --seed 7 -o mixed.h5",
    .groups = {flags, qs_noise_flags, qs_job_flags},
    .collective = true,
    .run = run};
