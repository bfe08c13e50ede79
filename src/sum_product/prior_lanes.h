/* Each fault's ratio before any detector is heard, in the lanes that sum-product reads. All of
 * these functions are local. */
#ifndef QS_SUM_PRODUCT_PRIOR_LANES_H
#define QS_SUM_PRODUCT_PRIOR_LANES_H

#include "sum_product/lanes.h"
#include "sum_product/ratio.h"

typedef struct qs_fault_rates {
    double p;   /* of a fault whose chance neither its model nor its shot gives */
    double q;   /* of a measurement fault */
    bool joint; /* qubits get the ratios of qs_ratio_without_other_type */
} qs_fault_rates;

static inline int8_t qs_fault_ratio(qs_fault_rates rates, double chance) {
    return (rates.joint ? qs_ratio_without_other_type : qs_ratio_of)(chance);
}

typedef struct qs_prior_lanes {
    const qs_model *model;
    qs_fault_rates rates;
    int8_t *ratios; /* the lanes of each fault of a layer */

    int8_t *of_model;      /* each fault's ratio, if the model gives its chance */
    int8_t *by_float_bits; /* a shortcut from the leading bits of a chance to its ratio */
    qs_lanes reusable;     /* the shape for which `ratios` need no filling; it may have no shots */
} qs_prior_lanes;

/* `most` is the largest shape that will be filled, and `with_chances` says whether shots will come
 * with priors. */
qseam_status qs_prior_lanes_init(qs_arena *arena, const qs_model *model, qs_fault_rates rates,
                                 qs_lanes most, bool with_chances, qs_prior_lanes *priors,
                                 qseam_error *error);

/* An erased fault has even odds, whatever its prior. */
void qs_fill_prior_lanes(qs_prior_lanes *priors, const qs_observed *observed, qs_lanes lanes);

/* Priors that all shots have in common are read once, and not again until this is called. */
static inline void qs_forget_prior_lanes(qs_prior_lanes *priors) {
    priors->reusable.shots = 0;
}

#endif
