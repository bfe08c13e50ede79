/* The qubits and checks at the points (i, j) of a face, in the sector's frame: its patch's check is
 * at (0, 0), seam 0 leads to (L, 0), seam 1 to (0, L), and its U check is at (L, L). */
#ifndef QS_CODE_POINTS_H
#define QS_CODE_POINTS_H

#include "code/sector.h"

/* The position in a row over the qubits, for an odd i + j. */
qs_index qs_qubit_at(const qs_sector *sector, const qs_face *face, uint32_t i, uint32_t j);

/* The position in a syndrome, for odd i and j. */
qs_index qs_check_at(const qs_sector *sector, const qs_face *face, uint32_t i, uint32_t j);

#endif
