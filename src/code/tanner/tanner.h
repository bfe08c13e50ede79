/* Quantum Tanner codes, on the left-right Cayley complex of a group G and two lists A and B.
 *
 * The vertices are four copies of G, one for each corner of a qubit (g, a, b):
 *
 *     0: g   --a--  1: a g         Corners 0 and 3 carry X checks, from C_A (x) C_B.
 *        |b            |b          Corners 1 and 2 carry Z checks, from the two duals.
 *     2: g b --a--  3: a g b
 *
 * The view of a vertex is its qubits, as a matrix with a row for each a and a column for each b.
 * Vertices joined by a share that row, and vertices joined by b share that column. */
#ifndef QS_CODE_TANNER_TANNER_H
#define QS_CODE_TANNER_TANNER_H

#include "code/scaffold.h"
#include "code/tanner/group.h"
#include "code/tanner/local_code.h"

/* A hand is a side from which the group is multiplied: by A on the left, or by B on the right. */
enum { QS_LEFT, QS_RIGHT, QS_HANDS };
enum { QS_CORNERS = 4 };

/* Qubit (g, a, b) has the number (g |A| + a) |B| + b. Checks go by corner, then by vertex, then by
 * their basis word on the left, then by that on the right. */
typedef struct qs_tanner {
    uint32_t order;
    qs_local_code codes[QS_HANDS]; /* C_A and C_B */
    uint32_t *moves[QS_HANDS];     /* a g at [a order + g], and g b at [b order + g] */
} qs_tanner;

static inline uint32_t qs_tanner_view_size(const qs_tanner *tanner) {
    return tanner->codes[QS_LEFT].length * tanner->codes[QS_RIGHT].length;
}

/* The element at one corner of a qubit. */
uint32_t qs_tanner_corner(const qs_tanner *tanner, uint32_t qubit, unsigned corner);

/* Makes room for the moves. It fails if the code would pass the limits of a scaffold. */
qseam_status qs_tanner_new(qs_arena *arena, uint32_t order, const qs_local_code codes[QS_HANDS],
                           qs_tanner **tanner, qseam_error *error);

/* Sets the moves. A hand's list has an element for each position of its local code. A list that
 * is NULL is drawn at random, such that the complex is connected. */
qseam_status qs_tanner_set_moves(qs_tanner *tanner, const qs_finite_group *group,
                                 const uint32_t *const lists[QS_HANDS], qs_random *random,
                                 qseam_error *error);

/* Fills in hx and hz, and keeps the structure in the scaffold. */
qseam_status qs_tanner_scaffold(qs_arena *arena, const qs_tanner *tanner, qs_scaffold *scaffold,
                                qseam_error *error);

/* Fails unless the moves make a complex, and the structure gives exactly the scaffold's checks. */
qseam_status qs_tanner_validate(const qs_tanner *tanner, const qs_scaffold *scaffold,
                                qseam_error *error);

#endif
