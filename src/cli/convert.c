#include "formats/stim/convert.h"
#include "api/handles.h"
#include "base/choice.h"
#include "cli/flags.h"
#include "cli/progress.h"
#include "store/other_code.h"
#include "store/shots_file.h"
#include "store/storage.h"

#include <inttypes.h>

/* In the order of qs_content. */
static const char *const contents[] = {"syndromes",   "observables", "flips", "erasures",
                                       "predictions", "corrections", NULL};

#define FORMATS "01|b8|r8|hits|dets|ptb64"

static const qs_flag flags[] = {
    {"CODE", NULL, QS_INPUT, .help = "a code file, which gives the width of a shot"},
    {"INPUT", NULL, QS_INPUT, .help = "the file to read; with --from, - is standard input"},
    {"--output", "FILE", QS_OUTPUT, .alias = "-o", .required = true,
     .help = "the file to write; with --to, - is standard output"},
    {"--from", FORMATS, QS_TEXT, .help = "read this format of Stim's, and write HDF5"},
    {"--to", FORMATS, QS_TEXT, .help = "read HDF5, and write this format of Stim's"},
    {"--what", NULL, QS_CHOICE, .choices = contents, .help = "what the rows are"},
    {"--noise", NULL, QS_CHOICE, .choices = qs_pauli_names, .help = "the type of error"},
    {"--appended", NULL, QS_SWITCH,
     .help = "in Stim's file each syndrome is followed by its observables"},
    {"--observables", "FILE", QS_INPUT, .help = "with --from, a file of the true observables"},
    {"--observables-format", "FORMAT", QS_TEXT, .help = "its format, if not that of --from"},
    {"--dataset", "PATH", QS_TEXT, .help = "with --to, the dataset, if it is not the usual one"},
    {"--layout", NULL, QS_CHOICE, .choices = qs_layout_names,
     .help = "with --to, whether it holds bit rows, or a number for each bit"},
    {0}};

static qseam_status validate_flags(const qs_call *call, qseam_error *error) {
    static const char *const needs[][2] = {{"--observables", "--from"},
                                           {"--observables-format", "--observables"},
                                           {"--dataset", "--to"},
                                           {"--layout", "--to"}};
    if (qs_given(call, "--from") == qs_given(call, "--to"))
        return QS_BAD_INPUT(error, "give either --from or --to, with one of " FORMATS);
    for (size_t i = 0; i < QS_COUNT(needs); i++)
        if (qs_given(call, needs[i][0]) && !qs_given(call, needs[i][1]))
            return QS_BAD_INPUT(error, "%s needs %s", needs[i][0], needs[i][1]);
    int truths = qs_given(call, "--appended") + qs_given(call, "--observables");
    if (truths > (qs_choice(call, "--what") == QS_SYNDROMES))
        return QS_BAD_INPUT(error, "only syndromes take observables, by either --appended or "
                                   "--observables");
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
                           .pauli = qs_choice(call, "--noise"),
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

/* Warns of what was never written, and keeps the output off the files that hold the rest. */
static qseam_status inspect_dataset(const qs_conversion *job, const qs_h5 *file, const char *path,
                                    qs_warnings *warnings, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_h5_dataset data;
    QS_TRY(qs_h5_open_dataset(&scratch, file, path, &data, error));
    for (size_t i = 0; i < data.storage.file_count; i++)
        QS_TRY(qs_output_spares(job->output, data.storage.files[i], error));
    qs_warn_unwritten(warnings, file, path, &data, true);
    return qs_arena_status(warnings->arena, error);
}

static qseam_status inspect_input(const qs_conversion *job, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_h5 file;
    qs_warnings warnings = {.arena = &scratch};
    QS_TRY(qs_h5_open(&scratch, job->input, &file, error));
    QS_TRY(qs_expect_code(&file, qs_is_result(job->content) ? QS_RESULT_FORMAT : QS_SHOTS_FORMAT,
                          job->code, error));
    const char *path = job->dataset;
    if (!path && job->content == QS_SYNDROMES)
        path = qs_shots_usual_path(&file, job->pauli);
    path = path ? path : qs_content_path(job->content, job->pauli);
    const char *truth = qs_path_beside(&scratch, path, "observables");
    QS_TRY(qs_arena_status(&scratch, error));
    QS_TRY(inspect_dataset(job, &file, path, &warnings, error));
    if (job->appended)
        QS_TRY(inspect_dataset(job, &file, truth, &warnings, error));
    qs_print_warnings(&warnings);
    return QSEAM_OK;
}

static qseam_status run(const qs_call *call, qseam_error *error) {
    const qseam_code *code = NULL;
    qs_conversion job;
    uint64_t shots = 0, unsolved = 0;
    QS_TRY(describe(call, &job, error));
    QS_TRY(qs_code_of(call, &code, error));
    job.code = &code->code;
    if (qs_given(call, "--from")) {
        QS_TRY(qs_convert_from_stim(&job, &shots, error));
        printf("wrote %" PRIu64 " shots to %s\n", shots, job.output);
        return QSEAM_OK;
    }
    QS_TRY(inspect_input(&job, error));
    QS_TRY(qs_convert_to_stim(&job, &unsolved, error));
    if (unsolved > 0)
        fprintf(stderr,
                "qseam: warning: decoding left %" PRIu64 " of the shots unsolved, which Stim's "
                "formats cannot show\n",
                unsolved);
    return QSEAM_OK;
}

const qs_command qs_convert_command = {
    .name = "convert",
    .summary = "move shots between HDF5 and Stim's formats",
    .details = "Streams syndromes, observables, predictions or other bit rows to or from Stim's\n"
               "formats. Predictions and corrections belong in a result file, and the rest in a\n"
               "shots file. `export --what dem` writes the error model that Stim samples.",
    .examples = "qseam convert code.h5 shots.h5 --to b8 --appended -o shots.b8\n"
                "qseam convert code.h5 shots.b8 --from b8 --appended -o again.h5\n"
                "qseam convert code.h5 result.h5 --what predictions --to 01 -o predictions.01",
    .groups = {flags},
    .run = run};
