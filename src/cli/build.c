#include "api/handles.h"
#include "cli/facts.h"
#include "cli/flags.h"
#include "code/spec/spec.h"
#include "store/code_file.h"

static const qs_flag flags[] = {
    QS_GEOMETRY_FLAG,
    {"-L", "L", QS_WHOLE, .least = 1, .most = QS_MAX_L,
     .help =
         "the side of each square of a subdivided code, which is odd; 1 gives the scaffold itself"},
    {"--spacing", "S", QS_WHOLE, .least = 1, .most = INT32_MAX, .fallback = "1",
     .help = "the distance between the planes of a layer code"},
    {"--output", "FILE", QS_OUTPUT, .alias = "-o", .required = true,
     .help = "the code file to write"},
    {"--json", NULL, QS_SWITCH, .help = "describe the code in JSON"},
    {0}};

static qseam_status run(const qs_call *call, qseam_error *error) {
    qseam_source source = qs_source_of(call);
    qseam_code *code = NULL;
    qs_family family = QS_SUBDIVIDED;
    QS_TRY(qs_family_of(call, &family, error));
    int64_t size = (int64_t)qs_whole(call, qs_geometry_of(family)->size_flag);
    QS_TRY(qseam_code_build_as(&source, qs_geometry_names[family], size, &code, error));
    qseam_status status =
        qs_code_overwrite(&code->code, code->origin, qs_text(call, "--output"), error);
    if (status == QSEAM_OK)
        status = qs_print_code(code, NULL, qs_given(call, "--json"), error);
    qseam_code_free(code);
    return status;
}

const qs_command qs_build_command = {
    .name = "build",
    .summary = "make a code in three dimensions from a CSS code, and save it",
    .details = "Fills each square of a CSS code, the scaffold, with L x L surface code, or\n"
               "makes its layer code. The file holds only the scaffold, its logicals and its\n"
               "squares, so any size builds at once.\n"
               "Matrix files are recognised by their content. The SPECs are listed below.",
    .appendix = qs_spec_help,
    .examples = "qseam build --scaffold gross -L 9 -o code.h5\n"
                "qseam build --hx hx.mtx --hz hz.mtx -L 31 -o mine.h5\n"
                "qseam build --scaffold toric:3 --geometry layers --spacing 2 -o layers.h5",
    .flag_lists = {qs_source_flags, flags},
    .run = run};
