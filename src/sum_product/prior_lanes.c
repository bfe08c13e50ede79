#include "sum_product/prior_lanes.h"

/* Floats from 0 to 1 ascend with their bits. The leading 16 name a narrow range of them. */
enum { FLOAT_SHIFT = 16, RANGE_OF_ONE = 0x3F80 };

qseam_status qs_prior_lanes_init(qs_arena *arena, const qs_model *model, qs_fault_rates rates,
                                 qs_lanes most, bool with_chances, qs_prior_lanes *priors,
                                 qseam_error *error) {
    *priors = (qs_prior_lanes){
        model, rates, qs_lanes_new(arena, qs_faults_a_layer(model, most.layers) * most.count),
        .of_model = model->probability ? QS_NEW(arena, int8_t, model->faults) : NULL,
        .by_float_bits = with_chances ? QS_NEW(arena, int8_t, RANGE_OF_ONE + 2) : NULL};
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t fault = 0; model->probability && fault < model->faults; fault++)
        priors->of_model[fault] = qs_fault_ratio(rates, model->probability[fault]);
    for (uint32_t range = 0; with_chances && range < RANGE_OF_ONE + 2; range++) {
        float least = 0;
        memcpy(&least, &(uint32_t){range << FLOAT_SHIFT}, sizeof least);
        priors->by_float_bits[range] = qs_fault_ratio(rates, least);
    }
    return QSEAM_OK;
}

/* Ratios fall as chances rise, so a range whose two ends have one ratio has it throughout. */
static inline int8_t ratio_of_float(const qs_prior_lanes *priors, float chance) {
    uint32_t bits = 0;
    memcpy(&bits, &chance, sizeof bits);
    const int8_t *ends =
        priors->by_float_bits + qs_min((bits & INT32_MAX) >> FLOAT_SHIFT, RANGE_OF_ONE);
    return ends[0] == ends[1] ? ends[0] : qs_fault_ratio(priors->rates, chance);
}

static void fill_from_chances(const qs_prior_lanes *priors, qs_chances chances, qs_lanes lanes) {
    const qs_runs *runs = &priors->model->fault_bits;
    size_t layers = lanes.layers.count;
    for (const struct qs_run *run = runs->runs; run < runs->runs + runs->count; run++) {
        for (qs_index i = 0; i < run->bits; i++) {
            const float *chance = chances.data + run->in_slice + i;
            int8_t *ratios = priors->ratios + (run->in_frame + i) * lanes.count;
            if (!chances.stride)
                memset(ratios, ratio_of_float(priors, *chance), lanes.count);
            for (size_t shot = 0; chances.stride && shot < lanes.shots; shot++) {
                int8_t ratio = ratio_of_float(priors, chance[shot * chances.stride]);
                for (size_t layer = 0; layer < layers; layer++)
                    *ratios++ = ratio;
            }
        }
    }
}

static void fill_measurement_faults(const qs_prior_lanes *priors, qs_lanes lanes) {
    int8_t *ratios = priors->ratios + priors->model->faults * lanes.count;
    size_t layers = lanes.layers.count, total = priors->model->detectors * lanes.count;
    memset(ratios, qs_ratio_of(priors->rates.q), total);
    for (size_t first = 0; first < total && !lanes.layers.open_top; first += lanes.count)
        for (size_t shot = 1; shot <= lanes.shots; shot++)
            ratios[first + shot * layers - 1] = QS_NEVER;
}

static bool serves(qs_lanes filled, qs_lanes wanted) {
    return filled.shots >= wanted.shots && filled.count == wanted.count &&
           filled.layers.count == wanted.layers.count &&
           filled.layers.open_top == wanted.layers.open_top;
}

void qs_fill_prior_lanes(qs_prior_lanes *priors, const qs_observed *observed, qs_lanes lanes) {
    const qs_model *model = priors->model;
    if (serves(priors->reusable, lanes))
        return;
    if (observed->priors.data)
        fill_from_chances(priors, observed->priors, lanes);
    else if (priors->of_model)
        for (size_t fault = 0; fault < model->faults; fault++)
            memset(priors->ratios + fault * lanes.count, priors->of_model[fault], lanes.count);
    else
        memset(priors->ratios, qs_fault_ratio(priors->rates, priors->rates.p),
               model->faults * lanes.count);
    if (qs_has_measurement_faults(lanes.layers))
        fill_measurement_faults(priors, lanes);
    if (observed->erasures.data)
        qs_mark_lanes(&model->fault_bits, observed->erasures, observed->rows_a_shot, lanes, 0,
                      priors->ratios);
    priors->reusable = lanes;
    if (observed->erasures.data || observed->priors.stride)
        qs_forget_prior_lanes(priors);
}
