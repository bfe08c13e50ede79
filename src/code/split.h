/* A split divides a code's qubits and checks among parts, which are ranks or their threads.
 *
 * It is the same for both types of error. A line is the m checks of each type and the 2m qubits
 * that have one value of a in a square's numbering, and a band is a run of whole lines. Since a
 * square can be cut into bands, even a small scaffold can keep many parts busy. */
#ifndef QS_CODE_SPLIT_H
#define QS_CODE_SPLIT_H

#include "base/slice.h"
#include "code/sector.h"

/* Each array gives the part that owns each piece of one kind. */
typedef struct qs_split {
    uint32_t parts;
    uint32_t bands;             /* in each square: from 1 to m, and 1 if m is 0 */
    uint32_t *qubit;            /* scaffold qubits */
    uint32_t *check[QS_PAULIS]; /* scaffold checks that see this type: Z checks for X errors */
    uint32_t *edge[QS_PAULIS];  /* those checks' edges, each with its m qubits and m checks */
    uint32_t *band;             /* by square * bands + band */
    size_t pieces;              /* all the arrays lie in one of this length, from `qubit` on */
} qs_split;

/* Gives everything to part 0. */
qseam_status qs_split_init(qs_arena *arena, const qs_code *code, uint32_t parts, uint32_t bands,
                           qs_split *split, qseam_error *error);

/* The first line of a band. For band number `bands` it is m. */
static inline uint32_t qs_band_start(const qs_split *split, uint32_t m, uint32_t band) {
    return (uint32_t)qs_ceil_div((uint64_t)band * m, split->bands);
}

static inline uint32_t qs_line_owner(const qs_split *split, uint32_t m, uint32_t square,
                                     uint32_t line) {
    return split->band[(size_t)square * split->bands + (uint64_t)line * split->bands / m];
}

/* The owner of a position in a row over the qubits, and in a syndrome of the sector's type. */
uint32_t qs_qubit_owner(const qs_split *split, const qs_code *code, qs_index qubit);
uint32_t qs_check_owner(const qs_split *split, const qs_sector *sector, qs_index check);

/* Local. A rank's slice of a row over the qubits, and of a syndrome. Each rank has `parts_a_rank`
 * consecutive parts. */
qseam_status qs_split_slice_qubits(qs_arena *arena, const qs_split *split, const qs_code *code,
                                   uint32_t rank, uint32_t parts_a_rank, qs_slice *slice,
                                   qseam_error *error);
qseam_status qs_split_slice_checks(qs_arena *arena, const qs_split *split, const qs_code *code,
                                   qs_pauli pauli, uint32_t rank, uint32_t parts_a_rank,
                                   qs_slice *slice, qseam_error *error);

#endif
