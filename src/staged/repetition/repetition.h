/* Decoding one T-region, which is a generalized repetition code.
 *
 *     centre - check 0 - qubit 0 - check 1 - ... - check m-1 - qubit m-1 - U check      (an arm)
 *
 * The value changes across a lit check, so the centre's value fixes all the others. That leaves
 * two solutions, each the complement of the other. */
#ifndef QS_STAGED_REPETITION_REPETITION_H
#define QS_STAGED_REPETITION_REPETITION_H

#include "base/bits.h"

/* An arm in slot s has the positions [s m, (s + 1) m) of every array that goes with it. */
typedef struct qs_region {
    uint32_t m, arms;
    const uint32_t *slots;

    /* What flipping a qubit costs: its weight if weights are given, and otherwise 1. An erased
     * qubit is free. Either array may be NULL. */
    const int8_t *weights;
    const uint8_t *erased; /* a bit row */
    int32_t centre_cost;
} qs_region;

typedef struct qs_verdict {
    bool centre;   /* is flipped in the lighter solution; false on a tie */
    uint64_t gap;  /* how much more the other solution costs */
    int64_t total; /* the cost of all the region's qubits */
} qs_verdict;

/* Replaces the arms' checks in `bits` with their qubits in the lighter solution. */
qs_verdict qs_repetition_decode(const qs_region *region, uint8_t *bits);

/* Turns one solution into the other. */
void qs_repetition_invert(const qs_region *region, uint8_t *bits);

#endif
