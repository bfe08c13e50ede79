/* What a detector does in a pass, for a vector of lanes. Only kernels include this.
 *
 * The exact rule combines two ratios a and b into 2 atanh(tanh(a / 2) tanh(b / 2)). Its sign is the
 * product of theirs. For its size this takes min(a, b, (a + b) / 2 - 1), and not below 0. That errs
 * towards doubt, by up to 0.6, which makes the decoder fail less often than a closer fit does. */
#ifndef QS_SUM_PRODUCT_DETECTOR_RULE_H
#define QS_SUM_PRODUCT_DETECTOR_RULE_H

#include "sum_product/pass.h"
#include "sum_product/vectors.h"

QS_ALWAYS_INLINE sizes combine(sizes a, sizes b) {
    return smaller(smaller(a, b), subtract_clamped(mean(a, b), (sizes)all(QS_RATIO_UNIT)));
}

/* Messages that go round a short loop count the same evidence twice, so a detector sends only seven
 * eighths of each, to the nearest unit. */
QS_ALWAYS_INLINE sizes scaled(sizes size) {
    return size - shifted_down(size + 4, 3);
}

/* Updates `count` lanes of a detector, or of consecutive ones. Its messages start at
 * slots[i] + offset, and `tree` has room for twice its degree.
 *
 * Each message out combines all the messages in but one. They are combined as a binary tree, whose
 * leaves are tree[degree] onwards. Along a chain, the rule above would soon stop noticing further
 * weak faults, which is what a circuit's detectors have by the dozen. */
QS_ALWAYS_INLINE void update_detector(const int8_t *lit, int8_t *const *slots, size_t offset,
                                      uint32_t degree, sizes *tree, size_t count) {
    bytes parity = load(lit + offset, count);
#pragma GCC unroll 7
    for (size_t i = 0; i < degree; i++) {
        bytes in = load(slots[i] + offset, count);
        parity ^= in;
        tree[degree + i] = size_of(in);
    }
#pragma GCC unroll 7
    for (size_t node = degree - 1; node >= 2; node--)
        tree[node] = combine(tree[2 * node], tree[2 * node + 1]);
    /* From the root down, each node changes from what lies under it to what lies outside it. */
    if (degree == 1) {
        tree[1] = (sizes)all(QS_NEVER);
    } else {
        sizes left = tree[2];
        tree[2] = tree[3];
        tree[3] = left;
    }
#pragma GCC unroll 7
    for (size_t node = 2; node < degree; node++) {
        sizes left = tree[2 * node];
        tree[2 * node] = combine(tree[node], tree[2 * node + 1]);
        tree[2 * node + 1] = combine(tree[node], left);
    }
#pragma GCC unroll 7
    for (size_t i = 0; i < degree; i++) {
        bytes sign = parity ^ load(slots[i] + offset, count);
        store(slots[i] + offset, with_sign(scaled(tree[degree + i]), sign), count);
    }
}

/* After the last pass the slots hold the faults' ratios. Each negative one flips the detector. */
QS_ALWAYS_INLINE void explain_detector(int8_t *lit, int8_t *const *slots, size_t offset,
                                       uint32_t degree, size_t count) {
    bytes parity = load(lit + offset, count);
#pragma GCC unroll 7
    for (size_t i = 0; i < degree; i++)
        parity ^= load(slots[i] + offset, count);
    store(lit + offset, parity, count);
}

#endif
