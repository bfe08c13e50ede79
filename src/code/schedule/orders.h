/* The numbered orders of gates. An order gives each check of one type a sequence of its qubits,
 * which is drawn at random from the number alone. Files record these numbers, so the drawing must
 * not change.
 *
 * Many good codes are made of blocks that are closed under cyclic shifts, as bivariate bicycle
 * codes and lifted products are. All the checks of such a block get the same sequence, shifted.
 * They then seldom want a qubit at the same time, and have few kinds of hook between them. */
#ifndef QS_CODE_SCHEDULE_ORDERS_H
#define QS_CODE_SCHEDULE_ORDERS_H

#include "base/sparse.h"

/* Qubits and checks come in blocks of `rows` x `columns`, which shift as a torus does. */
typedef struct qs_shifts {
    uint32_t rows, columns;
} qs_shifts;

/* All of these are local. */

/* The largest blocks whose shifts leave both matrices as they are. They may be 1 x 1. */
qs_shifts qs_find_shifts(const qs_sparse *hx, const qs_sparse *hz);

/* Fills `sequences`, beside the entries of `checks`, with each check's qubits in turn. Under an odd
 * number, every check meets its early qubits first. */
void qs_draw_order(const qs_sparse *checks, qs_shifts shifts, const bool *is_late, uint32_t number,
                   uint32_t *sequences);

/* Each check's qubits in turn, and beside those the ticks of their gates, counted from 1. */
typedef struct qs_timed_gates {
    const qs_sparse *checks;
    const uint32_t *sequences;
    uint32_t *ticks;
} qs_timed_gates;

/* As in a qs_schedule. */
typedef struct qs_cycle_length {
    uint32_t layers, delay;
} qs_cycle_length;

/* Gives each gate the first tick that it can have, such that a qubit meets all its X checks before
 * any of its Z checks. `room` has two places for each qubit. */
qs_cycle_length qs_time_gates(qs_timed_gates x, qs_timed_gates z, uint32_t *room);

#endif
