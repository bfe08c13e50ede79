#include "formats/export/export.h"
#include "api/handles.h"
#include "cli/flags.h"

#include <string.h>
#include <strings.h>

enum { HX, HZ, LX, LZ, DEM };
static const char *const subjects[] = {"hx", "hz", "lx", "lz", "dem", NULL};
static const char *const formats[] = {"mtx", "alist", "npz", NULL};

static const qs_flag flags[] = {
    {"CODE", NULL, QS_INPUT, .help = "a code file"},
    {"--what", NULL, QS_CHOICE, .choices = subjects,
     .help = "a check matrix, the logicals, or a Stim detector error model"},
    {"--output", "FILE", QS_OUTPUT, .alias = "-o", .required = true,
     .help = "the file to write, or - for standard output"},
    {"--format", NULL, QS_CHOICE, .choices = formats,
     .help = "MatrixMarket, alist or scipy's sparse NPZ; a FILE that ends in .alist or .npz "
             "needs no flag"},
    {"--p", "P", QS_REAL, .most = 1, .fallback = "0.001",
     .help = "the error rate of each qubit in the error model"},
    {"--noise", NULL, QS_CHOICE, .choices = qs_pauli_names,
     .help = "the type of error in the error model"},
    {0}};

static unsigned format_of(const qs_call *call) {
    const char *dot = strrchr(qs_text(call, "--output"), '.');
    for (unsigned i = 0; dot && !qs_given(call, "--format") && formats[i]; i++)
        if (strcasecmp(dot + 1, formats[i]) == 0)
            return i;
    return qs_choice(call, "--format");
}

static qseam_status run(const qs_call *call, qseam_error *error) {
    unsigned what = qs_choice(call, "--what");
    if (what == DEM && qs_given(call, "--format"))
        return QS_BAD_INPUT(error, "--format is for matrices, and not for --what dem");
    if (what != DEM && (qs_given(call, "--p") || qs_given(call, "--noise")))
        return QS_BAD_INPUT(error, "--p and --noise are for --what dem alone");
    const qseam_code *code = NULL;
    const char *path = qs_text(call, "--output");
    QS_TRY(qs_code_of(call, &code, error));
    if (what == DEM)
        return qs_export_dem(&code->code, qs_choice(call, "--noise"), qs_real(call, "--p"), path,
                             error);
    qs_flat_matrix matrix;
    qs_pauli seen = what == HZ || what == LZ ? QS_X_ERRORS : QS_Z_ERRORS;
    QS_TRY(qs_flat_matrix_init(call->arena, &code->code, seen, what >= LX, &matrix, error));
    qseam_status (*const writers[])(const qs_flat_matrix *, const char *, qseam_error *) = {
        qs_export_market, qs_export_alist, qs_export_npz};
    return writers[format_of(call)](&matrix, path, error);
}

const qs_command qs_export_command = {
    .name = "export",
    .summary = "write a code's matrices or error model for other programs",
    .details = "Writes a matrix of the subdivided code, in the numbering that syndromes and\n"
               "corrections use. In the error model, error i flips qubit i, the detectors are\n"
               "the checks that see it, and the observables are the logicals that it flips.",
    .examples = "qseam export code.h5 --what hz -o hz.mtx\n"
                "qseam export code.h5 --what lz -o lz.npz\n"
                "qseam export code.h5 --what dem --p 0.03 -o model.dem",
    .groups = {flags},
    .run = run};
