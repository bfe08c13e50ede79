#include "api/handles.h"
#include "cli/facts.h"
#include "cli/flags.h"
#include "code/spec/spec.h"
#include "store/code_file.h"

static const qs_flag flags[] = {
    {"-L", "L", QS_WHOLE, .required = true, .least = 1, .most = QS_MAX_L,
     .help = "the side of each square, which is odd; 1 gives the scaffold itself"},
    {"--output", "FILE", QS_OUTPUT, .alias = "-o", .required = true,
     .help = "the code file to write"},
    {"--json", NULL, QS_SWITCH, .help = "describe the code in JSON"},
    {0}};

static qseam_status run(const qs_call *call, qseam_error *error) {
    qseam_source source = qs_source_of(call);
    qseam_code *code = NULL;
    QS_TRY(qseam_code_build(&source, (int64_t)qs_whole(call, "-L"), &code, error));
    qseam_status status =
        qs_code_overwrite(&code->code, code->origin, qs_text(call, "--output"), error);
    if (status == QSEAM_OK)
        status = qs_print_code(code, NULL, qs_given(call, "--json"), error);
    qseam_code_free(code);
    return status;
}

const qs_command qs_build_command = {
    .name = "build",
    .summary = "subdivide a CSS code and save it",
    .details = "Fills each square of a CSS code, the scaffold, with L x L surface code. The file\n"
               "holds only the scaffold, its logicals and its squares, so any L builds at once.\n"
               "Matrix files are recognised by their content. The SPECs are listed below.",
    .appendix = qs_spec_help,
    .examples = "qseam build --scaffold gross -L 9 -o code.h5\n"
                "qseam build --hx hx.mtx --hz hz.mtx -L 31 -o mine.h5",
    .groups = {qs_source_flags, flags},
    .run = run};
