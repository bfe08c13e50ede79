/* The subject is what gets decoded: a code, or a stored model. A code has a fault model
 * for each type of error. A stored model is a single fault model, and uses the entries for X errors
 * in arrays that have one for each type. */
#ifndef QS_MODEL_SUBJECT_H
#define QS_MODEL_SUBJECT_H

#include "code/sector.h"
#include "model/stored_model.h"

/* Exactly one of these is not NULL. */
typedef struct qs_subject {
    const qs_code *code;
    const qs_stored_model *stored;
} qs_subject;

static inline const char *qs_subject_id(qs_subject subject) {
    return subject.code ? subject.code->id : subject.stored->id;
}

/* The bits in a row of errors or corrections, in one of detectors, and in one of observables. */
static inline qs_index qs_subject_faults(qs_subject subject) {
    return subject.code ? subject.code->qubits : subject.stored->errors;
}

static inline qs_index qs_subject_detectors(qs_subject subject, qs_pauli pauli) {
    if (!subject.code)
        return subject.stored->detectors.columns;
    return pauli == QS_X_ERRORS ? subject.code->z_checks : subject.code->x_checks;
}

static inline qs_index qs_subject_observables(qs_subject subject) {
    return subject.code ? subject.code->scaffold.lx.rows : subject.stored->observables.columns;
}

/* Erasures and priors speak of single errors, so a model that has merged some cannot take them.
 * `what` names them in the message. */
static inline qseam_status qs_require_faults_apart(qs_subject subject, const char *what,
                                                   qseam_error *error) {
    if (subject.code || subject.stored->errors == subject.stored->detectors.rows)
        return QSEAM_OK;
    return QS_BAD_INPUT(error,
                        "%s cannot be used with this model, in which errors that flip the same "
                        "detectors and observables are merged",
                        what);
}

/* How many pairs of a fault and one of its detectors there are. For a code it is an estimate. */
static inline qs_index qs_subject_links(qs_subject subject) {
    return subject.code ? subject.code->links : qs_sparse_entries(&subject.stored->detectors);
}

/* About how many bytes it takes to build one of the subject's models, over all its parts. A code's
 * lists only the borders of its grids, and what lies between them. */
static inline double qs_model_bytes(qs_subject subject) {
    enum { LISTED_LINK_BYTES = 100 };
    double listed = subject.code ? subject.code->border_share : 1;
    return LISTED_LINK_BYTES * listed * (double)qs_subject_links(subject);
}

#endif
