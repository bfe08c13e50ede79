/* Letting a pure fault's partners inform its prior; see model/separation.h.
 *
 * If sum-product finds a fault likely, a mixed fault may be the cause, and then its partner has
 * happened too. So a fault's chance becomes its chance alone, plus each partner's chance as
 * sum-product sees it, times the share of that partner's cases in which the two go together. */
#ifndef QS_SUM_PRODUCT_PARTNERS_H
#define QS_SUM_PRODUCT_PARTNERS_H

#include "sum_product/sum_product.h"

/* The arithmetic for whole vectors of lanes. Counts are multiples of QS_CHANCE_LANES. */
enum { QS_CHANCE_LANES = 8 };
typedef struct qs_partner_kernels {
    /* The chance for each sum of a prior and what the detectors said: `ratios` less `assumed`. */
    void (*chances)(const int8_t *priors, const int8_t *ratios, const int8_t *assumed, size_t count,
                    float *chances);
    void (*inform)(const qs_partners *partners, const float *chances, size_t lanes, int8_t *priors);
} qs_partner_kernels;

QS_DECLARE_KERNELS(qs_partner_kernels);

typedef struct qs_partner_state {
    const qs_sum_product *sum_product;
    const qs_partner_kernels *kernels;
    float *chances; /* the lanes of each own fault, and then of other parts' */
    float *sent;
    int8_t *informed; /* out: the lanes of each own fault */
} qs_partner_state;

/* Local. The model must have partners. */
qseam_status qs_partner_state_init(qs_arena *arena, const qs_sum_product *sum_product,
                                   qs_lanes most, qs_isa isa, qs_partner_state *partner_state,
                                   qseam_error *error);

/* Collective among neighbours. Follows a run of sum-product, whose priors may have been `informed`
 * already. `priors` are the model's own, so that no evidence comes back to where it came from. */
void qs_inform_priors(const qs_partner_state *partner_state, const int8_t *priors, qs_lanes lanes);

#endif
