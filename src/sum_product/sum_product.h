/* Sum-product, or belief propagation, over one part of a fault model.
 *
 * In a round every fault tells each of its detectors what its prior and its other detectors say of
 * it, and then every detector tells each of its faults what its outcome and its other faults say.
 * It works on several shots and layers at once, as lanes.h describes. */
#ifndef QS_SUM_PRODUCT_SUM_PRODUCT_H
#define QS_SUM_PRODUCT_SUM_PRODUCT_H

#include "base/isa.h"
#include "sum_product/lanes.h"
#include "sum_product/pass_order.h"
#include "sum_product/ratio.h"

typedef struct qs_sum_product {
    const qs_model *model;
    qs_team *team; /* its ranks are the model's parts */
    const struct qs_pass_kernels *kernels;

    /* The lanes of each own detector, negative where it is lit. A run flips the detectors of the
     * likely faults, whose ratios are negative, and so leaves lit what those do not explain. */
    int8_t *lit;
    const int8_t *priors; /* in: the lanes of each fault of a layer. Measurement faults that lead
                           * out of a closed top layer must have QS_NEVER. */
    int8_t *ratios;       /* out: likewise. Only a certain prior gives a certain ratio. */

    qs_pass_order order;
    int8_t *messages; /* the lanes of each slot */
    int8_t *upward,
        *downward;     /* of each measurement fault, at its earlier and its later detector */
    int8_t *below_top; /* all ones in lanes that have a next layer, repeated for a vector */
    void *tree;        /* work space for one detector */
    int8_t *sent, *received;
} qs_sum_product;

/* Local. `most` is the largest shape that will be run. */
qseam_status qs_sum_product_init(qs_arena *arena, const qs_model *model, qs_team *team,
                                 qs_lanes most, qs_isa isa, qs_sum_product *sum_product,
                                 qseam_error *error);

/* Collective among neighbours. Leaves in `ratios` the mean over the last few rounds, since the
 * ratios on short loops swing from one round to the next. */
void qs_sum_product_run(qs_sum_product *sum_product, qs_lanes lanes, uint32_t rounds);

/* The same for a model with partners, which inform the priors every few rounds. Afterwards `priors`
 * points to the last ones that were used. */
struct qs_partner_state;
void qs_sum_product_run_informed(qs_sum_product *sum_product,
                                 const struct qs_partner_state *partner_state, qs_lanes lanes,
                                 uint32_t rounds);

/* The same for a code's X and Z errors together, under depolarizing noise. The priors of qubits are
 * those of qs_ratio_without_other_type. `evidence` is work space, with the lanes of each qubit. */
void qs_sum_product_run_jointly(qs_sum_product *x, qs_sum_product *z, int8_t *evidence,
                                qs_lanes lanes, uint32_t rounds);

/* Local. Writes a bit for each of `count` bytes, which is set if the byte is negative. The rest of
 * the last word means nothing. */
void qs_find_negative_lanes(const qs_sum_product *sum_product, const int8_t *lanes, size_t count,
                            uint64_t *bits);

#endif
