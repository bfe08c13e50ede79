#include "sum_product/sum_product.h"

#include "sum_product/partners.h"
#include "sum_product/pass.h"

/* The cells of this many bytes are updated right after their faults, while in the first cache. */
enum { CELL_BYTES_AT_ONCE = 2048 };

static size_t slot_count(const qs_model *model) {
    return qs_cell_slot(model, QS_SIDES, 0);
}

qseam_status qs_sum_product_init(qs_arena *arena, const qs_model *model, qs_team *team,
                                 qs_lanes most, qs_isa isa, qs_sum_product *sum_product,
                                 qseam_error *error) {
    size_t lanes = most.count, detector_bytes = model->detectors * lanes;
    size_t time_bytes = qs_has_measurement_faults(most.layers) ? detector_bytes : 0;
    size_t crossing = qs_max(model->to_detectors.send.count, model->to_detectors.receive.count);
    *sum_product = (qs_sum_product){
        model,
        team,
        QS_KERNELS_FOR(qs_pass_kernels, isa),
        .lit = qs_lanes_new(arena, detector_bytes),
        .ratios = qs_lanes_new(arena, qs_faults_a_layer(model, most.layers) * lanes),
        .messages = qs_lanes_new(arena, slot_count(model) * lanes),
        .upward = qs_lanes_new(arena, time_bytes),
        .downward = qs_lanes_new(arena, time_bytes),
        .below_top = qs_lanes_new(arena, lanes + QS_VECTOR_SLACK),
        .sent = qs_lanes_new(arena, crossing * lanes),
        .received = qs_lanes_new(arena, crossing * lanes)};
    QS_TRY(qs_pass_order_init(arena, model, &sum_product->order, error));
    size_t degree = qs_max(model->most_links + 2, sum_product->order.most_degree);
    sum_product->tree =
        qs_arena_alloc(arena, degree, (size_t)2 * QS_VECTOR_SLACK + sizeof(int8_t *));
    return qs_arena_status(arena, error);
}

/* Carries the slots that lie between parts along a route. */
static void exchange(const qs_pass *pass, const qs_route *route) {
    const qs_sum_product *state = pass->state;
    size_t lanes = pass->lanes;
    for (size_t i = 0; i < route->send.count; i++)
        memcpy(state->sent + i * lanes, state->messages + route->send.transfers[i].item * lanes,
               lanes);
    qs_team_exchange(state->team, route, lanes, state->sent, state->received);
    qs_team_wait(state->team);
    for (size_t i = 0; i < route->receive.count; i++)
        memcpy(state->messages + route->receive.transfers[i].item * lanes,
               state->received + i * lanes, lanes);
}

static void update_stage(const qs_pass *pass, uint32_t stage) {
    const qs_pass_order *order = &pass->state->order;
    const qs_pass_kernels *kernels = pass->state->kernels;
    uint32_t first = order->first_detector[stage], end = order->first_detector[stage + 1];
    for (uint32_t i = order->first_group[stage]; i < order->first_group[stage + 1]; i++)
        kernels->listed_faults(pass, &order->groups[i]);
    if (pass->measurement_faults)
        kernels->measurement_faults(pass, first, end);
    kernels->listed_detectors(pass, first, end);
}

static void update_grids(const qs_pass *pass) {
    const qs_model *model = pass->state->model;
    const qs_pass_kernels *kernels = pass->state->kernels;
    uint32_t at_once = (uint32_t)qs_max(1, CELL_BYTES_AT_ONCE / pass->lanes);
    for (uint32_t line = 0, end_line = 0; line < model->line_count; line = end_line) {
        uint32_t first = model->first_cell + model->lines[line].first, end = first;
        while (end_line < model->line_count && end - first < at_once)
            end += model->lines[end_line++].width;
        kernels->grid_faults(pass, line, end_line);
        if (pass->measurement_faults)
            kernels->measurement_faults(pass, first, end);
        kernels->cells(pass, first, end);
    }
}

