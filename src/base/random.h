/* Counter-based random numbers (Philox 4x64). A stream is determined by a seed, a purpose and two
 * numbers, such as a shot and a block. Any rank or thread can therefore produce any stream, without
 * drawing the ones before it. */
#ifndef QS_BASE_RANDOM_H
#define QS_BASE_RANDOM_H

#include "base/integers.h"

/* What a stream is for. Stored data depends on these values, so only append. */
typedef enum qs_purpose {
    QS_FOR_X_NOISE,
    QS_FOR_Z_NOISE,
    QS_FOR_DEPOLARIZING,
    QS_FOR_ERASURE,
    QS_FOR_SCAFFOLD,
    QS_FOR_LAYOUT,
    QS_FOR_X_MEASUREMENTS, /* of the checks that see X errors */
    QS_FOR_Z_MEASUREMENTS,
    QS_FOR_CIRCUIT,
    QS_FOR_MODEL,
    QS_FOR_GATE_ORDER,
    QS_FOR_SPLITTING = 16,
} qs_purpose;

typedef struct qs_random {
    uint64_t key[2], counter[4], buffer[4];
    unsigned left;
} qs_random;

static inline qs_random qs_random_stream(uint64_t seed, qs_purpose purpose, uint64_t major,
                                         uint64_t minor) {
    return (qs_random){.key = {seed, purpose}, .counter = {0, minor, major, 0}};
}

void qs_random_refill(qs_random *random);

static inline uint64_t qs_random_word(qs_random *random) {
    if (!random->left)
        qs_random_refill(random);
    return random->buffer[--random->left];
}

/* Uniform in [0, bound), to within 2^-32. */
static inline uint32_t qs_random_below(qs_random *random, uint32_t bound) {
    return (uint32_t)(qs_random_word(random) % bound);
}

/* Uniform in (0, 1]. */
static inline double qs_random_unit(qs_random *random) {
    return (double)(int64_t)((qs_random_word(random) >> 11) + 1) * 0x1p-53;
}

void qs_random_shuffle(qs_random *random, uint32_t *items, uint32_t count);

#endif
