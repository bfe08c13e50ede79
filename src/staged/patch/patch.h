/* The first stage (the paper's S): what a patch decoder is asked, and what it answers. */
#ifndef QS_STAGED_PATCH_PATCH_H
#define QS_STAGED_PATCH_PATCH_H

#include "code/sector.h"
#include "staged/patch/sieve.h"

/* Each qubit is an edge between its checks. An ordinary edge has length 2, so that clusters at its
 * two ends meet after growing by 1 each. An erased qubit has length 0, and no length reaches 64. */
enum { QS_UNIT_LENGTH = 2 };

/* Cells count from the patch's first face, and seam qubits, m a seam, from its first seam. */
typedef struct qs_patch {
    uint32_t number;
    const qs_sieve *sieve; /* holds the syndrome, which the decoder may overwrite */
    qs_index first_cell;   /* in the sieve's planes, and in `flips` */

    /* Either all NULL, for unit lengths and a sieve that has been sifted, or all given. */
    const uint8_t *length[2], *seam_length;
    bool has_erasures;

    /* Planes of the qubits on each axis, to toggle the correction in. NULL if it is not wanted. */
    uint8_t *flips[2];
} qs_patch;

/* The qubit at one end of a line of cells: qubit t of the seam `edge`, or the last qubit of line t
 * of the side `edge`, which borders an arm. */
typedef struct qs_line_end {
    uint32_t edge, t;
} qs_line_end;

/* The part of a correction that the later stages need. */
typedef struct qs_patch_answer {
    qs_line_end *pushes;    /* on sides: each toggles a check of the side's arm */
    qs_line_end *crossings; /* on seams: each flips the logicals of the seam's region */
    uint32_t push_count, crossing_count;
} qs_patch_answer;

/* The largest patch among those that a decoder will see. */
typedef struct qs_patch_bounds {
    uint32_t faces, seams;
} qs_patch_bounds;

static inline qs_patch_answer qs_patch_answer_new(qs_arena *arena, uint32_t m,
                                                  qs_patch_bounds bounds) {
    return (qs_patch_answer){.pushes = QS_NEW(arena, qs_line_end, (size_t)2 * bounds.faces * m),
                             .crossings = QS_NEW(arena, qs_line_end, (size_t)bounds.seams * m)};
}

#endif
