#include "model/circuit/graph.h"

#include "code/geometry.h"
#include "model/batch.h"
#include "model/circuit/edges.h"

#include <inttypes.h>

_Static_assert(QS_MOST_GATES / 2 <= QS_MOST_CORRECTION_BITS, "a hook's qubits must fit");

typedef struct circuit_graph {
    qs_circuit_faults faults;
    qs_circuit_edges edges;
} circuit_graph;

qs_faults_in_time qs_faults_of_circuit(const qs_graph *graph) {
    const circuit_graph *source = graph->source;
    return (qs_faults_in_time){.faults = &source->faults, .cycles = graph->layers - 1};
}

static uint32_t list_edges(const qs_graph *graph, qs_index detector, qs_edge *edges) {
    const circuit_graph *source = graph->source;
    return qs_list_circuit_edges(&source->edges, graph->layers - 1, detector, edges);
}

static uint32_t list_detectors(const qs_graph *graph, qs_index fault, qs_index *ascending) {
    qs_pure_fault halves[2];
    uint32_t count = 0;
    for (uint32_t i = qs_halves_of(qs_faults_of_circuit(graph), fault, halves); i-- > 0;)
        count = qs_flip_detectors(qs_faults_of_circuit(graph), halves[i], ascending, count);
    return count;
}

/* The qubits on which a fault leaves the kept type of error. */
static uint32_t kept_qubits(const qs_graph *graph, qs_index fault,
                            uint32_t qubits[QS_MOST_GATES / 2]) {
    const qs_circuit *circuit = qs_faults_of_circuit(graph).faults->circuit;
    qs_pure_fault halves[2];
    for (uint32_t i = qs_halves_of(qs_faults_of_circuit(graph), fault, halves); i-- > 0;)
        if (halves[i].pauli == circuit->experiment.kept)
            return qs_qubits_struck(circuit, halves[i], qubits);
    return 0;
}

static uint32_t list_observables(const qs_graph *graph, qs_index fault, uint32_t *observables) {
    const qs_circuit *circuit = qs_faults_of_circuit(graph).faults->circuit;
    const qs_sparse *logicals_of = &circuit->logicals_of;
    uint32_t qubits[QS_MOST_GATES / 2], count = 0;
    for (uint32_t i = kept_qubits(graph, fault, qubits); i-- > 0;) {
        uint32_t like = qs_fold_qubit(circuit, qubits[i]).like;
        QS_EACH_IN_ROW (entry, logicals_of, like) {
            uint32_t logical = logicals_of->column[entry], at = 0;
            while (at < count && observables[at] != logical)
                at++;
            if (at < count)
                observables[at] = observables[--count];
            else
                observables[count++] = logical;
        }
    }
    return count;
}

static uint32_t list_correction_bits(const qs_graph *graph, qs_index fault,
                                     qs_typed_bit bits[QS_MOST_CORRECTION_BITS]) {
    qs_pauli kept = qs_faults_of_circuit(graph).faults->circuit->experiment.kept;
    uint32_t qubits[QS_MOST_GATES / 2], count = kept_qubits(graph, fault, qubits);
    for (uint32_t i = 0; i < count; i++)
        bits[i] = (qs_typed_bit){.pauli = kept, .bit = qubits[i]};
    return count;
}

static double chance_of(const qs_graph *graph, qs_index fault) {
    qs_pure_fault halves[2];
    uint32_t count = qs_halves_of(qs_faults_of_circuit(graph), fault, halves);
    if (count == 0)
        return 0;
    /* Either half knows a mixed fault. The one with a later turn has fewer ways to go through. */
    qs_ways ways;
    qs_list_ways(qs_faults_of_circuit(graph), halves[count == 2 && halves[1].turn > halves[0].turn],
                 &ways);
    for (uint32_t i = 1; i < ways.count && count == 2; i++)
        if (ways.items[i].mixed == fault)
            return ways.items[i].chance;
    return count == 1 ? ways.items[0].chance : 0;
}

