#include "formats/export/export.h"
#include "api/handles.h"
#include "cli/flags.h"
#include "code/schedule/search.h"
#include "formats/export/error_model.h"
#include "model/circuit/text.h"
#include "store/output.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { HX, HZ, LX, LZ, DEM, CIRCUIT };
static const char *const subjects[] = {"hx", "hz", "lx", "lz", "dem", "circuit", NULL};
static const char *const formats[] = {"mtx", "alist", "npz", NULL};

/* Extensions that promise something which this command never writes. */
static const char *const foreign_formats[] = {"h5", "hdf5", "npy", "mat", "json", "csv",
                                              "gz", "qasm", "png", "svg", NULL};

static const qs_flag flags[] = {
    {"CODE", NULL, QS_INPUT, .help = "a code file"},
    {"--what", NULL, QS_CHOICE, .choices = subjects,
     .help = "a check matrix, the logicals, a Stim detector error model or a Stim circuit; a FILE "
             "named like hz.mtx, model.dem or memory.stim needs no flag"},
    {"--output", "FILE", QS_OUTPUT, .alias = "-o", .required = true,
     .help = "the file to write, or - for standard output"},
    {"--format", NULL, QS_CHOICE, .choices = formats,
     .help = "MatrixMarket, alist or scipy's sparse NPZ; a FILE that ends in .alist or .npz "
             "needs no flag"},
    {"--p", "P", QS_REAL, .most = 1, .fallback = "0.001",
     .help = "the error rate of each qubit in a model, or of each operation and wait in a circuit"},
    {"--noise", NULL, QS_CHOICE, .choices = qs_channel_names,
     .help = "the errors of a model; for a circuit, x keeps the Z logicals and z the X logicals"},
    {"--cycles", "T", QS_WHOLE, .most = 1e9,
     .help = "how often all checks are measured with noise; a circuit needs at least 1, and a "
             "model has none by default"},
    {"--circuit", "RATES", QS_TEXT,
     .help = "a circuit's noise, as multiples of P: uniform, si1000, or changes such as "
             "si1000,measure=3. Among those, gates=cz writes CZ and H gates, and order=searched "
             "looks for an order of gates that keeps more of the distance"},
    {"--q", "Q", QS_REAL, .most = 1,
     .help = "the chance of a wrong outcome in a model's cycles; by default P"},
    {0}};

/* The position of the first `length` letters of the word among the names, or QS_NONE. */
static unsigned find_word(const char *const *names, const char *word, size_t length) {
    for (unsigned i = 0; names[i]; i++)
        if (strlen(names[i]) == length && strncasecmp(word, names[i], length) == 0)
            return i;
    return QS_NONE;
}

/* What a file's name says of its content. A field is QS_NONE where it says nothing. */
typedef struct name_hints {
    unsigned subject, format;
    bool names_several_matrices, is_foreign;
} name_hints;

/* The extension decides between a matrix, a model and a circuit. A word of the name, as in
 * "gross_Hz.npz", decides between the matrices. */
static name_hints read_name(const char *path) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    const char *dot = strrchr(name, '.'), *extension = dot ? dot + 1 : "";
    name_hints hints = {QS_NONE, find_word(formats, extension, strlen(extension)), false,
                        find_word(foreign_formats, extension, strlen(extension)) != QS_NONE};
    if (strcasecmp(extension, "dem") == 0 || strcasecmp(extension, "stim") == 0) {
        hints.subject = strcasecmp(extension, "dem") == 0 ? DEM : CIRCUIT;
        return hints;
    }
    for (size_t length = 0; *name; name += qs_max(1, length)) {
        for (length = 0; isalpha((unsigned char)name[length]);)
            length++;
        unsigned subject = find_word(subjects, name, length);
        if (subject > LZ)
            continue;
        hints.names_several_matrices |= hints.subject != QS_NONE && hints.subject != subject;
        hints.subject = subject;
    }
    if (hints.names_several_matrices)
        hints.subject = QS_NONE;
    return hints;
}

typedef struct content {
    unsigned subject, format; /* the format counts for a matrix alone */
} content;

/* A flag overrules the file's name. */
static content choose_content(const qs_call *call, name_hints hints) {
    content chosen = {qs_choice(call, "--what"), qs_choice(call, "--format")};
    bool wants_matrix = qs_given(call, "--format");
    if (!qs_given(call, "--what") && hints.subject != QS_NONE &&
        (hints.subject < DEM || !wants_matrix))
        chosen.subject = hints.subject;
    if (!qs_given(call, "--what") && hints.subject == QS_NONE && qs_given(call, "--circuit"))
        chosen.subject = CIRCUIT;
    if (!qs_given(call, "--format") && hints.format != QS_NONE)
        chosen.format = hints.format;
    return chosen;
}

static void warn_of_a_misleading_name(const qs_call *call, name_hints hints, content chosen) {
    static const char *const contents[] = {
        "Hx", "Hz", "Lx", "Lz", "a Stim detector error model", "a Stim circuit"};
    bool is_matrix = chosen.subject < DEM;
    /* A model may well be named after the checks that are its detectors. */
    bool other_subject = hints.subject != QS_NONE && hints.subject != chosen.subject &&
                         (is_matrix || hints.subject >= DEM);
    bool other_format = hints.format != QS_NONE && (!is_matrix || hints.format != chosen.format);
    bool unclear = hints.names_several_matrices && !qs_given(call, "--what");
    if (other_subject || other_format || unclear || hints.is_foreign)
        fprintf(stderr, "qseam: warning: despite its name, %s holds %s%s%s; see --what%s\n",
                qs_text(call, "--output"), contents[chosen.subject],
                is_matrix ? " in the format " : "", is_matrix ? formats[chosen.format] : "",
                is_matrix ? " and --format" : "");
}

