#include "model/code_graph.h"

/* A number, as its layer and what is left of it. */
typedef struct layered {
    uint64_t layer;
    qs_index within;
} layered;

static layered take_layer(qs_index number, qs_index a_layer) {
    if (number < a_layer)
        return (layered){.within = number};
    return (layered){.layer = number / a_layer, .within = number % a_layer};
}

static uint32_t list_edges(const qs_graph *graph, qs_index detector, qs_edge *edges) {
    const qs_code_faults *faults = graph->source;
    layered at = take_layer(detector, graph->detectors_a_layer);
    qs_pauli pauli = at.within < graph->detectors_of_type[QS_X_ERRORS] ? QS_X_ERRORS : QS_Z_ERRORS;
    qs_index check = at.within - faults->first_detector[pauli], first_detector = detector - check;
    qs_index first_fault = qs_qubit_fault(graph, at.layer, pauli, 0);
    uint32_t length = faults->qubit_length;
    if (at.layer >= graph->layers)
        return 0;
    uint32_t count = length ? qs_qubits_of(&faults->types[pauli], check, edges) : 0;
    for (uint32_t i = 0; i < count; i++) {
        edges[i].fault += first_fault;
        edges[i].other += edges[i].other < QS_HYPEREDGE ? first_detector : 0;
        edges[i].length = length;
    }
    if (!faults->outcome_length)
        return count;
    qs_index outcome = qs_outcome_fault(graph, at.layer, pauli, check);
    if (at.layer > 0)
        edges[count++] = (qs_edge){.fault = outcome - graph->faults_a_layer,
                                   .other = detector - graph->detectors_a_layer,
                                   .length = faults->outcome_length};
    if (at.layer + 1 < graph->layers)
        edges[count++] = (qs_edge){.fault = outcome,
                                   .other = detector + graph->detectors_a_layer,
                                   .length = faults->outcome_length};
    return count;
}

/* The errors that a fault of a layer puts on a qubit: one, two for a Y, or none. */
static uint32_t errors_of(const qs_code_faults *faults, qs_index within,
                          qs_typed_bit errors[QS_MOST_CORRECTION_BITS]) {
    if (within >= faults->first_outcome)
        return 0;
    if (within >= faults->first_y) {
        errors[0] = (qs_typed_bit){.pauli = QS_X_ERRORS, .bit = within - faults->first_y};
        errors[1] = (qs_typed_bit){.pauli = QS_Z_ERRORS, .bit = within - faults->first_y};
        return 2;
    }
    qs_pauli pauli = within < faults->first_fault[QS_Z_ERRORS] ? QS_X_ERRORS : QS_Z_ERRORS;
    errors[0] = (qs_typed_bit){.pauli = pauli, .bit = within - faults->first_fault[pauli]};
    return 1;
}

static uint32_t list_correction_bits(const qs_graph *graph, qs_index fault,
                                     qs_typed_bit bits[QS_MOST_CORRECTION_BITS]) {
    return errors_of(graph->source, take_layer(fault, graph->faults_a_layer).within, bits);
}

static uint32_t list_detectors(const qs_graph *graph, qs_index fault, qs_index *ascending) {
    const qs_code_faults *faults = graph->source;
    layered at = take_layer(fault, graph->faults_a_layer);
    if (at.within >= faults->first_outcome) {
        if (at.layer + 1 >= graph->layers)
            return 0;
        ascending[0] = at.layer * graph->detectors_a_layer + at.within - faults->first_outcome;
        ascending[1] = ascending[0] + graph->detectors_a_layer;
        return 2;
    }
    qs_typed_bit errors[QS_MOST_CORRECTION_BITS];
    uint32_t count = 0;
    for (uint32_t i = 0, types = errors_of(faults, at.within, errors); i < types; i++) {
        qs_index first = qs_check_detector(graph, at.layer, errors[i].pauli, 0);
        uint32_t checks =
            qs_checks_of(&faults->types[errors[i].pauli], errors[i].bit, ascending + count);
        for (; checks > 0; checks--)
            ascending[count++] += first;
    }
    return count;
}

static uint32_t list_observables(const qs_graph *graph, qs_index fault, uint32_t *observables) {
    const qs_code_faults *faults = graph->source;
    qs_typed_bit errors[QS_MOST_CORRECTION_BITS];
    uint32_t count = 0;
    for (uint32_t i = 0, types = list_correction_bits(graph, fault, errors); i < types; i++) {
        const uint32_t *logicals = NULL;
        uint32_t flipped =
            qs_logicals_of(&faults->types[errors[i].pauli], errors[i].bit, &logicals);
        uint32_t first =
            errors[i].pauli == QS_Z_ERRORS ? graph->observables_of_type[QS_X_ERRORS] : 0;
        for (uint32_t j = 0; j < flipped; j++)
            observables[count++] = first + logicals[j];
    }
    return count;
}

