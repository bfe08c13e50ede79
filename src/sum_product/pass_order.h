/* The order in which a round of sum-product visits a model's listed faults and detectors.
 *
 * A round goes through stages. Each updates some faults and then some detectors, whose messages are
 * then still in the cache. A fault comes in the stage of its first detector, so the result is that
 * of updating all faults and then all detectors. Stage 0 has no detectors, and holds the faults
 * that other parts wait for. Within a stage, faults of one degree are kept together. */
#ifndef QS_SUM_PRODUCT_PASS_ORDER_H
#define QS_SUM_PRODUCT_PASS_ORDER_H

#include "model/model.h"

typedef struct qs_fault_group {
    uint32_t degree, count;
    const uint32_t *table; /* for each fault, its number and then its slots */
} qs_fault_group;

typedef struct qs_pass_order {
    uint32_t stages;
    uint32_t *first_group, *first_detector; /* of each stage, and one more */
    qs_fault_group *groups;
    uint32_t most_degree; /* of a fault */
} qs_pass_order;

qseam_status qs_pass_order_init(qs_arena *arena, const qs_model *model, qs_pass_order *order,
                                qseam_error *error);

#endif
