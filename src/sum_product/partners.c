#include "sum_product/partners.h"

static size_t whole_vectors(size_t lanes) {
    return QS_CHANCE_LANES * qs_ceil_div(lanes, QS_CHANCE_LANES);
}

qseam_status qs_partner_state_init(qs_arena *arena, const qs_sum_product *sum_product,
                                   qs_lanes most, qs_isa isa, qs_partner_state *partner_state,
                                   qseam_error *error) {
    const qs_model *model = sum_product->model;
    *partner_state = (qs_partner_state){
        sum_product, QS_KERNELS_FOR(qs_partner_kernels, isa),
        QS_NEW(arena, float, model->partners.of.columns *most.count + QS_CHANCE_LANES),
        QS_NEW(arena, float, model->to_partners.send.count *most.count),
        qs_lanes_new(arena, model->faults * most.count)};
    return qs_arena_status(arena, error);
}

void qs_inform_priors(const qs_partner_state *partner_state, const int8_t *priors, qs_lanes lanes) {
    const qs_sum_product *run = partner_state->sum_product;
    const qs_model *model = run->model;
    const qs_leg *send = &model->to_partners.send;
    size_t own = model->faults * lanes.count, bytes = lanes.count * sizeof(float);
    partner_state->kernels->chances(priors, run->ratios, run->priors, whole_vectors(own),
                                    partner_state->chances);
    for (size_t i = 0; i < send->count; i++)
        memcpy(partner_state->sent + i * lanes.count,
               partner_state->chances + send->transfers[i].item * lanes.count, bytes);
    qs_team_exchange(run->team, &model->to_partners, bytes, partner_state->sent,
                     partner_state->chances + own);
    qs_team_wait(run->team);
    partner_state->kernels->inform(&model->partners, partner_state->chances, lanes.count,
                                   partner_state->informed);
    /* The kernel gives no chance of 0 or above 1/2. Faults with such a chance have no partners. */
    for (uint32_t fault = 0; fault < model->faults; fault++)
        if (model->probability[fault] <= 0 || model->probability[fault] > 0.5)
            memcpy(partner_state->informed + fault * lanes.count, priors + fault * lanes.count,
                   lanes.count);
}
