/* A geometry is a way to make a large code in three dimensions from a scaffold. Each one fills a
 * table of operations, which answer by arithmetic: none takes memory in proportion to the code.
 *
 * Qubits and checks have their global numbers, which are their positions in bit rows. Everything
 * here is local, and threads may share an incidence. */
#ifndef QS_CODE_GEOMETRY_H
#define QS_CODE_GEOMETRY_H

#include "code/code.h"

/* An edge's `other` if the fault has no other detector, or more than one. */
#define QS_BOUNDARY UINT64_MAX
#define QS_HYPEREDGE (UINT64_MAX - 1)

/* A pure fault as one of its detectors sees it. In a code, these are a qubit and a check. */
typedef struct qs_edge {
    qs_index fault, other;
    /* From the chance that it happens, alone or as half of a mixed fault. A fault for which that
     * chance is exactly 0 or 1 is never listed. Only a graph (model/graph.h) sets it. */
    uint32_t length;
} qs_edge;

/* How a code's qubits meet the checks and logicals that one type of error flips: the Z checks and
 * Z logicals, for X errors. */
typedef struct qs_incidence {
    const qs_code *code;
    qs_pauli pauli;
    qs_index checks;
    qs_sparse logicals_of; /* for each qubit of the scaffold */

    /* The geometry's `prepare` sets these. */
    const void *tables;
    uint32_t most_checks, most_qubits; /* no qubit, and no check, has more */
} qs_incidence;

/* Those that return a count fill that many places of their last argument. */
struct qs_geometry {
    qseam_status (*prepare)(qs_arena *arena, qs_incidence *incidence, qseam_error *error);
    uint32_t (*checks_of)(const qs_incidence *incidence, qs_index qubit, qs_index *ascending);
    /* In an order that depends on the code alone. */
    uint32_t (*qubits_of)(const qs_incidence *incidence, qs_index check, qs_edge *edges);
    /* The scaffold's qubit whose logicals this one flips, or QS_NONE. */
    uint32_t (*scaffold_qubit)(const qs_incidence *incidence, qs_index qubit);
    /* A quick guess at the fewest qubits that flip a logical and no check, which errs on the low
     * side. The code must have a logical qubit. */
    qseam_status (*guess_distance)(const qs_incidence *incidence, double *distance,
                                   qseam_error *error);
};

extern const qs_geometry qs_subdivided_geometry;

/* The code must outlive the incidence. */
qseam_status qs_incidence_init(qs_arena *arena, const qs_code *code, qs_pauli pauli,
                               qs_incidence *incidence, qseam_error *error);

static inline uint32_t qs_checks_of(const qs_incidence *incidence, qs_index qubit,
                                    qs_index *ascending) {
    return incidence->code->geometry->checks_of(incidence, qubit, ascending);
}

static inline uint32_t qs_qubits_of(const qs_incidence *incidence, qs_index check, qs_edge *edges) {
    return incidence->code->geometry->qubits_of(incidence, check, edges);
}

/* Points *ascending at the logicals that an error on the qubit flips, and returns their number. */
uint32_t qs_logicals_of(const qs_incidence *incidence, qs_index qubit, const uint32_t **ascending);

#endif
