#include "sum_product/pass_order.h"

#include "base/sort.h"

/* With 32 lanes a stage's slots take 128 KiB, which fits the second-level cache. */
enum { SLOTS_A_STAGE = 1 << 12 };

/* A fault's sorting key is its stage, then its degree up to a limit, then its place in the list. */
enum {
    STAGE_SHIFT = 42,
    DEGREE_SHIFT = 32,
    DEGREE_LIMIT = (1 << (STAGE_SHIFT - DEGREE_SHIFT)) - 1
};

/* Cells come after all stages, so a fault between cells can go in the last. */
static uint32_t stage_of_detector(const qs_model *model, uint32_t detector) {
    return 1 + model->link_start[qs_min(detector, model->first_cell)] / SLOTS_A_STAGE;
}

static uint32_t degree_of(const qs_model *model, uint32_t listed) {
    return model->fault_start[listed + 1] - model->fault_start[listed];
}

static uint64_t sorting_key(const qs_model *model, uint32_t listed) {
    uint32_t first = model->first_cell;
    bool has_ghost = false;
    for (uint32_t end = model->fault_start[listed]; end < model->fault_start[listed + 1]; end++) {
        first = (uint32_t)qs_min(first, model->fault_detectors[end]);
        has_ghost |= model->fault_detectors[end] >= model->detectors;
    }
    uint64_t stage = has_ghost ? 0 : stage_of_detector(model, first);
    return stage << STAGE_SHIFT | qs_min(degree_of(model, listed), DEGREE_LIMIT) << DEGREE_SHIFT |
           listed;
}

static void group_faults(qs_arena *arena, const qs_model *model, const uint64_t *keys,
                         uint32_t *table, qs_pass_order *order) {
    size_t count = 0, capacity = 0;
    for (uint32_t i = 0; i < model->listed_count; i++) {
        uint32_t listed = (uint32_t)keys[i], degree = degree_of(model, listed);
        uint64_t stage = keys[i] >> STAGE_SHIFT;
        if (i == 0 || stage != keys[i - 1] >> STAGE_SHIFT ||
            degree != order->groups[count - 1].degree) {
            if (!QS_RESERVE(arena, order->groups, capacity, count + 1))
                return;
            order->groups[count++] = (qs_fault_group){degree, 0, table};
            order->first_group[stage + 1]++;
        }
        order->groups[count - 1].count++;
        order->most_degree = (uint32_t)qs_max(order->most_degree, degree);
        *table++ = model->listed[listed];
        for (uint32_t end = 0; end < degree; end++)
            *table++ = model->fault_slots[model->fault_start[listed] + end];
    }
}

qseam_status qs_pass_order_init(qs_arena *arena, const qs_model *model, qs_pass_order *order,
                                qseam_error *error) {
    QS_SCRATCH(scratch);
    size_t count = model->listed_count;
    uint32_t stages = 1 + stage_of_detector(model, model->first_cell);
    *order = (qs_pass_order){stages, QS_NEW(arena, uint32_t, stages + (size_t)1),
                             .first_detector = QS_NEW(arena, uint32_t, stages + (size_t)1)};
    uint32_t *table = QS_NEW(arena, uint32_t, count + model->fault_start[count]);
    uint64_t *keys = QS_NEW(&scratch, uint64_t, 2 * count);
    QS_TRY(qs_arena_status(&scratch, error));
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t listed = 0; listed < count; listed++)
        keys[listed] = sorting_key(model, listed);
    qs_sort_words(keys, keys + count, count);
    group_faults(arena, model, keys, table, order);
    for (uint32_t detector = 0; detector < model->first_cell; detector++)
        order->first_detector[stage_of_detector(model, detector) + 1]++;
    for (uint32_t stage = 0; stage < stages; stage++) {
        order->first_group[stage + 1] += order->first_group[stage];
        order->first_detector[stage + 1] += order->first_detector[stage];
    }
    return qs_arena_status(arena, error);
}
