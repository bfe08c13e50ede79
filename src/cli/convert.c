#include "api/handles.h"
#include "base/choice.h"
#include "cli/flags.h"
#include "cli/progress.h"
#include "formats/dem/dem.h"
#include "formats/stim/fields.h"

#include <inttypes.h>

/* In the order of qs_content. */
static const char *const contents[] = {"syndromes", "observables",  "flips",
                                       "erasures",  "predictions",  "corrections",
                                       "detectors", "measurements", NULL};

#define FORMATS "01|b8|r8|hits|dets|ptb64"

static const qs_flag flags[] = {
    {"CODE", NULL, QS_INPUT,
     .help = "a code file or a Stim detector error model, which gives the width of a shot"},
    {"INPUT", NULL, QS_INPUT, .help = "the file to read; with --from, - is standard input"},
    {"--output", "FILE", QS_OUTPUT, .alias = "-o", .required = true,
     .help = "the file to write; with --to, - is standard output"},
    {"--from", FORMATS, QS_TEXT, .help = "read this format of Stim's, and write HDF5"},
    {"--to", FORMATS, QS_TEXT, .help = "read HDF5, and write this format of Stim's"},
    {"--what", NULL, QS_CHOICE, .choices = contents,
     .help = "what the rows are; with cycles or a model, syndromes means detectors"},
    {"--noise", NULL, QS_CHOICE, .choices = qs_channel_names,
     .help = "the types of error, in the order of `export --what dem`"},
    {"--cycles", "T", QS_WHOLE, .most = QS_MAX_CYCLES,
     .help = "with --from, each shot has T + 1 layers, one after another"},
    {"--circuit", "RATES", QS_TEXT,
     .help =
         "the shots are those of the circuit that `export` writes with these rates and --noise"},
    {"--appended", NULL, QS_SWITCH,
     .help = "in Stim's file each shot is followed by its observables"},
    {"--observables", "FILE", QS_INPUT, .help = "with --from, a file of the true observables"},
    {"--observables-format", "FORMAT", QS_TEXT, .help = "its format, if not that of --from"},
    {"--dataset", "PATH", QS_TEXT, .help = "with --to, the dataset, if it is not the usual one"},
    {"--layout", NULL, QS_CHOICE, .choices = qs_layout_names,
     .help = "with --to, whether it holds bit rows, or a number for each bit"},
    {0}};

static qseam_status validate_flags(const qs_call *call, qseam_error *error) {
    static const char *const needs[][2] = {{"--observables", "--from"},
                                           {"--observables-format", "--observables"},
                                           {"--cycles", "--from"},
                                           {"--dataset", "--to"},
                                           {"--layout", "--to"}};
    if (qs_given(call, "--from") == qs_given(call, "--to"))
        return QS_BAD_INPUT(error, "give either --from or --to, with one of " FORMATS);
    for (size_t i = 0; i < QS_COUNT(needs); i++)
        if (qs_given(call, needs[i][0]) && !qs_given(call, needs[i][1]))
            return QS_BAD_INPUT(error, "%s needs %s", needs[i][0], needs[i][1]);
    int truths = qs_given(call, "--appended") + qs_given(call, "--observables");
    if (truths > qs_is_over_checks(qs_choice(call, "--what")))
        return QS_BAD_INPUT(error, "only syndromes take observables, by either --appended or "
                                   "--observables; detectors and measurements count as syndromes");
    return QSEAM_OK;
}

static qseam_status choose_format(const qs_call *call, const char *flag, qs_stim_format *format,
                                  qseam_error *error) {
    if (!qs_given(call, flag))
        return QSEAM_OK;
    return qs_choose("format", qs_stim_format_names, qs_text(call, flag), format, error);
}

static qseam_status describe(const qs_call *call, qs_conversion *job, qseam_error *error) {
    *job = (qs_conversion){.content = qs_choice(call, "--what"),
                           .channel = qs_choice(call, "--noise"),
                           .input = qs_text(call, "INPUT"),
                           .output = qs_text(call, "--output"),
                           .appended = qs_given(call, "--appended"),
                           .observables = qs_text(call, "--observables"),
                           .dataset = qs_text(call, "--dataset"),
                           .layout = qs_choice(call, "--layout")};
    QS_TRY(validate_flags(call, error));
    QS_TRY(choose_format(call, "--from", &job->format, error));
    QS_TRY(choose_format(call, "--to", &job->format, error));
    job->observables_format = job->format;
    return choose_format(call, "--observables-format", &job->observables_format, error);
}

