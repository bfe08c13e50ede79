#include "api/handles.h"
#include "cli/flags.h"
#include "cli/outputs.h"
#include "cli/progress.h"
#include "job/draw_job.h"

static const qs_flag flags[] = {
    {"CODE", NULL, QS_INPUT, .help = "a code file"},
    {"SHOTS", NULL, QS_INPUT, .help = "a shots file, sampled with --flips if errors are to show"},
    {"--output", "FILE", QS_OUTPUT, .alias = "-o", .required = true,
     .help = "the SVG file to write, or - for standard output"},
    {"--shot", "N", QS_WHOLE, .most = 1e15, .fallback = "0", .help = "the shot's number"},
    {"--patch", "N", QS_WHOLE, .most = QS_SCAFFOLD_LIMIT, .fallback = "0",
     .help = "the number of the patch's check in the scaffold"},
    {"--plane", "NAME", QS_TEXT,
     .help = "in place of that check's plane, any of a layer code, such as q5, x0 or z2"},
    {"--noise", NULL, QS_CHOICE, .choices = qs_pauli_names,
     .help = "the type of error, if the file has both"},
    {0}};

static qseam_status run(const qs_call *call, qseam_error *error) {
    const char *path = qs_text(call, "--output");
    QS_TRY(qs_require_svg(call, error));
    if (qs_given(call, "--plane") && qs_given(call, "--patch"))
        return QS_BAD_INPUT(error, "give --patch or --plane, and not both");
    const qseam_code *code = NULL;
    QS_TRY(qs_code_of(call, &code, error));
    qs_drawn_patch subject = {qs_text(call, "SHOTS"), qs_whole(call, "--shot"),
                              qs_given(call, "--noise") ? qs_choice(call, "--noise") : QS_PAULIS,
                              (uint32_t)qs_whole(call, "--patch"), qs_text(call, "--plane")};
    qs_warnings warnings = {.arena = call->arena};
    qseam_status status = qs_draw_job(&code->code, subject, path, &warnings, error);
    qs_print_warnings(&warnings);
    return status;
}

const qs_command qs_draw_command = {
    .name = "draw",
    .summary = "draw how one patch or plane of one shot is decoded",
    .details =
        "Runs the staged decoder on one shot, and draws a patch's squares, seams and\n"
        "T-regions with their errors, lit checks, grown clusters and correction. Squares\n"
        "that cannot lie flat together go on separate sheets, where a seam keeps its name.\n\n"
        "Of a layer code it draws one plane, with the global decoder's correction. That\n"
        "assumes the file's error rate, or else 5%.",
    .examples = "qseam draw code.h5 shots.h5 --shot 3 --patch 1 -o patch.svg",
    .flag_lists = {flags},
    .run = run};
