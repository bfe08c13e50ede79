/* The coarse code: the subdivided code at L = 3, with weights that make it stand for any larger L.
 * Each of its operators stretches to one of the subdivided code that has just that weight.
 *
 * Its qubits, block after block, in the words and the frame of code/sector.h:
 *
 *   a centre of a region   weight 1   stays itself
 *   a seam                 weight 1   becomes the seam's first qubit, next to the patch's middle
 *   an arm                 weight m   becomes all of the arm's qubits
 *   a side of a face       weight m   becomes line 0 of that axis, from its seam to its arm */
#ifndef QS_CODE_DISTANCE_COARSE_H
#define QS_CODE_DISTANCE_COARSE_H

#include "code/distance/information_set.h"
#include "code/sector.h"

typedef struct qs_coarse_code {
    const qs_sector *sector;
    qs_weighted_code code;
    uint32_t first_seam, first_arm, first_side, qubits; /* the centres start at 0 */
} qs_coarse_code;

/* The sector must have m > 0. */
qseam_status qs_coarse_code_init(qs_arena *arena, const qs_sector *sector, qs_coarse_code *coarse,
                                 qseam_error *error);

/* The plain lift of an operator of the scaffold: its qubits, and all their arms. */
void qs_coarse_lift(const qs_coarse_code *coarse, const bool *on_scaffold, bool *support);

/* Lists the subdivided code's qubits, in no order. There are as many as the operator weighs. */
void qs_coarse_stretch(const qs_coarse_code *coarse, const bool *support, qs_index *qubits);

#endif