static qseam_status fit_to_model(const qs_call *call, qs_conversion *job, qseam_error *error) {
    const char *const for_codes[] = {"--noise", "--cycles", "--circuit"};
    const char *path = qs_text(call, "CODE");
    const qseam_model *model = NULL;
    for (size_t i = 0; i < QS_COUNT(for_codes); i++)
        if (qs_given(call, for_codes[i]))
            return QS_BAD_INPUT(error,
                                "%s is for codes; a model's shot is one row over all its "
                                "detectors",
                                for_codes[i]);
    if (job->content == QS_MEASUREMENTS)
        return QS_BAD_INPUT(error, "a model knows only detectors; `stim m2d` makes those from a "
                                   "circuit's measurements");
    if (strcmp(path, "-") == 0 &&
        (strcmp(job->input, "-") == 0 || (job->observables && strcmp(job->observables, "-") == 0)))
        return QS_BAD_INPUT(error, "the model and its shots cannot both be standard input");
    QS_TRY(qs_model_of(call, path, &model, error));
    job->subject = qs_subject_of_model(&model->model);
    job->content = job->content == QS_SYNDROMES ? QS_DETECTORS : job->content;
    return QSEAM_OK;
}

static qseam_status fit_to_code(const qs_call *call, qs_conversion *job, qseam_error *error) {
    const qseam_code *code = NULL;
    uint64_t cycles = qs_whole(call, "--cycles");
    const char *circuit = qs_text(call, "--circuit");
    if ((cycles || circuit) && job->content == QS_SYNDROMES)
        job->content = QS_DETECTORS;
    bool needs_layers = job->content == QS_DETECTORS || job->content == QS_MEASUREMENTS;
    if (needs_layers && qs_given(call, "--from") && !qs_given(call, "--cycles"))
        return QS_BAD_INPUT(error,
                            "--what %s needs --cycles, as Stim's formats do not say how many "
                            "layers a shot has",
                            contents[job->content]);
    if (cycles && !qs_may_have_layers(job->content))
        return QS_BAD_INPUT(error, "%s are summed over the layers, so they take no --cycles",
                            contents[job->content]);
    if (job->dataset && qs_converts_type(job, QS_X_ERRORS) && qs_converts_type(job, QS_Z_ERRORS))
        return QS_BAD_INPUT(error, "--dataset holds one type of error; give --noise x or z");
    job->layers = cycles || needs_layers ? cycles + 1 : 0;
    QS_TRY(qs_code_of(call, &code, error));
    job->subject.code = &code->code;
    qs_pauli kept = QS_X_ERRORS;
    if (!circuit)
        return QSEAM_OK;
    if (job->content == QS_MEASUREMENTS || job->content == QS_ERASURES ||
        (job->dataset && needs_layers))
        return QS_BAD_INPUT(error,
                            "a circuit's shots are detectors of both types of error, in their "
                            "usual datasets; `stim m2d` makes those from measurements");
    QS_TRY(qs_kept_by_circuit(job->channel, &kept, error));
    return qs_add_circuit(call->arena, circuit, kept, 0, &job->subject, error);
}

static qseam_status run(const qs_call *call, qseam_error *error) {
    qs_conversion job;
    QS_TRY(describe(call, &job, error));
    QS_TRY((qs_is_dem_file(qs_text(call, "CODE")) ? fit_to_model : fit_to_code)(call, &job, error));
    qs_warnings warnings = {.arena = call->arena};
    if (qs_given(call, "--from")) {
        uint64_t shots = 0;
        QS_TRY(qs_convert_from_stim(&job, &shots, &warnings, error));
        qs_print_warnings(&warnings);
        printf("wrote %" PRIu64 " shots to %s\n", shots, job.output);
        return QSEAM_OK;
    }
    QS_TRY(qs_convert_to_stim(&job, &warnings, error));
    qs_print_warnings(&warnings);
    return QSEAM_OK;
}

const qs_command qs_convert_command = {
    .name = "convert",
    .summary = "move shots between HDF5 and Stim's formats",
    .details = "Streams syndromes, observables, predictions or other bit rows to or from Stim's\n"
               "formats. Predictions and corrections belong in a result file, and the rest in a\n"
               "shots file. `export --what dem` writes the error model that Stim samples.\n\n"
               "In Stim's formats a shot's layers follow each other, and with both types of\n"
               "error each layer has the X errors' bits first.",
    .examples = "qseam convert code.h5 shots.h5 --to b8 --appended -o shots.b8\n"
                "qseam convert code.h5 shots.b8 --from b8 --appended -o again.h5\n"
                "qseam convert code.h5 cycles.h5 --to dets -o cycles.dets\n"
                "qseam convert code.h5 cycles.dets --from dets --cycles 20 -o layered.h5\n"
                "qseam convert code.h5 result.h5 --what predictions --to 01 -o predictions.01",
    .flag_lists = {flags},
    .run = run};
