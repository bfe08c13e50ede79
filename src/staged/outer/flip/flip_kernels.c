#include "staged/outer/flip/generators.h"

enum { MERIT_SHIFT = 24 };

/* The cheaper of a set and its complement. */
static qs_small_set rate(const qs_generator *generator, uint32_t qubits, uint32_t gain,
                         const uint32_t *costs) {
    uint32_t cost[2] = {0, 0};
    for (uint32_t i = 0; i < generator->weight; i++)
        cost[qubits >> i & 1] += costs[i];
    if (cost[0] < cost[1])
        qubits ^= (1U << generator->weight) - 1;
    uint32_t least = (uint32_t)qs_max(qs_min(cost[0], cost[1]), 1);
    return (qs_small_set){(gain << MERIT_SHIFT) / least, qubits};
}

static qs_small_set best_set(const qs_generator *generator, qs_link_set lit,
                             const uint32_t *costs) {
    qs_small_set best = {0, 0};
    uint32_t before = qs_link_count(lit), steps = qs_gray_steps(generator);
    for (uint32_t step = 1; step < steps; step++) {
        lit ^= generator->toggles[qs_lowest_bit(step)];
        uint32_t after = qs_link_count(lit);
        if (after >= before)
            continue;
        qs_small_set set = rate(generator, step ^ step >> 1, before - after, costs);
        if (set.merit > best.merit)
            best = set;
    }
    return best;
}

const qs_flip_kernels QS_KERNELS_HERE(qs_flip_kernels) = {best_set};
