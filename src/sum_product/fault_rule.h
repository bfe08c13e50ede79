/* What a fault does in a pass, for a vector of lanes. Only kernels include this. */
#ifndef QS_SUM_PRODUCT_FAULT_RULE_H
#define QS_SUM_PRODUCT_FAULT_RULE_H

#include "sum_product/pass.h"
#include "sum_product/vectors.h"

/* The kernels keep what they need of a pass in one of these, which stores cannot alias. */
typedef struct fault_rule {
    const int8_t *priors; /* a rule that only takes a mean needs none, if none is certain */
    int8_t *ratios, *evidence;
    bool adds_to_mean, starts_mean, ends_mean;
    unsigned shift;
    int8_t rounding;
} fault_rule;

QS_ALWAYS_INLINE fault_rule fault_rule_of(const qs_pass *pass) {
    return (fault_rule){pass->state->priors, pass->state->ratios, pass->evidence,
                        pass->adds_to_mean,  pass->starts_mean,   pass->ends_mean,
                        pass->shift,         pass->rounding};
}

/* Most passes need neither evidence nor a mean, and get loops that do not ask. */
QS_ALWAYS_INLINE bool is_plain(const qs_pass *pass) {
    return !pass->evidence && !pass->adds_to_mean;
}

QS_ALWAYS_INLINE fault_rule plain_rule(const qs_pass *pass) {
    return (fault_rule){.priors = pass->state->priors};
}

/* log(1 + exp(-ratio)), to within one unit where it is not large anyway. */
QS_ALWAYS_INLINE bytes softened_minus(bytes ratio) {
    sizes bend = subtract_clamped((sizes)all(5), shifted_down(size_of(ratio), 2));
    return add_clamped((bytes)smaller(size_of(ratio & (ratio < 0)), (sizes)all(INT8_MAX)),
                       (bytes)bend);
}

/* Under depolarizing noise a qubit with an error of the other type has even odds of this one, and
 * a qubit without has the ratio `alone`. The evidence for the other type moves between the two. */
QS_ALWAYS_INLINE bytes prior_given(bytes alone, bytes evidence) {
    return add_clamped(alone,
                       softened_minus(add_clamped(evidence, alone)) - softened_minus(evidence));
}

/* The prior of the lanes from `at`, whose detectors' messages sum to `heard`. */
QS_ALWAYS_INLINE bytes prior_at(fault_rule rule, size_t at, bytes heard, size_t count) {
    bytes prior = load(rule.priors + at, count);
    if (!rule.evidence)
        return prior;
    bytes given = prior_given(prior, load(rule.evidence + at, count));
    store(rule.evidence + at, heard, count);
    return choose(size_of(prior) == QS_NEVER, prior, given);
}

/* Returns the mean, if this pass ends it. */
QS_ALWAYS_INLINE bytes add_to_mean(fault_rule rule, size_t at, bytes ratio, size_t count) {
    if (!rule.adds_to_mean)
        return ratio;
    /* Adding 128 first makes the shift of a signed byte an unsigned one. */
    sizes raised = (sizes)(add_clamped(ratio, all(rule.rounding)) ^ INT8_MIN);
    bytes sum = (bytes)(shifted_down(raised, rule.shift) - (uint8_t)(128 >> rule.shift));
    if (!rule.starts_mean)
        sum = add_clamped(sum, load(rule.ratios + at, count));
    if (rule.ends_mean) {
        bytes prior = rule.priors ? load(rule.priors + at, count) : all(0);
        sum = with_sign(smaller(size_of(sum), (sizes)all(QS_MOST_RATIO)), sum);
        sum = choose(size_of(prior) == QS_NEVER, prior, sum);
    }
    store(rule.ratios + at, sum, count);
    return sum;
}

/* Updates `count` lanes of a fault, or of consecutive ones, from byte `at` of the faults' arrays.
 * Its messages start at slots[i] + offset. Sums are clamped, so none is ever subtracted from: each
 * message is the sum of those before it and of those after. `before` has room for `degree`. */
QS_ALWAYS_INLINE void update_fault(fault_rule rule, size_t at, int8_t *const *slots, size_t offset,
                                   uint32_t degree, bytes *before, size_t count) {
    bytes heard = {0};
    if (rule.evidence)
        for (uint32_t i = 0; i < degree; i++)
            heard = add_clamped(heard, load(slots[i] + offset, count));
    bytes sum = prior_at(rule, at, heard, count), after = {0};
#pragma GCC unroll 7
    for (uint32_t i = 0; i < degree; i++) {
        before[i] = sum;
        sum = add_clamped(sum, load(slots[i] + offset, count));
    }
    bytes mean_ratio = add_to_mean(rule, at, sum, count);
    if (rule.ends_mean) {
#pragma GCC unroll 7
        for (uint32_t i = 0; i < degree; i++)
            store(slots[i] + offset, mean_ratio, count);
        return;
    }
#pragma GCC unroll 7
    for (uint32_t i = degree; i-- > 0;) {
        bytes in = load(slots[i] + offset, count);
        store(slots[i] + offset, i + 1 == degree ? before[i] : add_clamped(before[i], after),
              count);
        after = i + 1 == degree ? in : add_clamped(after, in);
    }
}

#endif
