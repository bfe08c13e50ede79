#include "api/handles.h"
#include "cli/facts.h"
#include "cli/flags.h"
#include "cli/outputs.h"
#include "cli/progress.h"
#include "formats/dem/dem.h"
#include "study/explain/report.h"
#include "study/explain/truth.h"

#include <stdio.h>

static const qs_flag flags[] = {
    {"CODE", NULL, QS_INPUT, .help = "a code file, or a Stim detector error model"},
    {"SHOTS", NULL, QS_INPUT, .help = "an HDF5 file of syndromes, detectors or measurements"},
    {"--shot", "N", QS_WHOLE, .most = 1e15, .fallback = "0", .help = "the shot's number"},
    {"--output", "FILE", QS_OUTPUT, .alias = "-o",
     .help = "an SVG picture of where and when the logical error runs"},
    {"--json", NULL, QS_SWITCH, .help = "print every detector and fault in JSON"},
    {0}};

/* Longer lists are for --json. */
enum { MOST_ITEMS = 12, MOST_FAULTS = 24 };

static long long whole_at(const json_t *object, const char *name) {
    return json_integer_value(json_object_get(object, name));
}

/* A model's detector or observable is a number, and takes Stim's letter. */
static void print_item(const json_t *item, char letter) {
    const char *errors = json_string_value(json_object_get(item, "errors"));
    if (!errors)
        printf(" %c%lld", letter, json_integer_value(item));
    else if (letter == 'D')
        printf(" %c%lld@%lld", *errors == 'x' ? 'Z' : 'X', whole_at(item, "check"),
               whole_at(item, "layer"));
    else
        printf(" %c%lld", *errors == 'x' ? 'Z' : 'X', whole_at(item, "logical"));
}

static void print_items(const json_t *list, char letter) {
    size_t count = json_array_size(list);
    for (size_t i = 0; i < qs_min(count, MOST_ITEMS); i++)
        print_item(json_array_get(list, i), letter);
    if (count > MOST_ITEMS)
        printf(" and %zu more", count - MOST_ITEMS);
    else if (count == 0)
        fputs(json_is_array(list) ? " none" : " unknown", stdout);
}

static void print_fault(const json_t *fault) {
    printf("  %8.2f ", json_number_value(json_object_get(fault, "weight")));
    bool is_unnamed = !json_object_get(fault, "error");
    if (!is_unnamed)
        printf(" error %lld,", whole_at(fault, "error"));
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        const json_t *qubits =
            json_object_get(fault, pauli == QS_X_ERRORS ? "x_qubits" : "z_qubits");
        is_unnamed &= json_array_size(qubits) == 0;
        if (json_array_size(qubits) > 0)
            printf(" %c on qubit%s", pauli == QS_X_ERRORS ? 'X' : 'Z',
                   json_array_size(qubits) > 1 ? "s" : "");
        for (size_t i = 0; i < json_array_size(qubits); i++)
            printf(" %lld,", json_integer_value(json_array_get(qubits, i)));
    }
    if (is_unnamed)
        fputs(" on no qubit,", stdout);
    fputs(" lights", stdout);
    print_items(json_object_get(fault, "detectors"), 'D');
    if (json_array_size(json_object_get(fault, "observables")) > 0) {
        fputs(", flips", stdout);
        print_items(json_object_get(fault, "observables"), 'L');
    }
    putchar('\n');
}

static void print_error(const char *label, const json_t *error, bool lists_faults) {
    const json_t *faults = json_object_get(error, "faults");
    size_t count = json_array_size(faults);
    if (!faults)
        printf("%-15sunknown\n", label);
    else
        printf("%-15s%zu fault%s, of weight %.2f\n", label, count, count == 1 ? "" : "s",
               json_number_value(json_object_get(error, "weight")));
    for (size_t i = 0; lists_faults && i < qs_min(count, MOST_FAULTS); i++)
        print_fault(json_array_get(faults, i));
    if (lists_faults && count > MOST_FAULTS)
        printf("            and %zu more\n", count - MOST_FAULTS);
}

