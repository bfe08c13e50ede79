/* Normalised min-sum belief propagation, one check after another. Integers keep it exact. */
#ifndef QS_STAGED_OUTER_MIN_SUM_H
#define QS_STAGED_OUTER_MIN_SUM_H

#include "base/bits.h"
#include "base/sparse.h"

typedef struct qs_min_sum {
    const qs_sparse *checks;
    int32_t *ratio;   /* a log-likelihood ratio for each qubit; negative means flipped */
    int32_t *message; /* from check to qubit, for each entry */
} qs_min_sum;

/* Check the arena before using it. */
qs_min_sum qs_min_sum_new(qs_arena *arena, const qs_sparse *checks);

/* Returns whether the ratios came to explain the syndrome. */
bool qs_min_sum_run(const qs_min_sum *bp, const uint8_t *syndrome, const int32_t *priors,
                    unsigned max_rounds);

#endif
