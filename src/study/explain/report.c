#include "study/explain/report.h"

#include "code/site.h"
#include "picture/failure_picture.h"

#include <inttypes.h>

static const char *const comparison_names[] = {
    [QS_LIGHTER] = "lighter", [QS_AS_HEAVY] = "as heavy", [QS_HEAVIER] = "heavier"};

static const char *verdict_of(const qs_explained_shot *shot) {
    const qs_verdict *verdict = &shot->verdict;
    if (shot->outcome == QS_IMPOSSIBLE)
        return "No error can light these detectors.";
    if (shot->outcome != QS_SOLVED)
        return "The decoder gave up.";
    if (!shot->knows_observables)
        return "The file has no observables, so the answer cannot be judged.";
    if (!qs_has_failed(shot))
        return "The shot was corrected.";
    if (!shot->has_verdict)
        return "The shot failed. Its true error is unknown, so the blame is too.";
    if (verdict->in_all == QS_LIGHTER)
        return "The decoder's fault: the true error is lighter than the correction.";
    if (verdict->on_logical == QS_LIGHTER)
        return "The decoder's fault: along the logical error, the true error is the lighter.";
    if (verdict->on_logical == QS_AS_HEAVY)
        return "The code's fault: along the logical error the two are as heavy, so it was a "
               "toss-up.";
    return "The code's fault: the true error is heavier than the correction.";
}

/* ---- Names */

static const char *name_site(qs_arena *arena, const qs_code *code, qs_role role, qs_index number) {
    static const char *const cells[] = {
        [QS_ON_X_EDGE] = "x-edge", [QS_ON_Z_EDGE] = "z-edge", [QS_IN_SQUARE] = "square"};
    if (code->geometry != &qs_subdivided_geometry)
        return "";
    qs_site site = qs_site_of(code, role, number);
    return site.kind == QS_AT_VERTEX
               ? ""
               : qs_arena_format(arena, " (%s %u)", cells[site.kind], site.cell);
}

static const char *name_check(qs_arena *arena, const void *context, qs_index check) {
    const qs_explained_shot *shot = context;
    const qs_code *code = shot->load.subject.code;
    if (!code)
        return qs_arena_format(
            arena, "D%" PRIu64 "%s", check,
            shot->detectors_a_layer < shot->graph.detectors_a_layer ? " in layer 0" : "");
    qs_typed_bit place = qs_bit_of_detector(&shot->graph, check);
    bool sees_x = place.pauli == QS_X_ERRORS;
    const char *site = name_site(arena, code, sees_x ? QS_Z_CHECKS : QS_X_CHECKS, place.bit);
    return site ? qs_arena_format(arena, "%c check %" PRIu64 "%s", sees_x ? 'Z' : 'X', place.bit,
                                  site)
                : NULL;
}

/* ---- JSON. Jansson takes NULL from a failed allocation anywhere, and gives NULL for the whole. */

typedef json_t *item_to_json(const qs_explained_shot *shot, qs_index number);

static json_t *list_to_json(const qs_explained_shot *shot, const qs_word_list *numbers,
                            item_to_json *convert) {
    json_t *list = json_array();
    for (size_t i = 0; i < numbers->count; i++) {
        if (json_array_append_new(list, convert(shot, numbers->items[i]))) {
            json_decref(list);
            return NULL;
        }
    }
    return list;
}

static json_t *detector_to_json(const qs_explained_shot *shot, qs_index detector) {
    if (!shot->load.subject.code)
        return json_integer((json_int_t)detector);
    qs_typed_bit place = qs_bit_of_detector(&shot->graph, detector);
    return json_pack("{ss sI sI}", "errors", qs_pauli_names[place.pauli], "check",
                     (json_int_t)place.bit, "layer",
                     (json_int_t)(detector / shot->detectors_a_layer));
}

static json_t *observable_to_json(const qs_explained_shot *shot, qs_index observable) {
    if (!shot->load.subject.code)
        return json_integer((json_int_t)observable);
    qs_typed_bit place = qs_bit_of_observable(&shot->graph, (uint32_t)observable);
    return json_pack("{ss sI}", "errors", qs_pauli_names[place.pauli], "logical",
                     (json_int_t)place.bit);
}

static json_t *qubits_to_json(const qs_typed_bit *bits, uint32_t count, qs_pauli pauli) {
    json_auto_t *list = json_array();
    int failed = 0;
    for (uint32_t i = 0; i < count; i++)
        if (bits[i].pauli == pauli)
            failed |= json_array_append_new(list, json_integer((json_int_t)bits[i].bit));
    return failed ? NULL : json_incref(list);
}

