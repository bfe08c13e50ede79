#include "cli/facts.h"
#include "cli/flags.h"
#include "code/distance.h"
#include "code/schedule/search.h"
#include "formats/dem/dem.h"
#include "store/code_file.h"
#include "store/shots_file.h"

#include <math.h>

static const qs_flag flags[] = {
    {"FILE", NULL, QS_INPUT,
     .help = "a code, shots or result file, or a Stim detector error model"},
    {"--distance", NULL, QS_SWITCH, .help = "search for an upper bound on a code's distance"},
    {"--circuit", "RATES", QS_TEXT,
     .help =
         "also search for an upper bound on the distance of this circuit, as `export` takes it"},
    {"--trials", "N", QS_WHOLE, .least = 1, .most = QS_MAX_DISTANCE_TRIALS,
     .help = "of that search; by default 2 to 2000, and fewer for a larger scaffold"},
    {"--seed", "S", QS_WHOLE, .most = 0x1p64, .fallback = "0", .help = "of that search"},
    {"--json", NULL, QS_SWITCH, .help = "print JSON"},
    {0}};

/* Passes over an attribute that is absent, negative or not finite. */
static qseam_status add_number(const qs_h5 *file, const char *name, json_t *facts,
                               qseam_error *error) {
    double value = -1;
    QS_TRY(qs_h5_get_number(file, name, H5T_NATIVE_DOUBLE, &value, error));
    bool is_rate = strcmp(name, "p") == 0 || strcmp(name, "q") == 0 || strcmp(name, "erasure") == 0;
    bool is_whole = !is_rate && value < 0x1p63 && value == floor(value);
    if (value >= 0)
        json_object_set_new(facts, name,
                            is_whole ? json_integer((json_int_t)value) : json_real(value));
    return QSEAM_OK;
}

static qseam_status add_attributes(const qs_h5 *file, json_t *facts, qseam_error *error) {
    QS_SCRATCH(scratch);
    const char *names[] = {"code_id", "qseam_version", "options", "inputs", "noise", "circuit"};
    for (size_t i = 0; i < QS_COUNT(names); i++) {
        const char *text = NULL;
        QS_TRY(qs_h5_get_text(&scratch, file, names[i], &text, error));
        if (text)
            json_object_set_new(facts, names[i], qs_json_text(text));
    }
    QS_TRY(add_number(file, "p", facts, error));
    QS_TRY(add_number(file, "erasure", facts, error));
    uint64_t seed = 0;
    QS_TRY(qs_h5_get_number(file, "seed", H5T_NATIVE_UINT64, &seed, error));
    if (json_object_get(facts, "erasure")) {
        const char *digits = qs_arena_format(&scratch, "%llu", (unsigned long long)seed);
        json_object_set_new(facts, "seed",
                            seed <= INT64_MAX ? json_integer((json_int_t)seed)
                                              : json_string(digits));
    }
    /* In a user's own file these names may hold something else, which is passed over. */
    const char *const of_cycles[] = {"cycles", "q", "window", "buffer"};
    for (size_t i = 0; i < QS_COUNT(of_cycles); i++)
        if (!json_object_get(facts, of_cycles[i]))
            add_number(file, of_cycles[i], facts, &(qseam_error){""});
    return QSEAM_OK;
}

static qseam_status add_shape(const qs_h5 *file, const char *path, json_t *facts,
                              qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_h5_dataset data;
    if (!qs_h5_has(file, path))
        return QSEAM_OK;
    QS_TRY(qs_h5_open_array(&scratch, file, path, QS_H5_MAX_DIMENSIONS, &data, error));
    json_t *shape = json_array();
    for (int axis = 0; axis < data.dimensions; axis++)
        json_array_append_new(shape, json_integer((json_int_t)data.shape[axis]));
    json_object_set_new(json_object_get(facts, "datasets"), path, shape);
    /* Without the code, a vector could be one shot or many. */
    if (json_is_null(json_object_get(facts, "shots")) && data.dimensions > 1)
        json_object_set_new(facts, "shots", json_integer((json_int_t)data.shape[0]));
    if (!json_object_get(facts, "cycles") && data.dimensions == 3 && data.shape[1] > 0)
        json_object_set_new(facts, "cycles", json_integer((json_int_t)data.shape[1] - 1));
    return QSEAM_OK;
}