static void print_list(const char *label, const json_t *list, char letter) {
    printf("%-14s", label);
    print_items(list, letter);
    putchar('\n');
}

static void print_summary(const json_t *facts, bool of_code) {
    const json_t *logical = json_object_get(facts, "logical_error");
    print_list("lit detectors", json_object_get(facts, "lit_detectors"), 'D');
    print_list("predicted", json_object_get(facts, "predicted"), 'L');
    print_list("observed", json_object_get(facts, "observed"), 'L');
    print_error("correction", json_object_get(facts, "correction"), !json_is_object(logical));
    print_error("true error", json_object_get(facts, "true_error"), false);
    if (json_is_object(logical)) {
        puts("\nThe two differ by a logical error, which runs through:");
        print_error("correction", json_object_get(logical, "correction"), true);
        print_error("true error", json_object_get(logical, "true_error"), true);
    }
    printf("\n%s\n", json_string_value(json_object_get(facts, "verdict")));
    printf("Weights are %s.%s\n", json_string_value(json_object_get(facts, "weights")),
           of_code ? " Z3@5 is Z check 3 in layer 5, and Z3 is Z logical 3." : "");
}

static void print_notice(void *context, const char *message) {
    (void)context;
    fprintf(stderr, "qseam: %s\n", message);
}

static qseam_status load_subject(const qs_call *call, qs_subject *subject, qseam_error *error) {
    const qseam_code *code = NULL;
    const qseam_model *model = NULL;
    const char *path = qs_text(call, "CODE");
    QS_TRY(qs_is_dem_file(path) ? qs_model_of(call, path, &model, error)
                                : qs_code_of(call, &code, error));
    *subject = model ? qs_subject_of_model(&model->model) : (qs_subject){.code = &code->code};
    return QSEAM_OK;
}

static qseam_status run(const qs_call *call, qseam_error *error) {
    const char *picture = qs_text(call, "--output");
    if (picture && strcmp(picture, "-") == 0)
        return QS_BAD_INPUT(error, "explain prints its findings, so its picture needs a file");
    if (picture)
        QS_TRY(qs_require_svg(call, error));
    qseam_method method;
    qs_decoder_options options;
    qs_subject subject;
    qseam_job job = QSEAM_JOB_DEFAULTS;
    QS_TRY(qs_method_of(call, &method, error));
    QS_TRY(qs_options_of_method(&method, &options, error));
    QS_TRY(load_subject(call, &subject, error));
    qs_read_dataset_flags(call, &job);
    job.notice = print_notice;
    qs_explained_shot *shot = QS_NEW(call->arena, qs_explained_shot, 1);
    QS_TRY(qs_arena_status(call->arena, error));
    QS_TRY(qs_decode_one_shot(call->arena, subject, options, qs_text(call, "SHOTS"),
                              qs_whole(call, "--shot"), &job, shot, error));
    QS_TRY(qs_find_true_error(call->arena, shot, error));
    qs_print_warnings(&shot->file.warnings);
    if (picture)
        QS_TRY(qs_draw_explanation(shot, picture, error));
    json_auto_t *facts = qs_explanation_to_json(shot);
    if (!facts || qs_given(call, "--json"))
        return qs_print_facts(json_incref(facts), true, error);
    print_summary(facts, subject.code);
    return QSEAM_OK;
}

const qs_command qs_explain_command = {
    .name = "explain",
    .summary = "say why one shot was decoded as it was, and who is to blame",
    .details = "Decodes one shot as `decode` does with the same flags, and gives its lit\n"
               "detectors, its correction and their weight. The true error is known for shots of\n"
               "`sample` and `estimate`, and for others that have flips and no cycles. If it is\n"
               "lighter than a wrong correction, the decoder missed a likelier answer. If it is\n"
               "heavier, the noise was too much for the code.\n\n"
               "`decode --list-failures` gives the numbers of the shots that fail.",
    .examples = "qseam explain code.h5 shots.h5 --shot 3 -o failure.svg\n"
                "qseam explain code.h5 shots.h5 --decoder global --json",
    .flag_lists = {flags, qs_method_flags, qs_dataset_flags},
    .run = run};
