/* A sector is the code as one type of error sees it: patches, T-regions and U checks.
 *
 * For X errors a patch is an X check, a seam an x-edge and an arm a z-edge. Z errors swap X and Z
 * and turn every square by half a turn, which reverses each block of a bit row. Everything past
 * this file works in the sector's frame, and so serves both types. One square, with m = 2:
 *
 *          b=0     b=1                       c  check, in cell a m + b
 *     x     s       s     q2    <- seam[1]   0  qubit on axis 0, from its cell to the next
 *     s     c   0   c  0  A     a=0          1  qubit on axis 1, from its cell to the one m later
 *           1       1     r                  s  seam qubit
 *     s     c   0   c  0  A     a=1          A  arm check
 *           1       1     r                  r  arm qubit
 *     q1    A   r   A  r  z     <- arm[1]
 *     ^ seam[0]           ^ arm[0]
 *
 * Line t of an axis runs from qubit t of its seam, through m cells, to check t of its arm. */
#ifndef QS_CODE_SECTOR_H
#define QS_CODE_SECTOR_H

#include "code/code.h"

/* A square in the sector's frame. Side 2 f + axis is one axis of face f. */
typedef struct qs_face {
    uint32_t square; /* its number in the code */
    uint32_t seam[2], arm[2];
} qs_face;

typedef struct qs_sector {
    const qs_code *code;
    uint32_t m;
    bool mirrored; /* the frame runs against the code's numbering */
    uint32_t patches, regions, u_checks;

    const qs_sparse *seams;    /* patch x region; each entry is a seam */
    const qs_sparse *arms;     /* U check x region; each entry is an arm */
    const qs_sparse *logicals; /* those that this type of error flips */
    uint32_t *seam_patch, *arm_check;
    qs_sparse region_seams, region_arms;

    qs_face *faces;        /* patch after patch */
    uint32_t *patch_start; /* patches + 1 positions in `faces` */
    uint32_t *square_face;
    qs_sparse seam_sides, arm_sides;

    /* Where the blocks start in a row over the qubits, and in a syndrome. */
    qs_index first_seam_qubit, first_arm_qubit, first_square_qubit;
    qs_index first_arm_check, first_square_check, checks;
} qs_sector;

qseam_status qs_sector_init(qs_arena *arena, const qs_code *code, qs_pauli pauli, qs_sector *sector,
                            qseam_error *error);

/* Maps a position in a block of `size` bits between the sector's frame and the code's. */
static inline qs_index qs_sector_turn(const qs_sector *sector, qs_index position, qs_index size) {
    return sector->mirrored ? size - 1 - position : position;
}

static inline uint32_t qs_sector_faces_of(const qs_sector *sector, uint32_t patch) {
    return sector->patch_start[patch + 1] - sector->patch_start[patch];
}

/* The distance between cells along an axis, and between the first cells of its lines. */
static inline uint32_t qs_axis_step(uint32_t m, unsigned axis) {
    return axis ? m : 1;
}

static inline uint32_t qs_line_step(uint32_t m, unsigned axis) {
    return axis ? 1 : m;
}

/* Counts the seams that squares connect to `first`, lists them in `queue` and marks them seen. */
uint32_t qs_sector_connected_seams(const qs_sector *sector, uint32_t first, bool *seen,
                                   uint32_t *queue);

/* Finds the first patch whose squares do not connect all its seams, or QS_NONE. Such a patch
 * hides a short undetected error, so the distance may not grow with L. */
qseam_status qs_sector_find_torn_patch(const qs_sector *sector, uint32_t *patch,
                                       qseam_error *error);

#endif
