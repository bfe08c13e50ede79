/* What the staged decoders need to know of the subdivided geometry, beyond its operations. */
#ifndef QS_CODE_SUBDIVIDED_H
#define QS_CODE_SUBDIVIDED_H

#include "code/geometry.h"
#include "code/sector.h"

/* Where each kind of piece starts, after one for each qubit of the scaffold. Since a square can be
 * cut into bands, even a small scaffold can keep many parts busy. */
typedef struct qs_subdivided_pieces {
    size_t checks[QS_PAULIS]; /* the scaffold's that see this type: Z checks for X errors */
    size_t edges[QS_PAULIS];  /* those checks' edges, each with its m qubits and m checks */
    size_t bands;             /* square by square */
} qs_subdivided_pieces;

qs_subdivided_pieces qs_pieces_of_subdivided(const qs_code *code);

static inline const qs_sector *qs_sector_of(const qs_incidence *subdivided) {
    return subdivided->tables;
}

#endif
