/* The subject is what gets sampled and decoded. Each source of faults fills a table of operations:
 *
 *     a code                            .code
 *     a code's circuit                  .code and .circuit
 *     a model that is stored whole      .stored, and .periodic if it came from Stim
 *     a model with passes left out      .periodic
 *     a model from Stim, in layers      .periodic and .in_layers
 *
 * A code has rows for each type of error. A model has one set, and uses the entries for X errors in
 * arrays that have one for each type. Its shot is one row, unless it is taken in layers. */
#ifndef QS_MODEL_SUBJECT_H
#define QS_MODEL_SUBJECT_H

#include "code/sector.h"
#include "model/circuit/circuit.h"
#include "model/code_graph.h"
#include "model/periodic_model.h"

typedef struct qs_subject {
    const qs_code *code;
    const qs_memory_experiment *circuit;
    const qs_stored_model *stored;
    const qs_periodic_model *periodic;
    bool in_layers;
} qs_subject;

typedef struct qs_subject_facts {
    const char *id; /* of the code or the model, as files record it */
    /* The bits in a row of errors or corrections, in one of detectors, and in one of observables.
     */
    qs_index faults, detectors[QS_PAULIS], observables;
    /* About how many pairs of a fault and one of its detectors a row of one type has. */
    qs_index links;
    double model_bytes; /* about what a qs_model of one type takes to build, over all its parts */
    double held_bytes;  /* about what every rank holds for the subject and its graph */
} qs_subject_facts;

typedef struct qs_subject_operations {
    const char *noun;     /* for messages: "code", "circuit" or "model" */
    bool has_chances;     /* its faults come with theirs, so it takes no p or q from a decoder */
    bool has_part_models; /* a qs_model can be built of each part; otherwise it has only a graph */
    qs_subject_facts (*facts)(qs_subject subject);
    qseam_status (*graph)(qs_arena *arena, qs_subject subject, qs_code_noise noise, qs_graph *graph,
                          qseam_error *error);
} qs_subject_operations;

/* All of these are local. */

const qs_subject_operations *qs_kind_of(qs_subject subject);

/* Gives a code the circuit that `style` describes, as `--circuit` does. An order that is to be
 * searched for is found now, unless the code is a stand-in without a geometry. */
qseam_status qs_add_circuit(qs_arena *arena, const char *style, qs_pauli kept, double p,
                            qs_subject *subject, qseam_error *error);

static inline qs_subject qs_subject_of_model(const qs_periodic_model *model) {
    return (qs_subject){.stored = model->period.left_out ? NULL : &model->shortened,
                        .periodic = model};
}

static inline qs_subject qs_subject_in_layers(const qs_periodic_model *model) {
    return (qs_subject){.periodic = model, .in_layers = true};
}

/* A code's graph has all that `noise` says. A circuit's takes only the number of layers from it,
 * and a model's nothing. A model that is stored whole has one layer, and any other has its own. The
 * subject's source must outlive the graph. */
static inline qseam_status qs_subject_graph(qs_arena *arena, qs_subject subject,
                                            qs_code_noise noise, qs_graph *graph,
                                            qseam_error *error) {
    return qs_kind_of(subject)->graph(arena, subject, noise, graph, error);
}

static inline qs_subject_facts qs_facts_of(qs_subject subject) {
    return qs_kind_of(subject)->facts(subject);
}

static inline const char *qs_subject_id(qs_subject subject) {
    return qs_facts_of(subject).id;
}

static inline qs_index qs_subject_faults(qs_subject subject) {
    return qs_facts_of(subject).faults;
}

static inline qs_index qs_subject_detectors(qs_subject subject, qs_pauli pauli) {
    return qs_facts_of(subject).detectors[pauli];
}

static inline qs_index qs_subject_observables(qs_subject subject) {
    return qs_facts_of(subject).observables;
}

/* Whether a type of error has predictions and corrections. */
static inline bool qs_subject_predicts(qs_subject subject, qs_pauli pauli) {
    return subject.circuit ? pauli == subject.circuit->kept : subject.code || pauli == QS_X_ERRORS;
}

#define QS_EACH_PREDICTED_TYPE(pauli, subject, form)                                               \
    for (qs_pauli pauli = 0; (pauli) < QS_PAULIS; (pauli)++)                                       \
        if ((form)->types[pauli] && qs_subject_predicts(subject, pauli))

static inline qs_index qs_subject_links(qs_subject subject) {
    return qs_facts_of(subject).links;
}

static inline double qs_model_bytes(qs_subject subject) {
    return qs_facts_of(subject).model_bytes;
}

static inline bool qs_subject_has_part_models(qs_subject subject) {
    return qs_kind_of(subject)->has_part_models;
}

#endif