/* Updates all faults, and then all detectors. */
static void run_pass(const qs_pass *pass) {
    const qs_sum_product *state = pass->state;
    const qs_route *route = &state->model->to_detectors;
    state->downward[-1] = QS_NEVER; /* what the first lane of all hears from before layer 0 */
    update_stage(pass, 0);
    exchange(pass, route);
    for (uint32_t stage = 1; stage < state->order.stages; stage++)
        update_stage(pass, stage);
    update_grids(pass);
    if (!pass->ends_mean)
        exchange(pass, &(qs_route){route->receive, route->send});
}

/* Pass 0 sends bare priors. Each later pass gives the faults' ratios after that many rounds. */
static qs_pass pass_for(const qs_sum_product *state, qs_lanes lanes, uint32_t rounds,
                        unsigned shift, uint32_t number) {
    uint32_t first_in_mean = rounds + 1 - (1U << shift);
    return (qs_pass){state,
                     lanes.count,
                     qs_has_measurement_faults(lanes.layers),
                     .adds_to_mean = number >= first_in_mean,
                     .starts_mean = number == first_in_mean,
                     .ends_mean = number == rounds,
                     .shift = shift,
                     .rounding = qs_mean_rounding(shift, number)};
}

static void forget_messages(const qs_sum_product *state, qs_lanes lanes) {
    memset(state->messages, 0, slot_count(state->model) * lanes.count);
    if (!qs_has_measurement_faults(lanes.layers))
        return;
    memset(state->upward, 0, state->model->detectors * lanes.count);
    memset(state->downward, 0, state->model->detectors * lanes.count);
    size_t layers = lanes.layers.count;
    memset(state->below_top, 0, lanes.count);
    for (size_t shot = 0; shot < lanes.shots; shot++)
        memset(state->below_top + shot * layers, -1, layers - 1);
    /* A vector that starts in the last lanes goes on into the first. */
    for (size_t at = 0; at < QS_VECTOR_SLACK; at++)
        state->below_top[lanes.count + at] = state->below_top[at];
}

void qs_sum_product_run(qs_sum_product *sum_product, qs_lanes lanes, uint32_t rounds) {
    forget_messages(sum_product, lanes);
    for (uint32_t number = 0; number <= rounds; number++) {
        qs_pass pass =
            pass_for(sum_product, lanes, rounds, qs_mean_shift(rounds - (rounds > 0)), number);
        run_pass(&pass);
    }
}

/* Partners are heard every second round, until the mean starts. */
void qs_sum_product_run_informed(qs_sum_product *sum_product, const qs_partner_state *partner_state,
                                 qs_lanes lanes, uint32_t rounds) {
    const int8_t *priors = sum_product->priors;
    forget_messages(sum_product, lanes);
    for (uint32_t number = 0; number <= rounds; number++) {
        qs_pass pass = pass_for(sum_product, lanes, rounds, qs_mean_shift(rounds / 2), number);
        bool informs = !pass.adds_to_mean && number > 0 && number % 2 == 0;
        if (informs) /* a mean of this one pass leaves its ratios behind */
            pass = (qs_pass){sum_product, lanes.count, .adds_to_mean = true, .starts_mean = true};
        run_pass(&pass);
        if (informs) {
            qs_inform_priors(partner_state, priors, lanes);
            sum_product->priors = partner_state->informed;
        }
    }
}

void qs_sum_product_run_jointly(qs_sum_product *x, qs_sum_product *z, int8_t *evidence,
                                qs_lanes lanes, uint32_t rounds) {
    qs_sum_product *types[] = {x, z};
    forget_messages(x, lanes);
    forget_messages(z, lanes);
    memset(evidence, 0, x->model->faults * lanes.count);
    for (uint32_t number = 0; number <= rounds; number++) {
        for (unsigned i = 0; i < QS_COUNT(types); i++) {
            qs_pass pass =
                pass_for(types[i], lanes, rounds, qs_mean_shift(rounds - (rounds > 0)), number);
            pass.evidence = evidence;
            run_pass(&pass);
        }
    }
}

void qs_find_negative_lanes(const qs_sum_product *sum_product, const int8_t *lanes, size_t count,
                            uint64_t *bits) {
    sum_product->kernels->negatives(lanes, qs_words_for(count), bits);
}