static double chance_of(const qs_graph *graph, qs_index fault) {
    const qs_code_faults *faults = graph->source;
    layered at = take_layer(fault, graph->faults_a_layer);
    if (at.within >= faults->first_outcome)
        return at.layer + 1 < graph->layers ? faults->outcome_chance : 0;
    return at.layer < graph->layers ? faults->qubit_chance : 0;
}

static uint32_t list_partners(const qs_graph *graph, qs_index fault, qs_partner *partners) {
    const qs_code_faults *faults = graph->source;
    qs_index within = take_layer(fault, graph->faults_a_layer).within, n = faults->qubits;
    if (within >= faults->first_y)
        return 0;
    partners[0] = within < n ? (qs_partner){.fault = fault + n, .mixed = fault + 2 * n}
                             : (qs_partner){.fault = fault - n, .mixed = fault + n};
    return 1;
}

static const qs_graph_operations with_y_faults = {.edges = list_edges,
                                                  .detectors = list_detectors,
                                                  .observables = list_observables,
                                                  .chance = chance_of,
                                                  .partners = list_partners,
                                                  .correction_bits = list_correction_bits};

static const qs_graph_operations without_y_faults = {.edges = list_edges,
                                                     .detectors = list_detectors,
                                                     .observables = list_observables,
                                                     .chance = chance_of,
                                                     .correction_bits = list_correction_bits};

static uint32_t listed_length(double chance) {
    return chance > 0 && chance < 1 ? qs_length_of(chance) : 0;
}

static qseam_status add_type(qs_arena *arena, const qs_code *code, qs_pauli pauli,
                             qs_code_faults *faults, qs_graph *graph, qseam_error *error) {
    qs_incidence *type = &faults->types[pauli];
    QS_TRY(qs_incidence_init(arena, code, pauli, type, error));
    graph->faults_a_layer += code->qubits;
    graph->detectors_a_layer += type->checks;
    graph->detectors_of_type[pauli] = type->checks;
    graph->observables_of_type[pauli] = code->scaffold.lx.rows;
    graph->most_edges = (uint32_t)qs_max(graph->most_edges, type->most_qubits + 2 * graph->span);
    graph->most_detectors += (uint32_t)qs_max(2, type->most_checks);
    double distance = (double)code->qubits;
    if (code->scaffold.lx.rows > 0)
        QS_TRY(code->geometry->guess_distance(type, &distance, error));
    graph->logical_weight =
        fmin(graph->logical_weight, distance * faults->qubit_length / QS_LENGTH_UNIT);
    return QSEAM_OK;
}

qseam_status qs_graph_of_code(qs_arena *arena, const qs_code *code, qs_code_noise noise,
                              qs_graph *graph, qseam_error *error) {
    bool has_y = noise.depolarizing && noise.has_type[QS_X_ERRORS] && noise.has_type[QS_Z_ERRORS];
    if (has_y && noise.p > 0.75)
        return QS_BAD_INPUT(error,
                            "p is %.15g; the independent errors of a model can express "
                            "depolarizing noise only up to 0.75",
                            noise.p);
    qs_code_faults *faults = QS_NEW(arena, qs_code_faults, 1);
    QS_TRY(qs_arena_status(arena, error));
    double flip = noise.depolarizing ? 2 * noise.p / 3 : noise.p;
    double wrong = noise.layers > 1 ? noise.q : 0;
    *faults = (qs_code_faults){.qubits = code->qubits,
                               .qubit_chance = has_y ? qs_independent_rate(noise.p) : flip,
                               .outcome_chance = wrong,
                               .qubit_length = listed_length(flip),
                               .outcome_length = listed_length(wrong)};
    *graph = (qs_graph){.operations = has_y ? &with_y_faults : &without_y_faults,
                        .source = faults,
                        .layers = noise.layers,
                        .span = noise.layers > 1,
                        .most_partners = has_y,
                        .logical_weight = INFINITY,
                        .has_likely_faults = flip > 0.5 || wrong > 0.5};
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        faults->first_fault[pauli] = graph->faults_a_layer;
        faults->first_detector[pauli] = graph->detectors_a_layer;
        if (noise.has_type[pauli])
            QS_TRY(add_type(arena, code, pauli, faults, graph, error));
    }
    faults->first_y = graph->faults_a_layer;
    faults->first_outcome = faults->first_y + (has_y ? code->qubits : 0);
    graph->faults_a_layer = faults->first_outcome + graph->span * graph->detectors_a_layer;
    return QSEAM_OK;
}
