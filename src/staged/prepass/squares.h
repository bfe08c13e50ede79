/* Sum-product inside one rank's squares, whose cells lie back to back.
 *
 * Each direction has a plane of the messages that travel that way. A cell overwrites what arrived
 * with what leaves, and then the whole plane moves by one cell, which hands every message on
 * without touching it. What falls off a side goes to a port, and that port's reply takes its place.
 * So the stencil is a loop over five flat arrays, whatever the size of the squares. */
#ifndef QS_STAGED_PREPASS_SQUARES_H
#define QS_STAGED_PREPASS_SQUARES_H

#include "base/bits.h"
#include "staged/prepass/network.h"

typedef struct qs_squares {
    const qs_network *net;
    const qs_node_kernels *kernels;
    int8_t softening;
    uint32_t rounds, threads;

    int8_t *memory[4];
    int8_t *flags, *blank_flags; /* of all cells, and of one square with nothing lit or erased */
} qs_squares;

/* Set the fields before `memory`. */
qseam_status qs_squares_init(qs_arena *arena, qs_squares *squares, qseam_error *error);

/* Sets all flags afresh, from a bit row over the cells for each of the first lanes. */
void qs_squares_light(const qs_squares *squares, qs_rows lit, size_t shots);

/* Round 0 sends bare priors. Round rounds + 1 sends nothing, and finds the qubits' ratios. */
void qs_squares_sweep(const qs_squares *squares, uint32_t round);

/* The ratios of the qubits on an axis, after the last sweep. */
const int8_t *qs_squares_ratios(const qs_squares *squares, unsigned axis);

/* The bytes of one square in a plane, and the distance to a cell's neighbour along an axis. */
static inline size_t qs_square_bytes(const qs_network *net) {
    return (size_t)net->sector->m * net->sector->m * net->lanes;
}

static inline size_t qs_cell_stride(const qs_network *net, unsigned axis) {
    return (size_t)qs_axis_step(net->sector->m, axis) * net->lanes;
}

#endif
