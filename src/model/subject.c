#include "model/subject.h"

#include "code/schedule/search.h"
#include "model/circuit/graph.h"
#include "model/periodic_graph.h"
#include "model/stored_graph.h"

/* Bytes, by what they grow with. */
enum {
    LISTED_LINK_BYTES = 100,  /* of a qs_model, while it is built */
    CIRCUIT_GATE_BYTES = 128, /* with the schedule and the patterns of edges */
    STORED_LINK_BYTES = 32,   /* with its graph */
};

/* ---- A code */

static qs_subject_facts facts_of_code(qs_subject subject) {
    const qs_code *code = subject.code;
    return (qs_subject_facts){.id = code->id,
                              .faults = code->qubits,
                              .detectors = {code->z_checks, code->x_checks},
                              .observables = code->scaffold.lx.rows,
                              .links = code->links,
                              /* A model lists only the borders of grids, and what lies between. */
                              .model_bytes =
                                  LISTED_LINK_BYTES * code->border_share * (double)code->links};
}

static qseam_status graph_of_code(qs_arena *arena, qs_subject subject, qs_code_noise noise,
                                  qs_graph *graph, qseam_error *error) {
    return qs_graph_of_code(arena, subject.code, noise, graph, error);
}

static const qs_subject_operations of_code = {
    .noun = "code", .has_part_models = true, .facts = facts_of_code, .graph = graph_of_code};

/* ---- A code's circuit */

static qs_subject_facts facts_of_circuit(qs_subject subject) {
    enum { LINKS_A_GATE = 2 };
    qs_subject_facts facts = facts_of_code(subject);
    qs_index gates = QS_PAULIS * facts.links;
    facts.links = LINKS_A_GATE * gates;
    double kept = qs_may_fold(subject.code, subject.circuit->style.order)
                      ? (QS_FOLDED_M + 1.0) / subject.code->m
                      : 1;
    facts.held_bytes = CIRCUIT_GATE_BYTES * (double)gates * kept * kept;
    return facts;
}

static qseam_status graph_of_circuit(qs_arena *arena, qs_subject subject, qs_code_noise noise,
                                     qs_graph *graph, qseam_error *error) {
    qs_circuit *circuit = QS_NEW(arena, qs_circuit, 1);
    QS_TRY(qs_arena_status(arena, error));
    QS_TRY(qs_circuit_init(arena, subject.code, subject.circuit, circuit, error));
    return qs_graph_of_circuit(arena, circuit, noise.layers, graph, error);
}

qseam_status qs_add_circuit(qs_arena *arena, const char *style, qs_pauli kept, double p,
                            qs_subject *subject, qseam_error *error) {
    qs_memory_experiment *experiment = QS_NEW(arena, qs_memory_experiment, 1);
    QS_TRY(qs_arena_status(arena, error));
    *experiment = (qs_memory_experiment){.kept = kept, .p = p};
    QS_TRY(qs_parse_circuit_style(style, &experiment->style, error));
    subject->circuit = experiment;
    QS_TRY(qs_check_circuit_noise(&experiment->style, p, error));
    if (!experiment->style.order.is_to_search || !subject->code->geometry)
        return QSEAM_OK;
    qs_order_findings findings;
    QS_TRY(qs_study_order(subject->code, experiment->style.order, &findings, error));
    experiment->style.order = findings.order;
    return QSEAM_OK;
}

static const qs_subject_operations of_circuit = {
    .noun = "circuit", .has_chances = true, .facts = facts_of_circuit, .graph = graph_of_circuit};

/* ---- A model that is stored whole */

static qs_subject_facts facts_of_stored(qs_subject subject) {
    const qs_stored_model *stored = subject.stored;
    qs_index links = qs_sparse_entries(&stored->detectors);
    return (qs_subject_facts){.id = stored->id,
                              .faults = stored->errors,
                              .detectors = {stored->detectors.columns, stored->detectors.columns},
                              .observables = stored->observables.columns,
                              .links = links,
                              .model_bytes = LISTED_LINK_BYTES * (double)links,
                              .held_bytes = STORED_LINK_BYTES * (double)links};
}

static qseam_status graph_of_stored(qs_arena *arena, qs_subject subject, qs_code_noise noise,
                                    qs_graph *graph, qseam_error *error) {
    (void)noise;
    return qs_graph_of_stored(arena, subject.stored, graph, error);
}

static const qs_subject_operations of_stored = {.noun = "model",
                                                .has_chances = true,
                                                .has_part_models = true,
                                                .facts = facts_of_stored,
                                                .graph = graph_of_stored};

/* ---- A periodic model, with a shot as one row or in layers */

static qs_subject_facts facts_of_periodic(qs_subject subject) {
    const qs_periodic_model *model = subject.periodic;
    qs_subject_facts facts = facts_of_stored((qs_subject){.stored = &model->shortened});
    qs_index detectors = subject.in_layers ? model->detectors_a_layer : model->detectors;
    facts.id = model->id;
    facts.faults = model->errors;
    facts.links = qs_ceil_div(facts.links, qs_max(1, facts.detectors[QS_X_ERRORS])) * detectors;
    facts.detectors[QS_X_ERRORS] = facts.detectors[QS_Z_ERRORS] = detectors;
    facts.model_bytes = 0;
    return facts;
}

static qseam_status graph_of_periodic(qs_arena *arena, qs_subject subject, qs_code_noise noise,
                                      qs_graph *graph, qseam_error *error) {
    (void)noise;
    return qs_graph_of_periodic(arena, subject.periodic, graph, error);
}

static const qs_subject_operations of_periodic = {
    .noun = "model", .has_chances = true, .facts = facts_of_periodic, .graph = graph_of_periodic};

const qs_subject_operations *qs_kind_of(qs_subject subject) {
    if (subject.code)
        return subject.circuit ? &of_circuit : &of_code;
    return subject.stored ? &of_stored : &of_periodic;
}
