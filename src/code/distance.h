/* An upper bound on the distance of a code: a light logical operator, found by search.
 * docs/scaffolds.md describes the search and how close it comes. */
#ifndef QS_CODE_DISTANCE_H
#define QS_CODE_DISTANCE_H

#include "code/sector.h"

enum { QS_MAX_DISTANCE_TRIALS = 1000000000 };

typedef struct qs_distance_bound {
    qs_index weight;  /* of the witness; 0 if the code has no logical qubit */
    qs_index *qubits; /* the witness, ascending: it lights no check, and flips a logical */
} qs_distance_bound;

/* Local. Bounds the least weight of an undetected logical error of one type; the code's distance
 * is the lesser of the two types'. `trials` may be 0 for a number that suits the scaffold's size.
 * The result depends on the arguments alone, and more trials never make it worse. The witness has
 * been checked against the code. */
qseam_status qs_bound_distance(qs_arena *arena, const qs_code *code, qs_pauli pauli, uint64_t seed,
                               uint32_t trials, qs_distance_bound *bound, qseam_error *error);

#endif
