#include "staged/outer/min_sum.h"

#include <stdlib.h>

/* Bounds a message, so that a ratio cannot overflow while a qubit has fewer than 2^13 checks. */
enum { MAX_MESSAGE = 1 << 17 };

qs_min_sum qs_min_sum_new(qs_arena *arena, const qs_sparse *checks) {
    return (qs_min_sum){checks, QS_NEW(arena, int32_t, checks->columns),
                        QS_NEW(arena, int32_t, qs_sparse_entries(checks))};
}

static inline int32_t least(int32_t a, int32_t b) {
    return a < b ? a : b;
}

/* Min-sum gives messages about a quarter larger than exact belief propagation would. */
static inline int32_t damped(int32_t magnitude) {
    return magnitude * 13 / 16;
}

static void update_check(const qs_min_sum *bp, uint32_t check, bool lit) {
    const uint32_t *qubits = bp->checks->column + bp->checks->start[check];
    int32_t *restrict message = bp->message + bp->checks->start[check];
    int32_t *restrict ratio = bp->ratio;
    uint32_t weight = qs_sparse_weight(bp->checks, check);
    int32_t smallest = MAX_MESSAGE, second = MAX_MESSAGE, sign = -(int32_t)lit;
    for (uint32_t i = 0; i < weight; i++) {
        int32_t incoming = message[i] = ratio[qubits[i]] - message[i], size = abs(incoming);
        second = least(second, size > smallest ? size : smallest);
        smallest = least(smallest, size);
        sign ^= incoming;
    }
    int32_t usual = damped(smallest), to_weakest = damped(second);
    for (uint32_t i = 0; i < weight; i++) {
        int32_t incoming = message[i], negative = -((sign ^ incoming) < 0);
        message[i] = ((abs(incoming) == smallest ? to_weakest : usual) ^ negative) - negative;
        ratio[qubits[i]] = incoming + message[i];
    }
}

static bool explains(const qs_min_sum *bp, const uint8_t *syndrome) {
    for (uint32_t check = 0; check < bp->checks->rows; check++) {
        int32_t sign = -(int32_t)qs_bit(syndrome, check);
        QS_EACH_IN_ROW (entry, bp->checks, check)
            sign ^= bp->ratio[bp->checks->column[entry]];
        if (sign < 0)
            return false;
    }
    return true;
}

bool qs_min_sum_run(const qs_min_sum *bp, const uint8_t *syndrome, const int32_t *priors,
                    unsigned max_rounds) {
    memcpy(bp->ratio, priors, bp->checks->columns * sizeof *priors);
    memset(bp->message, 0, qs_sparse_entries(bp->checks) * sizeof *bp->message);
    for (unsigned round = 0; round < max_rounds; round++) {
        for (uint32_t check = 0; check < bp->checks->rows; check++)
            update_check(bp, check, qs_bit(syndrome, check));
        if (explains(bp, syndrome))
            return true;
    }
    return false;
}
