#include "api/handles.h"
#include "base/clock.h"
#include "cli/flags.h"
#include "formats/dem/dem.h"

#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>

static const qs_flag flags[] = {
    {"CODE", NULL, QS_INPUT, .help = "a code file, or a Stim detector error model"},
    {"SHOTS", NULL, QS_INPUT, .help = "an HDF5 file of syndromes, detectors or measurements"},
    {"--output", "FILE", QS_OUTPUT, .alias = "-o", .required = true,
     .help = "the result file to write"},
    {"--corrections", NULL, QS_SWITCH, .help = "also store each shot's correction"},
    {"--confidence", NULL, QS_SWITCH,
     .help = "also store a number for each shot that is larger when global is surer"},
    {"--weights", NULL, QS_SWITCH,
     .help = "also store the weight of each of global's corrections: the sum of ln((1 - p)/p) over "
             "its errors"},
    {"--verify", NULL, QS_SWITCH,
     .help = "check each correction against its syndrome and prediction"},
    {"--list-failures", NULL, QS_SWITCH,
     .help = "also print the numbers of the shots that failed, for `explain`"},
    {"--json", NULL, QS_SWITCH, .help = "print counts, times, traffic and memory in JSON"},
    {0}};

static const qs_flag file_flags[] = {
    {"--resume", NULL, QS_SWITCH, .help = "continue from the last checkpoint, if there is one"},
    {"--checkpoint", "SECONDS", QS_REAL, .most = 1e9, .fallback = "60",
     .help = "the time between checkpoints"},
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

static void print_failed_shots(const json_t *numbers) {
    if (!numbers)
        return;
    fputs(json_array_size(numbers) ? "  in shots " : "  in no shot", stdout);
    for (size_t i = 0; i < json_array_size(numbers); i++)
        printf(" %lld", json_integer_value(json_array_get(numbers, i)));
    putchar('\n');
}

static void print_options(const json_t *report, bool of_cycles) {
    QS_EACH_OPTION (option) {
        const json_t *value = json_object_get(report, qs_option_name(option));
        const char *word = json_string_value(value);
        if (option == QS_OPTION(kind) || option->of_noise || option->is_resource ||
            (option->scope == QS_FOR_LAYERS) != of_cycles)
            continue;
        if (json_is_number(value))
            printf(" %s %.15g", option->flag.name, json_number_value(value));
        else if (word && !(option->first_is_unsaid && strcmp(word, option->flag.choices[0]) == 0))
            printf(" %s %s", option->flag.name, word);
    }
}

static void print_decoder(const json_t *report) {
    printf("decoder     %s, with", text_at(report, "decoder"));
    print_options(report, false);
    print_options(report, true);
    if (json_is_true(json_object_get(report, "priors")))
        printf(", using the file's priors");
    else if (json_is_number(json_object_get(report, "p")))
        printf(", assuming the rate %.3g", number(report, "p"));
    if (json_is_true(json_object_get(report, "joint")))
        printf(", X and Z jointly");
    putchar('\n');
    if (text_at(report, "circuit"))
        printf("cycles      %.0f, of the circuit %s\n", number(report, "cycles"),
               text_at(report, "circuit"));
    else if (number(report, "cycles") > 0)
        printf("cycles      %.0f, assuming wrong outcomes at the rate %.3g\n",
               number(report, "cycles"), number(report, "q"));
}

static void print_summary(const json_t *report, const char *faults) {
    const json_t *x = json_object_get(report, "x_errors"), *z = json_object_get(report, "z_errors");
    const json_t *seconds = json_object_get(report, "seconds");
    double shots = number(report, "shots"), layers = 1 + number(report, "cycles");
    double decoded =
        shots - number(report, "resumed_at") - number(report, "resumed_layers") / layers;
    printf("shots       %.0f\n", shots);
    print_failures("failures", report, shots);
    if (x && z) {
        print_failures("  X errors", x, shots);
        print_failures("  Z errors", z, shots);
    }
    print_failed_shots(json_object_get(report, "failed_shots"));
    printf("gave up     %.0f\nimpossible  %.0f\n", number(report, "gave_up"),
           number(report, "impossible"));
    printf("ranks       %.0f, %.0f a shot\n", number(report, "ranks"),
           number(report, "ranks_per_shot"));
    printf("seconds     %.3g decoding, %.3g in all\n", number(seconds, "decode"),
           number(seconds, "total"));
    if (decoded > 0) {
        double rate = decoded / number(seconds, "decode");
        printf("speed       %.6g shots a second, %.3g %s a second\n", rate,
               rate * number(report, "qubits") * layers, faults);
    }
    if (json_is_true(json_object_get(report, "verified")))
        puts("verified    each solved shot's correction has its syndrome and prediction");
    print_decoder(report);
}

static qseam_status job_of(const qs_call *call, qseam_job *job, qseam_error *error) {
    QS_TRY(qs_job_of(call, job, error));
    job->flips = qs_given(call, "--corrections");
    job->confidence = qs_given(call, "--confidence");
    job->weights = qs_given(call, "--weights");
    job->verify = qs_given(call, "--verify");
    job->resume = qs_given(call, "--resume");
    job->checkpoint_seconds = qs_real(call, "--checkpoint");
    job->list_failures = qs_given(call, "--list-failures");
    qs_read_dataset_flags(call, job);
    return QSEAM_OK;
}

static qseam_status run(const qs_call *call, qseam_error *error) {
    const qseam_code *code = NULL;
    const qseam_model *model = NULL;
    const char *shots = qs_text(call, "SHOTS"), *result = qs_text(call, "--output");
    double start = qs_now();
    qseam_job job;
    qseam_method method;
    QS_TRY(qs_method_of(call, &method, error));
    QS_TRY(job_of(call, &job, error));
    bool is_model = qs_team_any(call->ranks, qs_is_dem_file(qs_text(call, "CODE")));
    QS_TRY(is_model ? qs_model_of(call, qs_text(call, "CODE"), &model, error)
                    : qs_code_of(call, &code, error));

    job.seconds_before = qs_now() - start;
    char *text = NULL;
    QS_TRY(
        is_model
            ? qseam_model_decode_file(model, &method, shots, result, &job, call->team, &text, error)
            : qseam_decode_file(code, &method, shots, result, &job, call->team, &text, error));
    json_auto_t *report = json_loads(text, 0, NULL);
    if (call->ranks->rank == 0 && (qs_given(call, "--json") || !report))
        puts(text);
    else if (call->ranks->rank == 0)
        print_summary(report, is_model ? "errors" : "qubits");
    free(text);
    return QSEAM_OK;
}

const qs_command qs_decode_command = {
    .name = "decode",
    .summary = "decode syndromes into predictions and corrections",
    .details = "Decodes each type of error that the shots file holds, with any erasures and\n"
               "priors. The result is the same for any ranks, threads, batch and processor.\n\n"
               "Work goes to FILE.partial, which takes the output's name once it is whole.\n"
               "SIGTERM, SIGUSR1 and Ctrl-C save a checkpoint and stop with status 1.",
    .examples = "qseam decode code.h5 shots.h5 -o result.h5\n"
                "mpirun -n 2 qseam decode code.h5 shots.h5 -o result.h5 --decoder global "
                "--corrections --ranks-per-shot 2 --json",
    .flag_lists = {flags, qs_method_flags, qs_job_flags, file_flags, qs_dataset_flags},
    .collective = true,
    .run = run};