static json_t *fault_to_json(const qs_explained_shot *shot, qs_index fault) {
    QS_SCRATCH(scratch);
    const qs_graph *graph = &shot->graph;
    qs_effect effect;
    qseam_error unread;
    if (qs_effect_of_faults(&scratch, graph, &fault, 1, &effect, &unread) != QSEAM_OK)
        return NULL;
    qs_typed_bit bits[QS_MOST_CORRECTION_BITS];
    uint32_t count = graph->operations->correction_bits(graph, fault, bits);
    json_auto_t *facts =
        shot->load.subject.code
            ? json_pack("{sI so so}", "layer", (json_int_t)(fault / graph->faults_a_layer),
                        "x_qubits", qubits_to_json(bits, count, QS_X_ERRORS), "z_qubits",
                        qubits_to_json(bits, count, QS_Z_ERRORS))
            : json_pack("{sI}", "error", (json_int_t)bits[0].bit);
    int failed = json_object_update_new(
        facts,
        json_pack("{sf so so}", "weight", qs_weight_in_shot(&shot->chances, fault), "detectors",
                  list_to_json(shot, &effect.detectors, detector_to_json), "observables",
                  list_to_json(shot, &effect.observables, observable_to_json)));
    return failed ? NULL : json_incref(facts);
}

static json_t *error_to_json(const qs_explained_shot *shot, const qs_word_list *faults) {
    return json_pack("{sf so}", "weight", qs_weight_of_faults(&shot->chances, faults), "faults",
                     list_to_json(shot, faults, fault_to_json));
}

static json_t *logical_error_to_json(const qs_explained_shot *shot) {
    const qs_verdict *verdict = &shot->verdict;
    return json_pack("{ss so so}", "true_error_is", comparison_names[verdict->on_logical],
                     "true_error", error_to_json(shot, &verdict->of_truth), "correction",
                     error_to_json(shot, &verdict->of_correction));
}

json_t *qs_explanation_to_json(const qs_explained_shot *shot) {
    bool is_solved = shot->outcome == QS_SOLVED;
    const char *blame = shot->outcome == QS_GAVE_UP ? "decoder" : NULL;
    if (shot->has_verdict)
        blame = qs_is_decoders_fault(&shot->verdict) ? "decoder" : "code";
    return json_pack(
        "{sI ss ss so ss ss? ss? ss so so so so so so}", "shot", (json_int_t)shot->number,
        "decoder", qs_decoder_names[shot->options.kind], "status",
        is_solved                     ? "solved"
        : shot->outcome == QS_GAVE_UP ? "gave up"
                                      : "impossible",
        "failed",
        shot->knows_observables || !is_solved ? json_boolean(qs_has_failed(shot)) : json_null(),
        "verdict", verdict_of(shot), "blame", blame, "true_error_is",
        shot->has_verdict ? comparison_names[shot->verdict.in_all] : NULL, "weights",
        shot->counts_qubits ? "1 for each qubit" : "ln((1 - p)/p)", "lit_detectors",
        list_to_json(shot, &shot->lit, detector_to_json), "predicted",
        is_solved ? list_to_json(shot, &shot->predicted, observable_to_json) : json_null(),
        "observed",
        shot->knows_observables ? list_to_json(shot, &shot->observed, observable_to_json)
                                : json_null(),
        "correction", is_solved ? error_to_json(shot, &shot->correction) : json_null(),
        "true_error", shot->knows_error ? error_to_json(shot, &shot->truth) : json_null(),
        "logical_error", shot->has_verdict ? logical_error_to_json(shot) : json_null());
}

/* ---- The picture */

qseam_status qs_draw_explanation(const qs_explained_shot *shot, const char *path,
                                 qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_word_list *truth = shot->has_verdict ? &shot->verdict.of_truth : &shot->truth,
                       *correction =
                           shot->has_verdict ? &shot->verdict.of_correction : &shot->correction;
    const char *subject =
        shot->knows_error ? "The true error and the correction" : "The correction";
    if (shot->has_verdict)
        subject = qs_arena_format(&scratch,
                                  "The logical error (weight %.1f in the true error, and %.1f in "
                                  "the correction)",
                                  qs_weight_of_faults(&shot->chances, truth),
                                  qs_weight_of_faults(&shot->chances, correction));
    const qs_failure_scene scene = {
        .graph = &shot->graph,
        .detectors_a_layer = shot->detectors_a_layer,
        .title = qs_arena_format(&scratch, "Shot %" PRIu64 ", decoded by %s", shot->number,
                                 qs_decoder_names[shot->options.kind]),
        .verdict = verdict_of(shot),
        .subject = subject,
        .lit = &shot->lit,
        .truth = truth,
        .correction = correction,
        .name_check = name_check,
        .context = shot};
    QS_TRY(qs_arena_status(&scratch, error));
    qs_output *output = NULL;
    QS_TRY(qs_shots_spare_sources(&shot->file, path, error));
    QS_TRY(qs_output_open(&scratch, path, &output, error));
    QS_TRY(qs_draw_failure(&scene, output->stream, error));
    return qs_output_commit(output, error);
}
