/* A layout puts every qubit and check on a point of Z^3. It places the scaffold's vertices in a
 * cube; the rest follow by interpolating each square bilinearly, and rounding. */
#ifndef QS_PICTURE_LAYOUT_H
#define QS_PICTURE_LAYOUT_H

#include "code/ownership.h"
#include "code/site.h"

/* Within this, doubles round every point as exact arithmetic would. */
enum { QS_MAX_SIDE = 1 << 14 };

typedef struct qs_spot {
    int32_t at[3];
} qs_spot;

typedef struct qs_layout_3d {
    const qs_sector *sector;      /* of X errors, whose frame is the code's */
    uint32_t side;                /* coordinates run from 0 to this */
    uint32_t first[QS_ROLES + 1]; /* of each role in `vertices` */
    qs_spot *vertices;
} qs_layout_3d;

/* The vertices at (0, 0), (L, 0), (0, L) and (L, L). An edge is a square without width. */
typedef struct qs_corners {
    uint32_t vertex[4];
} qs_corners;

qs_corners qs_square_corners(const qs_layout_3d *layout, uint32_t square);

/* The x-edges come first, and then the z-edges. Each runs from its check at (0, 0) to (L, 0). */
uint32_t qs_edge_count(const qs_layout_3d *layout);
qs_corners qs_edge_corners(const qs_layout_3d *layout, uint32_t edge);

/* A row of a square: the points with one j, before rounding. */
typedef struct qs_strand {
    double start[3], step[3];
} qs_strand;

/* Lengths are multiplied by `zoom`. */
qs_strand qs_strand_of(const qs_layout_3d *layout, qs_corners corners, uint32_t L, uint32_t j,
                       double zoom);

/* As L is odd, no point is halfway between two others. */
static inline qs_spot qs_strand_spot(const qs_strand *strand, uint32_t i) {
    qs_spot spot;
    for (unsigned axis = 0; axis < 3; axis++)
        spot.at[axis] = (int32_t)(strand->start[axis] + i * strand->step[axis] + 0.5);
    return spot;
}

/* Where a qubit or a check lies, by its number in the code. */
qs_spot qs_layout_spot(const qs_layout_3d *layout, qs_role role, qs_index number);

/* The rank that owns it. An X check goes with the patch that it lies in. */
uint32_t qs_layout_owner(const qs_layout_3d *layout, const qs_ownership *owners, qs_role role,
                         qs_index number);

#endif
