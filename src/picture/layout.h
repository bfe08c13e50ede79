/* A layout puts every qubit and check on a point of Z^3. It stores the positions of the scaffold's
 * vertices (its qubits and checks). Every other point follows from the corners of its square. */
#ifndef QS_PICTURE_LAYOUT_H
#define QS_PICTURE_LAYOUT_H

#include "code/ownership.h"
#include "code/site.h"

/* Up to this side, doubles round every interpolated point as exact arithmetic would. */
enum { QS_MAX_SIDE = 1 << 14 };

/* The search (placement.h) fills a square by bilinear interpolation, and planes.h folds it. */
typedef enum qs_layout_method { QS_BY_SEARCH, QS_IN_PLANES } qs_layout_method;

/* In the order of qs_layout_method, then NULL. */
extern const char *const qs_layout_method_names[];

/* A point of the lattice. */
typedef struct qs_spot {
    int32_t at[3];
} qs_spot;

/* Any layout, as a file takes it: where each qubit and check lies, by its number in the code. */
typedef struct qs_placed_points {
    const qs_code *code;
    const void *context;
    qs_spot (*spot)(const void *context, qs_role role, qs_index number);
    uint32_t (*owner)(const void *context, qs_role role, qs_index number); /* or NULL */
} qs_placed_points;

typedef struct qs_layout_3d {
    const qs_sector *sector; /* of X errors, whose frame is the code's */
    qs_layout_method method;
    uint32_t side;                /* coordinates run from 0 to this */
    uint32_t first[QS_ROLES + 1]; /* of each role in `vertices` */
    qs_spot *vertices;
} qs_layout_3d;

/* Puts every vertex at the origin, in a cube of side 0. The sector must outlive the layout. */
qseam_status qs_layout_init(qs_arena *arena, const qs_sector *sector, qs_layout_method method,
                            qs_layout_3d *layout, qseam_error *error);

/* The vertices at (0, 0), (L, 0), (0, L) and (L, L). */
typedef struct qs_corners {
    uint32_t vertex[4];
} qs_corners;

qs_corners qs_square_corners(const qs_layout_3d *layout, uint32_t square);

/* The x-edges come first, and then the z-edges. An edge is given as a square whose row j = 0 runs
 * from the edge's check to its qubit. */
uint32_t qs_edge_count(const qs_layout_3d *layout);
qs_corners qs_edge_corners(const qs_layout_3d *layout, uint32_t edge);

/* Evenly spaced points on a straight line, before rounding. */
typedef struct qs_line {
    double start[3], step[3];
} qs_line;

/* Row j of a bilinear square of L steps a side, with lengths multiplied by `zoom`. */
qs_line qs_interpolate_row(const qs_layout_3d *layout, qs_corners corners, uint32_t L, uint32_t j,
                           double zoom);

/* As L is odd, no point is halfway between two points of the lattice. */
static inline qs_spot qs_line_spot(const qs_line *line, uint32_t i) {
    qs_spot spot;
    for (unsigned axis = 0; axis < 3; axis++)
        spot.at[axis] = (int32_t)(line->start[axis] + i * line->step[axis] + 0.5);
    return spot;
}

/* The point (i, j) of a square that is folded into planes. */
qs_spot qs_folded_spot(const qs_layout_3d *layout, const qs_corners *corners, uint32_t i,
                       uint32_t j);

/* The points of a square that have one j, by either method. */
typedef struct qs_square_row {
    const qs_layout_3d *layout;
    qs_corners corners;
    uint32_t j;
    qs_line line; /* for QS_BY_SEARCH alone */
} qs_square_row;

qs_square_row qs_square_row_of(const qs_layout_3d *layout, qs_corners corners, uint32_t j);

static inline qs_spot qs_square_row_spot(const qs_square_row *row, uint32_t i) {
    return row->layout->method == QS_BY_SEARCH
               ? qs_line_spot(&row->line, i)
               : qs_folded_spot(row->layout, &row->corners, i, row->j);
}

/* Where a qubit or a check lies, by its number in the code. */
qs_spot qs_layout_spot(const qs_layout_3d *layout, qs_role role, qs_index number);

/* The rank that owns it. An X check goes with the patch that it lies in. */
uint32_t qs_layout_owner(const qs_layout_3d *layout, const qs_ownership *owners, qs_role role,
                         qs_index number);

#endif