/* The root holds a model's tables, and may hold a code's X syndromes. */
static qseam_status add_shapes(const qs_h5 *file, json_t *facts, qseam_error *error) {
    const char *const priors[] = {"/x_errors/priors", "/z_errors/priors", "/priors"};
    QS_TRY(add_shape(file, "/syndromes", facts, error));
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        for (qs_content content = 0; content < QS_CONTENTS; content++)
            QS_TRY(add_shape(file, qs_content_path(content, pauli), facts, error));
    bool is_models =
        qs_h5_has(file, "/detectors") || json_object_size(json_object_get(facts, "datasets")) == 0;
    for (qs_content content = 0; content < QS_CONTENTS && is_models; content++)
        QS_TRY(add_shape(file, strrchr(qs_content_path(content, 0), '/'), facts, error));
    for (size_t i = 0; i < QS_COUNT(priors); i++)
        QS_TRY(add_shape(file, priors[i], facts, error));
    return QSEAM_OK;
}

static qseam_status print_data_file(const qs_h5 *file, const char *format, bool as_json,
                                    qseam_error *error) {
    json_auto_t *facts = json_pack("{ss sn s{}}", "format", format, "shots", "datasets");
    QS_TRY(qs_h5_expect(file, format, error));
    QS_TRY(add_shapes(file, facts, error));
    if (json_object_size(json_object_get(facts, "datasets")) == 0)
        return QS_BAD_INPUT(error, "%s holds no code, syndromes or predictions", file->path);
    QS_TRY(add_attributes(file, facts, error));
    return qs_print_facts(json_incref(facts), as_json, error);
}

/* Why the global decoder takes several times as long on this model as on others of its size. */
static const char *slow_path_of(const qs_stored_model *model) {
    if (model->is_strongly_mixed)
        return "errors that light both X and Z detectors are far likelier than their halves, as "
               "with "
               "heralded erasures or biased noise, so every shot is reviewed";
    if (qs_sparse_max_weight(&model->detectors) <= 2 || model->separation != QS_NO_SIDES)
        return NULL;
    return "the detectors do not fall into an X side and a Z side, so errors that light both "
           "cannot be "
           "decoded as their halves";
}

static qseam_status print_model(const qs_periodic_model *model, bool as_json, qseam_error *error) {
    const qs_sparse *lit = &model->shortened.detectors, *flipped = &model->shortened.observables;
    json_int_t undetectable = 0;
    double expected = 0;
    for (uint32_t fault = 0; fault < lit->rows; fault++) {
        undetectable += qs_sparse_weight(lit, fault) == 0 && qs_sparse_weight(flipped, fault) > 0;
        expected += model->shortened.probability[fault] * (double)qs_copies_of_fault(model, fault);
    }
    return qs_print_facts(json_pack("{ss ss sI sI sI sI sI sI sf sI sI ss?}", "format", "dem",
                                    "code_id", model->id, "detectors", (json_int_t)model->detectors,
                                    "observables", (json_int_t)flipped->columns, "errors",
                                    (json_int_t)model->errors, "faults", (json_int_t)model->faults,
                                    "most_detectors_a_fault", (json_int_t)qs_sparse_max_weight(lit),
                                    "undetectable_faults", undetectable, "expected_faults",
                                    expected, "layers", (json_int_t)qs_layers_of_model(model),
                                    "detectors_a_layer", (json_int_t)model->detectors_a_layer,
                                    "slow_path", slow_path_of(&model->shortened)),
                          as_json, error);
}

