/* The cost of flipping each qubit of the scaffold. It grows with the confidence of the qubit's
 * T-region, which the region's owner must send to the ranks that hold its generators. */
#ifndef QS_STAGED_OUTER_FLIP_COSTS_H
#define QS_STAGED_OUTER_FLIP_COSTS_H

#include "staged/outer/flip/generators.h"

typedef struct qs_costs {
    qs_outer_setup setup;
    qs_route route; /* an item for each seam, from its region's owner to its patch's owner */
    /* For each own seam whose region is another rank's, its item in `incoming`. */
    uint32_t *arrival;
    qs_confidence *outgoing, *incoming;
    const qs_outer_batch *batch;
} qs_costs;

/* Local. */
qseam_status qs_costs_init(qs_arena *arena, const qs_outer_setup *setup,
                           const qs_generators *generators, qs_costs *costs, qseam_error *error);

/* Collective. Brings the batch's confidences, if it has any, to the generators. */
void qs_costs_fetch(qs_costs *costs, const qs_outer_batch *batch);

/* Gives a cost for each of the generator's qubits. */
void qs_costs_of(const qs_costs *costs, const qs_generator *generator, size_t shot, uint32_t *cost);

#endif
