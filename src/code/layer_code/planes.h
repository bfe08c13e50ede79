/* The points of a layer code, and their numbers.
 *
 * Each qubit, X check and Z check of the scaffold becomes a plane of surface code. There is an axis
 * for each of those roles, along which the planes of that role are stacked, `spacing` blocks apart.
 * A block is two points by two. In every plane it looks like this:
 *
 *          Z  q  Z  q       Z, X  checks
 *          q  X  q  X       q     qubits
 *
 * The blocks along a plane's rim lack the points that would lie outside the code's box.
 *
 * A line is a row or column of a plane's blocks in which the plane ends, or is glued to another.
 * Lines cut a plane into tiles: crossings of two lines, stretches of one line between the
 * crossings, and the grids between lines, which are plain surface code. Some tiles are empty.
 *
 * Points are numbered tile by tile, first through all tiles on lines and then through all grids. A
 * tile's checks go row by row. So do the qubits beside its Z checks, and then those below them. */
#ifndef QS_CODE_LAYER_CODE_PLANES_H
#define QS_CODE_LAYER_CODE_PLANES_H

#include "base/locator.h"
#include "code/code.h"

/* The two directions within a plane: that in which its rows follow each other, and its columns. */
enum { QS_ROWS, QS_COLUMNS, QS_PLANE_DIRECTIONS };

typedef struct qs_plane {
    qs_role kind;
    uint32_t of; /* the number of the scaffold's qubit or check */
} qs_plane;

static inline qs_role qs_plane_axis(qs_role kind, unsigned direction) {
    if (direction == QS_ROWS)
        return kind == QS_QUBITS ? QS_X_CHECKS : QS_QUBITS;
    return kind == QS_Z_CHECKS ? QS_X_CHECKS : QS_Z_CHECKS;
}

/* Places are written in the order of the axes of X checks, qubits and Z checks. */
static inline unsigned qs_coordinate_of(qs_role axis) {
    return axis == QS_X_CHECKS ? 0 : axis == QS_QUBITS ? 1 : 2;
}

typedef struct qs_tile {
    qs_plane plane;
    uint32_t first[QS_PLANE_DIRECTIONS],
        count[QS_PLANE_DIRECTIONS]; /* of its rows and columns of blocks */
    uint32_t place, places_a_row;   /* in `tile_at`, and from there to the tile below */
} qs_tile;

typedef struct qs_plane_point {
    qs_plane plane;
    uint32_t at[QS_ROLES]; /* along each axis, from 0 to twice the last block */
} qs_plane_point;

typedef struct qs_planes {
    const qs_code *code;
    uint32_t last_block[QS_ROLES];
    qs_divider by_gap; /* between planes, in points */

    qs_sparse lines[QS_PLANE_DIRECTIONS]; /* for each plane, as multiples of the spacing */
    uint32_t *first_place;                /* of each plane, in `tile_at` */
    uint32_t *tile_at;                    /* plane by plane and row by row */

    qs_tile *tiles;
    uint32_t tile_count, first_grid;
    qs_locator numbers[QS_ROLES]; /* its ranges are the tiles */
} qs_planes;

/* The planes of qubits come first, then those of X checks and of Z checks. For the kind QS_ROLES
 * this counts them all. */
uint32_t qs_plane_number(const qs_code *code, qs_plane plane);

uint32_t qs_last_block(const qs_code *code, qs_role axis);

/* The qubits, or the checks of one type. */
qs_index qs_count_plane_points(const qs_code *code, qs_role role);

qseam_status qs_planes_init(qs_arena *arena, const qs_code *code, qs_planes *planes,
                            qseam_error *error);

/* Where a number lies in its tile. */
typedef struct qs_tile_spot {
    uint32_t tile, block[QS_PLANE_DIRECTIONS]; /* counted from the tile's first */
    bool is_below;                             /* in the lower half of its block */
} qs_tile_spot;

qs_tile_spot qs_find_in_tile(const qs_planes *planes, qs_role role, qs_index number);
qs_plane_point qs_point_at_spot(const qs_planes *planes, qs_role role, qs_tile_spot spot);

/* Whether the point is in the lower half of its block, or for QS_COLUMNS in the right half. */
bool qs_is_second_in_block(const qs_plane_point *point, unsigned direction);

/* The point must have this role. It is found quickest in or beside the tile `near`. */
qs_index qs_number_of_point(const qs_planes *planes, qs_role role, const qs_plane_point *point,
                            uint32_t near);

enum { QS_MOST_JOINED = 6 };

/* Lists the points of the role `wanted` that are joined to a point of the role `role`. One of the
 * two is QS_QUBITS. Those in its own plane come first: left, right, above and below. */
uint32_t qs_joined_points(const qs_planes *planes, qs_role role, const qs_plane_point *point,
                          qs_role wanted, qs_plane_point joined[QS_MOST_JOINED]);

#endif