/* A code with no logical qubit has no distance. */
static json_t *weight_to_json(qs_index weight) {
    return weight ? json_integer((json_int_t)weight) : json_null();
}

static qseam_status describe_circuit(const qs_call *call, const qs_code *code, json_t *facts,
                                     qseam_error *error) {
    qs_circuit_style style;
    qs_order_findings found;
    QS_TRY(qs_parse_circuit_style(qs_text(call, "--circuit"), &style, error));
    QS_TRY(qs_study_order(code, style.order, &found, error));
    style.order = found.order;
    json_object_update_new(facts, json_pack("{ss sI so}", "circuit", qs_name_of_style(&style).text,
                                            "ticks_a_cycle", (json_int_t)found.ticks,
                                            "circuit_distance_at_most",
                                            weight_to_json(qs_min(found.distance[QS_X_ERRORS],
                                                                  found.distance[QS_Z_ERRORS]))));
    return QSEAM_OK;
}

static qseam_status describe_distance(const qs_call *call, const qseam_code *code, json_t *facts,
                                      qseam_error *error) {
    qs_distance_bound bounds[QS_PAULIS];
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        QS_TRY(qs_bound_distance(call->arena, &code->code, pauli, qs_whole(call, "--seed"),
                                 (uint32_t)qs_whole(call, "--trials"), &bounds[pauli], error));
    qs_index x = bounds[QS_X_ERRORS].weight, z = bounds[QS_Z_ERRORS].weight;
    json_object_update_new(facts,
                           json_pack("{so so so}", "distance_at_most", weight_to_json(qs_min(x, z)),
                                     "x_distance_at_most", weight_to_json(x), "z_distance_at_most",
                                     weight_to_json(z)));
    return QSEAM_OK;
}

static qseam_status print_code(const qs_call *call, const qseam_code *code, qseam_error *error) {
    json_auto_t *more = json_object();
    if (!more)
        return QS_FAILED(error, "out of memory");
    if (qs_given(call, "--distance"))
        QS_TRY(describe_distance(call, code, more, error));
    if (qs_given(call, "--circuit"))
        QS_TRY(describe_circuit(call, &code->code, more, error));
    return qs_print_code(code, more, qs_given(call, "--json"), error);
}

static qseam_status run(const qs_call *call, qseam_error *error) {
    const char *path = qs_text(call, "FILE"), *format = QS_SHOTS_FORMAT;
    bool as_json = qs_given(call, "--json");
    bool searches = qs_given(call, "--distance");
    if (!searches && (qs_given(call, "--trials") || qs_given(call, "--seed")))
        return QS_BAD_INPUT(error, "--trials and --seed need --distance");
    qs_h5 file = {0};
    const qseam_model *model = NULL;
    if (qs_is_dem_file(path)) {
        QS_TRY(qs_model_of(call, path, &model, error));
    } else {
        QS_TRY(qs_h5_open(call->arena, path, &file, error));
        QS_TRY(qs_h5_get_text(call->arena, &file, "format", &format, error));
    }
    bool is_code = strcmp(format, QS_CODE_FORMAT) == 0;
    if ((searches || qs_given(call, "--circuit")) && !is_code)
        return QS_BAD_INPUT(error, "%s needs a code file, and %s is not one",
                            searches ? "--distance" : "--circuit", path);
    if (model)
        return print_model(&model->model, as_json, error);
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
    .summary = "describe a code, shots, a result or an error model",
    .details = "Prints a code's or model's size, or a data file's datasets and how it was made.\n\n"
               "--distance searches for light logical errors of each type. What it finds bounds\n"
               "the distance from above, and is the same for the same seed and trials.",
    .examples = "qseam info code.h5\nqseam info code.h5 --distance\nqseam info shots.h5 --json",
    .flag_lists = {flags},
    .run = run};
