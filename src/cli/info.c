#include "cli/facts.h"
#include "cli/flags.h"
#include "code/distance.h"
#include "store/code_file.h"
#include "store/shots_file.h"

static const qs_flag flags[] = {
    {"FILE", NULL, QS_INPUT, .help = "a code, shots or result file"},
    {"--distance", NULL, QS_SWITCH, .help = "search for an upper bound on a code's distance"},
    {"--trials", "N", QS_WHOLE, .least = 1, .most = QS_MAX_DISTANCE_TRIALS,
     .help = "of that search; by default 2 to 2000, and fewer for a larger scaffold"},
    {"--seed", "S", QS_WHOLE, .most = 0x1p64, .fallback = "0", .help = "of that search"},
    {"--json", NULL, QS_SWITCH, .help = "print JSON"},
    {0}};

static qseam_status add_attributes(const qs_h5 *file, json_t *facts, qseam_error *error) {
    QS_SCRATCH(scratch);
    const char *names[] = {"code_id", "qseam_version", "options", "inputs", "noise"};
    for (size_t i = 0; i < QS_COUNT(names); i++) {
        const char *text = NULL;
        QS_TRY(qs_h5_get_text(&scratch, file, names[i], &text, error));
        if (text)
            json_object_set_new(facts, names[i], qs_json_text(text));
    }
    qs_noise noise = {.p = -1, .erasure = -1};
    QS_TRY(qs_h5_get_number(file, "p", H5T_NATIVE_DOUBLE, &noise.p, error));
    QS_TRY(qs_h5_get_number(file, "erasure", H5T_NATIVE_DOUBLE, &noise.erasure, error));
    QS_TRY(qs_h5_get_number(file, "seed", H5T_NATIVE_UINT64, &noise.seed, error));
    if (noise.p >= 0)
        json_object_set_new(facts, "p", json_real(noise.p));
    if (noise.erasure >= 0) {
        const char *digits = qs_arena_format(&scratch, "%llu", (unsigned long long)noise.seed);
        json_object_set_new(facts, "erasure", json_real(noise.erasure));
        json_object_set_new(facts, "seed",
                            noise.seed <= INT64_MAX ? json_integer((json_int_t)noise.seed)
                                                    : json_string(digits));
    }
    return QSEAM_OK;
}

static qseam_status add_shape(const qs_h5 *file, const char *path, json_t *facts,
                              qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_h5_dataset data;
    if (!qs_h5_has(file, path))
        return QSEAM_OK;
    QS_TRY(qs_h5_open_dataset(&scratch, file, path, &data, error));
    json_int_t rows = (json_int_t)data.shape[0], columns = (json_int_t)data.shape[1];
    /* Without the code, a vector could be one shot or many. */
    if (json_is_null(json_object_get(facts, "shots")) && data.dimensions == 2)
        json_object_set_new(facts, "shots", json_integer(rows));
    json_object_set_new(json_object_get(facts, "datasets"), path,
                        json_pack(data.dimensions == 2 ? "[II]" : "[I]", rows, columns));
    return QSEAM_OK;
}

static qseam_status print_data_file(const qs_h5 *file, const char *format, bool as_json,
                                    qseam_error *error) {
    json_auto_t *facts = json_pack("{ss sn s{}}", "format", format, "shots", "datasets");
    QS_TRY(qs_h5_expect(file, format, error));
    QS_TRY(add_shape(file, "/syndromes", facts, error));
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        for (qs_content content = 0; content < QS_CONTENTS; content++)
            QS_TRY(add_shape(file, qs_content_path(content, pauli), facts, error));
    if (json_object_size(json_object_get(facts, "datasets")) == 0)
        return QS_BAD_INPUT(error, "%s holds no code, syndromes or predictions", file->path);
    QS_TRY(add_attributes(file, facts, error));
    return qs_print_facts(json_incref(facts), as_json, error);
}

/* A code with no logical qubit has no distance. */
static json_t *weight_to_json(qs_index weight) {
    return weight ? json_integer((json_int_t)weight) : json_null();
}

static qseam_status print_code(const qs_call *call, const qseam_code *code, qseam_error *error) {
    if (!qs_given(call, "--distance"))
        return qs_print_code(code, NULL, qs_given(call, "--json"), error);
    qs_distance_bound bounds[QS_PAULIS];
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        QS_TRY(qs_bound_distance(call->arena, &code->code, pauli, qs_whole(call, "--seed"),
                                 (uint32_t)qs_whole(call, "--trials"), &bounds[pauli], error));
    qs_index x = bounds[QS_X_ERRORS].weight, z = bounds[QS_Z_ERRORS].weight;
    json_auto_t *distance =
        json_pack("{so so so}", "distance_at_most", weight_to_json(qs_min(x, z)),
                  "x_distance_at_most", weight_to_json(x), "z_distance_at_most", weight_to_json(z));
    return distance ? qs_print_code(code, distance, qs_given(call, "--json"), error)
                    : QS_FAILED(error, "out of memory");
}

static qseam_status run(const qs_call *call, qseam_error *error) {
    const char *path = qs_text(call, "FILE"), *format = QS_SHOTS_FORMAT;
    bool as_json = qs_given(call, "--json");
    bool searches = qs_given(call, "--distance");
    if (!searches && (qs_given(call, "--trials") || qs_given(call, "--seed")))
        return QS_BAD_INPUT(error, "--trials and --seed need --distance");
    qs_h5 file;
    QS_TRY(qs_h5_open(call->arena, path, &file, error));
    QS_TRY(qs_h5_get_text(call->arena, &file, "format", &format, error));
    bool is_code = strcmp(format, QS_CODE_FORMAT) == 0;
    if (searches && !is_code)
        return QS_BAD_INPUT(error, "--distance needs a code file, and %s is not one", path);
    if (!is_code)
        return print_data_file(
            &file, strcmp(format, QS_RESULT_FORMAT) == 0 ? QS_RESULT_FORMAT : QS_SHOTS_FORMAT,
            as_json, error);
    qseam_code *code = NULL;
    QS_TRY(qseam_code_load(path, &code, error));
    qseam_status status = print_code(call, code, error);
    qseam_code_free(code);
    return status;
}

const qs_command qs_info_command = {
    .name = "info",
    .summary = "describe a code, shots or result file",
    .details = "Prints a code's size, or a data file's datasets and how it was made.\n\n"
               "--distance searches for light logical errors of each type. What it finds bounds\n"
               "the distance from above, and is the same for the same seed and trials.",
    .examples = "qseam info code.h5\nqseam info code.h5 --distance\nqseam info shots.h5 --json",
    .groups = {flags},
    .run = run};
