/* Index types and integer helpers.
 *
 * Anything that counts parts of the scaffold, or of one patch, is a uint32_t. A position in the
 * subdivided code is a qs_index. */
#ifndef QS_BASE_INTEGERS_H
#define QS_BASE_INTEGERS_H

#include <stdint.h>

typedef uint64_t qs_index;

#define QS_NONE UINT32_MAX
#define QS_COUNT(array) (sizeof(array) / sizeof((array)[0]))

static inline uint64_t qs_min(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

static inline uint64_t qs_max(uint64_t a, uint64_t b) {
    return a > b ? a : b;
}

static inline uint64_t qs_ceil_div(uint64_t a, uint64_t b) {
    return (a + b - 1) / b;
}

/* The word must not be zero. */
static inline unsigned qs_lowest_bit(uint64_t word) {
    return (unsigned)__builtin_ctzll(word);
}

/* The word must not be zero. */
static inline unsigned qs_highest_bit(uint64_t word) {
    return 63U - (unsigned)__builtin_clzll(word);
}

static inline unsigned qs_popcount(uint64_t word) {
    return (unsigned)__builtin_popcountll(word);
}

/* Exact division of 32-bit numbers by one multiplication with floor((2^64 - 1) / divisor). */
typedef struct qs_divider {
    uint64_t reciprocal;
} qs_divider;

static inline qs_divider qs_divider_of(uint32_t divisor) {
    return (qs_divider){divisor ? UINT64_MAX / divisor : 0};
}

static inline uint32_t qs_divide(uint32_t n, qs_divider by) {
    __extension__ typedef unsigned __int128 wide;
    return (uint32_t)(((wide)by.reciprocal * ((uint64_t)n + 1)) >> 64);
}

#endif
