/* One pass of sum-product, and the kernels that do its arithmetic. They work in place: a slot holds
 * the detector's message until the fault replaces it with its own, and the other way round. */
#ifndef QS_SUM_PRODUCT_PASS_H
#define QS_SUM_PRODUCT_PASS_H

#include "sum_product/sum_product.h"

typedef struct qs_pass {
    const qs_sum_product *state;
    size_t lanes;
    bool measurement_faults;
    /* For joint decoding, or NULL. It holds the sum of what the other type's detectors told each
     * qubit, and gets the sum of what this type's did. */
    int8_t *evidence;

    /* Faults add (their ratio + rounding) >> shift to the mean that `ratios` holds. */
    bool adds_to_mean, starts_mean, ends_mean;
    unsigned shift;
    int8_t rounding;
} qs_pass;

/* Ranges are of own detectors, or of lines. */
typedef struct qs_pass_kernels {
    void (*listed_faults)(const qs_pass *pass, const qs_fault_group *group);
    void (*grid_faults)(const qs_pass *pass, uint32_t first_line, uint32_t end_line);
    void (*measurement_faults)(const qs_pass *pass, uint32_t first, uint32_t end);
    void (*listed_detectors)(const qs_pass *pass, uint32_t first, uint32_t end);
    void (*cells)(const qs_pass *pass, uint32_t first, uint32_t end);

    /* A bit for each negative byte, in a word for each 64 of them. */
    void (*negatives)(const int8_t *ratios, size_t words, uint64_t *bits);
} qs_pass_kernels;

QS_DECLARE_KERNELS(qs_pass_kernels);

/* The mean is over 2 to this power of rounds, of which there may be at most `rounds`, and four. */
static inline unsigned qs_mean_shift(uint32_t rounds) {
    return (unsigned)qs_min(2, qs_highest_bit(qs_max(1, rounds)));
}

/* Halves are rounded up and down by turns, so that the mean has no bias. */
static inline int8_t qs_mean_rounding(unsigned shift, uint32_t round) {
    return (int8_t)(((1U << shift) - 1 + round % 2 * (shift > 0)) / 2);
}

#endif