static qseam_status check_flags(const qs_call *call, unsigned subject, qseam_error *error) {
    static const char *const noise_flags[] = {"--p", "--noise", "--cycles"};
    if (subject >= DEM && qs_given(call, "--format"))
        return QS_BAD_INPUT(error, "--format is for matrices, and not for --what %s",
                            subjects[subject]);
    for (size_t i = 0; subject < DEM && i < QS_COUNT(noise_flags); i++)
        if (qs_given(call, noise_flags[i]))
            return QS_BAD_INPUT(error, "%s is for --what dem and --what circuit, and not for %s",
                                noise_flags[i], subjects[subject]);
    if (subject != CIRCUIT && qs_given(call, "--circuit"))
        return QS_BAD_INPUT(
            error, "--circuit is for --what circuit, and not for %s%s", subjects[subject],
            subject == DEM ? "; `stim analyze_errors` makes a circuit's model" : "");
    if (subject != DEM && qs_given(call, "--q"))
        return QS_BAD_INPUT(
            error, "--q is for --what dem alone%s",
            subject == CIRCUIT
                ? "; a circuit's measurements err at --p, or as --circuit measure=... says"
                : "");
    if (qs_given(call, "--q") && !qs_given(call, "--cycles"))
        return QS_BAD_INPUT(error, "--q needs --cycles, since without them no outcome is wrong");
    if (subject == CIRCUIT && !qs_given(call, "--cycles"))
        return QS_BAD_INPUT(error, "a circuit needs --cycles, the number of times that it "
                                   "measures the checks");
    return QSEAM_OK;
}

static qseam_status write_matrix(const qs_call *call, const qs_code *code, content chosen,
                                 qseam_error *error) {
    qseam_status (*const writers[])(const qs_flat_matrix *, const char *, qseam_error *) = {
        qs_export_market, qs_export_alist, qs_export_npz};
    qs_flat_matrix matrix;
    qs_pauli seen = chosen.subject == HZ || chosen.subject == LZ ? QS_X_ERRORS : QS_Z_ERRORS;
    QS_TRY(qs_flat_matrix_init(call->arena, code, seen, chosen.subject >= LX, &matrix, error));
    return writers[chosen.format](&matrix, qs_text(call, "--output"), error);
}

static qseam_status search_for_order(const qs_code *code, qs_memory_experiment *experiment,
                                     qseam_error *error) {
    qs_order_findings found;
    QS_TRY(qs_check_circuit_noise(&experiment->style, experiment->p, error));
    QS_TRY(qs_study_order(code, experiment->style.order, &found, error));
    experiment->style.order = found.order;
    fprintf(stderr,
            "qseam: the search chose --circuit %s, with %u ticks a cycle and a distance of at most "
            "%u; without hooks it is at most %u\n",
            qs_name_of_style(&experiment->style).text, found.ticks,
            found.distance[experiment->kept], found.code_distance[experiment->kept]);
    return QSEAM_OK;
}

static qseam_status write_for_stim(const qs_call *call, const qs_code *code, unsigned subject,
                                   qseam_error *error) {
    qs_layered_noise noise = {qs_choice(call, "--noise"), qs_real(call, "--p"),
                              qs_whole(call, "--cycles"),
                              qs_real(call, qs_given(call, "--q") ? "--q" : "--p")};
    qs_memory_experiment experiment = {.p = noise.p};
    if (subject == CIRCUIT)
        QS_TRY(qs_kept_by_circuit(noise.channel, &experiment.kept, error));
    QS_TRY(qs_parse_circuit_style(qs_text(call, "--circuit"), &experiment.style, error));
    if (experiment.style.order.is_to_search)
        QS_TRY(search_for_order(code, &experiment, error));
    qs_output *output = NULL;
    QS_TRY(qs_output_open(call->arena, qs_text(call, "--output"), &output, error));
    QS_TRY(subject == DEM
               ? qs_print_error_model(code, noise, output->stream, error)
               : qs_print_circuit(code, &experiment, noise.cycles, output->stream, error));
    return qs_output_commit(output, error);
}

static qseam_status run(const qs_call *call, qseam_error *error) {
    name_hints hints = read_name(qs_text(call, "--output"));
    content chosen = choose_content(call, hints);
    const qseam_code *code = NULL;
    QS_TRY(check_flags(call, chosen.subject, error));
    QS_TRY(qs_code_of(call, &code, error));
    QS_TRY(chosen.subject < DEM ? write_matrix(call, &code->code, chosen, error)
                                : write_for_stim(call, &code->code, chosen.subject, error));
    warn_of_a_misleading_name(call, hints, chosen);
    return QSEAM_OK;
}

const qs_command qs_export_command = {
    .name = "export",
    .summary = "write a code's matrices, error model or circuit for other programs",
    .details = "Writes a matrix of the whole code, in the numbering that syndromes and\n"
               "corrections use. In the error model, error i flips qubit i, the detectors are\n"
               "the checks that see it, and the observables are the logicals that it flips.\n"
               "With --cycles T the model has T + 1 layers of detectors, of which the last is\n"
               "measured perfectly. The circuit is a memory experiment of T cycles, with\n"
               "depolarizing noise on every gate, reset, measurement and waiting qubit.",
    .examples = "qseam export code.h5 --what hz -o hz.mtx\n"
                "qseam export code.h5 --what lz -o lz.npz\n"
                "qseam export code.h5 --what dem --p 0.03 -o model.dem\n"
                "qseam export code.h5 --what dem --cycles 5 --p 0.01 --q 0.02 -o cycles.dem\n"
                "qseam export code.h5 --what circuit --cycles 5 --p 0.001 -o memory.stim",
    .flag_lists = {flags},
    .run = run};
