#include "sum_product/lanes.h"

qs_observed qs_observed_from(qs_observed observed, size_t first_shot) {
    observed.detectors.data = qs_row(observed.detectors, first_shot * observed.rows_a_shot);
    observed.erasures.data = qs_row(observed.erasures, first_shot * observed.rows_a_shot);
    if (observed.priors.data)
        observed.priors.data += first_shot * observed.priors.stride;
    return observed;
}

int8_t *qs_lanes_new(qs_arena *arena, size_t bytes) {
    int8_t *memory = QS_NEW(arena, int8_t, bytes + (size_t)2 * QS_VECTOR_SLACK);
    return memory ? memory + QS_VECTOR_SLACK : NULL;
}

/* A few nodes at a time, so that their lanes stay in the cache while every row visits them. */
void qs_mark_lanes(const qs_runs *runs, qs_rows rows, size_t rows_a_shot, qs_lanes lanes,
                   int8_t value, int8_t *marked) {
    enum { NODES_AT_ONCE = 8 * QS_BITS_FIELD };
    for (const struct qs_run *run = runs->runs; run < runs->runs + runs->count; run++) {
        for (qs_index done = 0; done < run->bits; done += NODES_AT_ONCE) {
            qs_index from = run->in_slice + done, count = qs_min(NODES_AT_ONCE, run->bits - done);
            int8_t *lane = marked + (run->in_frame + done) * lanes.count;
            for (uint32_t shot = 0; shot < lanes.shots; shot++)
                for (uint32_t layer = 0; layer < lanes.layers.count; layer++, lane++)
                    QS_EACH_BIT (bit, qs_row(rows, shot * rows_a_shot + layer), from, from + count)
                        lane[(bit - from) * lanes.count] = value;
        }
    }
}

void qs_light_lanes(const qs_model *model, const qs_observed *observed, qs_lanes lanes,
                    int8_t *lit) {
    memset(lit, 0, model->detectors * lanes.count);
    qs_mark_lanes(&model->detector_bits, observed->detectors, observed->rows_a_shot, lanes,
                  INT8_MIN, lit);
}

void qs_list_lanes(qs_arena *arena, const uint64_t *bits, size_t first, size_t end, qs_lanes lanes,
                   qs_list *of_shot) {
    uint32_t count = (uint32_t)lanes.count, layers = lanes.layers.count;
    qs_divider by_lanes = qs_divider_of(count), by_layers = qs_divider_of(layers);
    QS_EACH_BIT (bit, (const uint8_t *)bits, first * count, end * count) {
        uint32_t node = qs_divide((uint32_t)bit, by_lanes), lane = (uint32_t)bit - node * count;
        uint32_t shot = qs_divide(lane, by_layers);
        if (shot < lanes.shots)
            qs_list_add(arena, &of_shot[shot], node * layers + (lane - shot * layers));
    }
}