static uint32_t list_partners(const qs_graph *graph, qs_index fault, qs_partner *partners) {
    qs_pure_fault halves[2];
    if (qs_halves_of(qs_faults_of_circuit(graph), fault, halves) != 1)
        return 0;
    qs_ways ways;
    qs_list_ways(qs_faults_of_circuit(graph), halves[0], &ways);
    uint32_t count = 0;
    for (const qs_way *way = ways.items + 1; way < ways.items + ways.count; way++)
        if (way->chance > 0)
            partners[count++] = (qs_partner){.fault = way->partner, .mixed = way->mixed};
    return count;
}

static bool is_no_shortcut(const qs_graph *graph, qs_index fault) {
    qs_pure_fault halves[2];
    return qs_halves_of(qs_faults_of_circuit(graph), fault, halves) == 1 &&
           qs_is_plain_hook(qs_faults_of_circuit(graph).faults->circuit, *halves);
}

static const qs_graph_operations operations = {.edges = list_edges,
                                               .detectors = list_detectors,
                                               .observables = list_observables,
                                               .chance = chance_of,
                                               .partners = list_partners,
                                               .is_no_shortcut = is_no_shortcut,
                                               .correction_bits = list_correction_bits};

/* Hooks can halve the distance of a scaffold, and cost its subdivisions little. */
static qseam_status guess_logical_weight(const circuit_graph *source, double *weight,
                                         qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_circuit *circuit = source->faults.circuit;
    const qs_code *code = circuit->code;
    double distance = (double)code->qubits;
    qs_incidence kept;
    QS_TRY(qs_incidence_init(&scratch, code, circuit->experiment.kept, &kept, error));
    if (code->scaffold.lx.rows > 0)
        QS_TRY(code->geometry->guess_distance(&kept, &distance, error));
    if (code->qubits == code->scaffold.hx.columns)
        distance /= (double)qs_max(1, circuit->most_of_check / 2);
    *weight = distance * source->edges.shortest_kept / QS_LENGTH_UNIT;
    return QSEAM_OK;
}

qseam_status qs_graph_of_circuit(qs_arena *arena, const qs_circuit *circuit, uint64_t layers,
                                 qs_graph *graph, qseam_error *error) {
    circuit_graph *source = QS_NEW(arena, circuit_graph, 1);
    QS_TRY(qs_arena_status(arena, error));
    QS_TRY(qs_circuit_faults_init(arena, circuit, &source->faults, error));
    if (layers != QS_ANY_LAYERS) {
        QS_TRY(qs_check_cycles(layers - 1, error));
        if (layers > INT64_MAX / source->faults.a_layer)
            return QS_BAD_INPUT(error, "%" PRIu64 " cycles of this circuit have over 2^63 faults",
                                layers - 1);
    }
    QS_TRY(qs_circuit_edges_init(arena, &source->faults, &source->edges, error));
    uint64_t degree =
        qs_max(circuit->most_of_qubit[QS_X_ERRORS], circuit->most_of_qubit[QS_Z_ERRORS]);
    *graph =
        (qs_graph){.operations = &operations,
                   .source = source,
                   .layers = layers,
                   .span = 1,
                   .detectors_a_layer = circuit->checks,
                   .faults_a_layer = source->faults.a_layer,
                   .detectors_of_type = {circuit->z_checks, circuit->checks - circuit->z_checks},
                   .most_edges = source->edges.most,
                   .most_detectors = qs_most_detectors(circuit, QS_X_ERRORS) +
                                     qs_most_detectors(circuit, QS_Z_ERRORS),
                   /* A fault is half of three at each gate that can cause it. */
                   .most_partners = (uint32_t)(3 * qs_max(circuit->most_of_check, 2 + 2 * degree)),
                   .has_likely_faults = source->edges.has_likely_faults};
    graph->observables_of_type[circuit->experiment.kept] = circuit->code->scaffold.lx.rows;
    return guess_logical_weight(source, &graph->logical_weight, error);
}
