/* A split divides a code's qubits and checks among parts, which are ranks or their threads. It
 * gives each of the geometry's pieces (code/geometry.h) to a part, for both types of error alike.
 */
#ifndef QS_CODE_SPLIT_H
#define QS_CODE_SPLIT_H

#include "base/slice.h"
#include "code/geometry.h"

typedef struct qs_split {
    uint32_t parts, bands;
    size_t pieces;
    uint32_t *owner; /* of each piece */
} qs_split;

/* Gives everything to part 0. */
qseam_status qs_split_init(qs_arena *arena, const qs_code *code, uint32_t parts, uint32_t bands,
                           qs_split *split, qseam_error *error);

/* The part that owns a number, and all later ones before `end`. */
typedef struct qs_owned_run {
    uint32_t owner;
    qs_index end;
} qs_owned_run;

/* Of a qubit, or a check of the incidence's type. */
static inline qs_owned_run qs_find_owner(const qs_split *split, const qs_incidence *incidence,
                                         qs_role role, qs_index number) {
    qs_piece_run run = incidence->code->geometry->find_piece(incidence, split->bands, role, number);
    return (qs_owned_run){.owner = split->owner[run.piece], .end = run.end};
}

static inline uint32_t qs_qubit_owner(const qs_split *split, const qs_incidence *incidence,
                                      qs_index qubit) {
    return split->parts > 1 ? qs_find_owner(split, incidence, QS_QUBITS, qubit).owner : 0;
}

static inline uint32_t qs_check_owner(const qs_split *split, const qs_incidence *incidence,
                                      qs_index check) {
    qs_role role = qs_role_for(incidence->pauli);
    return split->parts > 1 ? qs_find_owner(split, incidence, role, check).owner : 0;
}

/* Local. A rank's slice of a row over the qubits, or over the incidence's checks. Each rank has
 * `parts_a_rank` consecutive parts. */
qseam_status qs_split_slice(qs_arena *arena, const qs_split *split, const qs_incidence *incidence,
                            qs_role role, uint32_t rank, uint32_t parts_a_rank, qs_slice *slice,
                            qseam_error *error);

#endif
