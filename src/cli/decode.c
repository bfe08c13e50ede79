#include "cli/flags.h"
#include "staged/options.h"
#include "store/table.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>

static const qs_flag flags[] = {
    {"CODE", NULL, QS_INPUT, .help = "a code file"},
    {"SHOTS", NULL, QS_INPUT, .help = "an HDF5 file of syndromes"},
    {"--output", "FILE", QS_OUTPUT, .alias = "-o", .required = true,
     .help = "the result file to write"},
    {"--corrections", NULL, QS_SWITCH, .help = "also store each shot's correction"},
    {"--verify", NULL, QS_SWITCH,
     .help = "check each correction against its syndrome and prediction"},
    {"--json", NULL, QS_SWITCH, .help = "print counts, times, traffic and memory in JSON"},
    {"--decoder", NULL, QS_CHOICE, .choices = qs_decoder_names,
     .help = "the paper's decoder, or the slower and more accurate one with a soft pre-pass"},
    {"--p", "P", QS_REAL, .most = 1,
     .help =
         "the error rate that belief assumes, as `sample` takes it; by default the shots file's"},
    {0}};

static const qs_flag file_flags[] = {
    {"--resume", NULL, QS_SWITCH, .help = "continue from the last checkpoint, if there is one"},
    {"--checkpoint", "SECONDS", QS_REAL, .most = 1e9, .fallback = "60",
     .help = "the time between checkpoints"},
    {"--x-syndromes", "PATH", QS_TEXT,
     .help = "the dataset of X errors' syndromes, if it is not /x_errors/syndromes"},
    {"--z-syndromes", "PATH", QS_TEXT, .help = "likewise for Z errors"},
    {"--erasures", "PATH", QS_TEXT,
     .help = "the dataset of erasures, if it is not /erasures or beside the syndromes"},
    {"--layout", NULL, QS_CHOICE, .choices = qs_layout_names,
     .help = "whether datasets hold bit rows, or a number for each bit"},
    {0}};

static double number(const json_t *object, const char *name) {
    return json_number_value(json_object_get(object, name));
}

static const char *text_at(const json_t *object, const char *name) {
    return json_string_value(json_object_get(object, name));
}

static void print_failures(const char *label, const json_t *counts, double shots) {
    double failures = number(counts, "failures");
    if (json_is_number(json_object_get(counts, "failures")))
        printf("%-12s%.0f (rate %.3g)\n", label, failures, shots > 0 ? failures / shots : 0);
    else
        printf("%-12sunknown: the shots have no observables\n", label);
}

static void print_summary(const json_t *report) {
    const json_t *x = json_object_get(report, "x_errors"), *z = json_object_get(report, "z_errors");
    const json_t *seconds = json_object_get(report, "seconds");
    double shots = number(report, "shots"), decoded = shots - number(report, "resumed_at");
    printf("shots       %.0f\n", shots);
    print_failures("failures", report, shots);
    if (x && z) {
        print_failures("  X errors", x, shots);
        print_failures("  Z errors", z, shots);
    }
    printf("gave up     %.0f\nimpossible  %.0f\n", number(report, "gave_up"),
           number(report, "impossible"));
    printf("ranks       %.0f, %.0f a shot\n", number(report, "ranks"),
           number(report, "ranks_per_shot"));
    printf("seconds     %.3g decoding, %.3g in all\n", number(seconds, "decode"),
           number(seconds, "total"));
    if (decoded > 0) {
        double rate = decoded / number(seconds, "decode");
        printf("speed       %.6g shots a second, %.3g qubits a second\n", rate,
               rate * number(report, "qubits"));
    }
    if (json_is_true(json_object_get(report, "verified")))
        puts("verified    each solved shot's correction has its syndrome and prediction");
    printf("decoder     %s, with --patch %s --outer %s", text_at(report, "decoder"),
           text_at(report, "patch"), text_at(report, "outer"));
    if (json_is_number(json_object_get(report, "p")))
        printf(", assuming the rate %.3g", number(report, "p"));
    putchar('\n');
}

static qseam_status run(const qs_call *call, qseam_error *error) {
    const qseam_code *code = NULL;
    qseam_job job;
    QS_TRY(qs_job_of(call, &job, error));
    QS_TRY(qs_code_of(call, &code, error));
    job.flips = qs_given(call, "--corrections");
    job.verify = qs_given(call, "--verify");
    job.resume = qs_given(call, "--resume");
    job.checkpoint_seconds = qs_real(call, "--checkpoint");
    job.x_syndromes = qs_text(call, "--x-syndromes");
    job.z_syndromes = qs_text(call, "--z-syndromes");
    job.erasures = qs_text(call, "--erasures");
    job.layout = qs_text(call, "--layout");
    qseam_method method = qs_method_of(call);
    method.decoder = qs_text(call, "--decoder");
    if (qs_given(call, "--p"))
        method.p = qs_real(call, "--p");
    if (qs_choice(call, "--decoder") == QS_STAGED) {
        qs_say_ignored(call, &job, "--p", method.decoder);
        qs_say_ignored(call, &job, "--rounds", method.decoder);
    }

    char *text = NULL;
    QS_TRY(qseam_decode_file(code, &method, qs_text(call, "SHOTS"), qs_text(call, "--output"), &job,
                             call->team, &text, error));
    json_auto_t *report = json_loads(text, 0, NULL);
    if (call->ranks->rank == 0 && (qs_given(call, "--json") || !report))
        puts(text);
    else if (call->ranks->rank == 0)
        print_summary(report);
    free(text);
    return QSEAM_OK;
}

const qs_command qs_decode_command = {
    .name = "decode",
    .summary = "decode syndromes into predictions and corrections",
    .details = "Decodes each type of error that the shots file holds, with its erasures if it\n"
               "has any. The result is the same for any ranks, threads, batch and processor.\n\n"
               "Work goes to FILE.partial, which takes the output's name once it is whole.\n"
               "SIGTERM, SIGUSR1 and Ctrl-C save a checkpoint and stop with status 1.",
    .examples = "qseam decode code.h5 shots.h5 -o result.h5\n"
                "mpirun -n 2 qseam decode code.h5 shots.h5 -o result.h5 --decoder belief "
                "--corrections --ranks-per-shot 2 --json",
    .groups = {flags, qs_method_flags, qs_job_flags, file_flags},
    .collective = true,
    .run = run};
