/* A layout whose density is bounded by the scaffold's degrees. docs/layout.md has the proof.
 *
 * X checks lie along the first axis, qubits along the second and Z checks along the third, each at
 * a distance of its own from the origin. qs_folded_spot then keeps every point of a square in one
 * of the planes that pass through its corners at right angles to their axes. */
#ifndef QS_PICTURE_PLANES_H
#define QS_PICTURE_PLANES_H

#include "picture/layout.h"

/* The sector is that of X errors, and must outlive the layout. */
qseam_status qs_place_in_planes(qs_arena *arena, const qs_sector *sector, qs_layout_3d *layout,
                                qseam_error *error);

#endif
