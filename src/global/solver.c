#include "global/solver.h"

#include "base/clock.h"
#include "global/noisy_outcomes.h"
#include "global/tries.h"

static uint64_t *lane_bits_new(qs_arena *arena, size_t lanes) {
    return QS_NEW(arena, uint64_t, qs_words_for(lanes) + QS_BITS_SLACK / sizeof(uint64_t));
}

static qseam_status init_type(qs_solver *solver, qs_pauli pauli, qseam_error *error) {
    const qs_solver_settings *settings = &solver->settings;
    qs_type_solver *type = &solver->types[pauli];
    const qs_model *model = type->model;
    qs_arena *arena = solver->arena;
    qs_lanes most = settings->most;
    size_t lanes = qs_max(qs_faults_a_layer(model, most.layers), model->detectors) * most.count;
    type->verdicts = QS_NEW(arena, qs_verdict, most.shots);
    type->disputes = QS_NEW(arena, uint64_t, most.shots);
    type->flips = QS_NEW(arena, qs_list, most.shots);
    type->solved = QS_NEW(arena, bool, most.shots);
    QS_TRY(qs_prior_lanes_init(arena, model, settings->rates, most, settings->priors[pauli],
                               &type->priors, error));
    if (settings->growth_alone)
        return QSEAM_OK;
    type->best = lane_bits_new(arena, lanes);
    if (settings->tries > 1) {
        type->latest = lane_bits_new(arena, lanes);
        type->varied_priors = qs_lanes_new(arena, lanes);
        QS_TRY(qs_pieces_init(arena, model, &type->holders, solver->team, &type->pieces, error));
    }
    QS_TRY(qs_sum_product_init(arena, model, solver->team, most, settings->isa, &type->sum_product,
                               error));
    if (!model->partners.of.start)
        return QSEAM_OK;
    return qs_partner_state_init(arena, &type->sum_product, most, settings->isa,
                                 &type->partner_state, error);
}

qseam_status qs_solver_init(qs_arena *arena, const qs_model *const models[QS_PAULIS], qs_team *team,
                            const qs_solver_settings *settings, qs_solver *solver,
                            qseam_error *error) {
    qs_lanes most = settings->most;
    *solver = (qs_solver){arena,
                          team,
                          *settings,
                          {{.model = models[QS_X_ERRORS]}, {.model = models[QS_Z_ERRORS]}},
                          .lists = QS_NEW(arena, qs_list, most.shots)};
    size_t faults = 0, detectors = 0;
    QS_EACH_SOLVED_TYPE (pauli, solver) {
        const qs_model *model = models[pauli];
        faults = qs_max(faults, qs_faults_a_layer(model, most.layers));
        detectors = qs_max(detectors, (size_t)model->detectors + model->ghosts);
    }
    QS_TRY(qs_growth_new(arena, team, faults * most.layers.count, detectors * most.layers.count,
                         &solver->growth, error));
    QS_EACH_SOLVED_TYPE (pauli, solver)
        QS_TRY(init_type(solver, pauli, error));
    if (settings->rates.joint)
        solver->evidence = qs_lanes_new(arena, models[QS_X_ERRORS]->faults * most.count);
    return qs_arena_status(arena, error);
}

static qseam_status grow(qs_solver *solver, const qs_type_solver *type, const int8_t *ratios,
                         qs_lanes lanes, uint32_t shot, qs_list *chosen, qs_verdict *verdict,
                         qseam_error *error) {
    qs_growth_problem problem = {.view = qs_in_layers(type->model, lanes.layers),
                                 .ratios = ratios + (size_t)shot * lanes.layers.count,
                                 .lanes = lanes.count,
                                 .lit = &solver->lists[shot],
                                 .holders = &type->holders,
                                 .bounds_memory = !solver->settings.is_patient};
    if (solver->stop && *solver->stop)
        return QS_FAILED(error, "stopped");
    chosen->count = 0;
    return qs_grow(solver->growth, &problem, chosen, verdict, error);
}

static void list_lit_detectors(qs_solver *solver, const qs_model *model, qs_observed shot,
                               uint32_t layers, qs_list *lit) {
    const qs_runs *runs = &model->detector_bits;
    lit->count = 0;
    for (uint32_t layer = 0; layer < layers; layer++)
        for (const struct qs_run *run = runs->runs; run < runs->runs + runs->count; run++)
            QS_EACH_BIT (bit, qs_row(shot.detectors, layer), run->in_slice,
                         run->in_slice + run->bits)
                qs_list_add(solver->arena, lit,
                            (uint32_t)(run->in_frame + bit - run->in_slice) * layers + layer);
}

/* With no likely faults, the work follows the lit detectors and not the size of the model. */
static qseam_status solve_by_growth_alone(qs_solver *solver, qs_type_solver *type,
                                          qs_observed observed, qs_lanes lanes,
                                          qseam_error *error) {
    for (uint32_t shot = 0; shot < lanes.shots; shot++) {
        list_lit_detectors(solver, type->model, qs_observed_from(observed, shot),
                           lanes.layers.count, &solver->lists[shot]);
        QS_TRY(grow(solver, type, type->priors.ratios, lanes, shot, &type->flips[shot],
                    &type->verdicts[shot], error));
    }
    return QSEAM_OK;
}

static void weigh(qs_solver *solver, const qs_observed observed[QS_PAULIS], qs_lanes lanes,
                  uint32_t try) {
    const qs_solver_settings *settings = &solver->settings;
    double mark = qs_now(), waited = solver->team->waiting_seconds;
    QS_EACH_SOLVED_TYPE (pauli, solver) {
        qs_type_solver *type = &solver->types[pauli];
        qs_sum_product *run = &type->sum_product;
        qs_light_lanes(type->model, &observed[pauli], lanes, run->lit);
        if (try > 0)
            qs_vary_priors(type, lanes, try);
        run->priors = try > 0 ? type->varied_priors : type->priors.ratios;
        if (try == 0 && type->partner_state.informed)
            qs_sum_product_run_informed(run, &type->partner_state, lanes, settings->rounds);
        else if (!settings->rates.joint)
            qs_sum_product_run(run, lanes, settings->rounds);
        if (try == 0)
            type->first_priors = run->priors;
    }
    if (settings->rates.joint)
        qs_sum_product_run_jointly(&solver->types[QS_X_ERRORS].sum_product,
                                   &solver->types[QS_Z_ERRORS].sum_product, solver->evidence, lanes,
                                   settings->rounds);
    qs_lap(&mark, &solver->weighing_seconds);
    solver->weighing_seconds -= solver->team->waiting_seconds - waited;
}

/* The solution is the likely faults, with those that growth chooses flipped. */
static qseam_status grow_from_weights(qs_solver *solver, qs_type_solver *type, qs_lanes lanes,
                                      uint32_t try, qseam_error *error) {
    const qs_sum_product *weights = &type->sum_product;
    const qs_model *model = type->model;
    qs_layered_model view = qs_in_layers(model, lanes.layers);
    uint64_t *bits = try > 0 ? type->latest : type->best;
    qs_lists_clear(solver->lists, lanes.shots);
    qs_find_negative_lanes(weights, weights->lit, model->detectors * lanes.count, bits);
    qs_list_lanes(solver->arena, bits, 0, model->detectors, lanes, solver->lists);
    qs_find_negative_lanes(weights, weights->ratios,
                           qs_faults_a_layer(model, lanes.layers) * lanes.count, bits);
    for (uint32_t shot = 0; shot < lanes.shots; shot++) {
        qs_verdict verdict = type->verdicts[shot];
        qs_limit_measurement_ratios(solver, type, lanes, shot);
        if (try == 0 || verdict.outcome == QS_SOLVED)
            QS_TRY(
                grow(solver, type, weights->ratios, lanes, shot, &solver->chosen, &verdict, error));
        if (try == 0)
            type->verdicts[shot] = verdict;
        type->solved[shot] = verdict.outcome == QS_SOLVED;
        for (size_t i = 0; i < solver->chosen.count && type->solved[shot]; i++)
            qs_bit_flip((uint8_t *)bits, qs_lane_of(&view, lanes, shot, solver->chosen.items[i]));
    }
    return QSEAM_OK;
}

static void list_flips(qs_solver *solver, qs_type_solver *type, qs_lanes lanes) {
    const qs_model *model = type->model;
    qs_lists_clear(type->flips, lanes.shots);
    qs_list_lanes(solver->arena, type->best, 0,
                  solver->settings.all_flips ? model->faults : model->first_grid_fault, lanes,
                  type->flips);
    if (lanes.layers.open_top || solver->settings.all_flips)
        qs_list_lanes(solver->arena, type->best, model->faults,
                      qs_faults_a_layer(model, lanes.layers), lanes, type->flips);
}

static qseam_status solve_with_weights(qs_solver *solver, const qs_observed observed[QS_PAULIS],
                                       qs_lanes lanes, qseam_error *error) {
    for (uint32_t try = 0; try < solver->settings.tries; try++) {
        weigh(solver, observed, lanes, try);
        QS_EACH_SOLVED_TYPE (pauli, solver) {
            QS_TRY(grow_from_weights(solver, &solver->types[pauli], lanes, try, error));
            if (try > 0)
                qs_take_better_pieces(solver, pauli, lanes);
        }
    }
    QS_EACH_SOLVED_TYPE (pauli, solver) {
        list_flips(solver, &solver->types[pauli], lanes);
        if (solver->settings.tries > 1)
            qs_team_reduce(solver->team, QS_SUM_UINT64, solver->types[pauli].disputes, lanes.shots);
    }
    return QSEAM_OK;
}

/* Without grids, a few lanes cost as much as a vector of them, and more than a whole one. */
qs_lanes qs_solver_lanes(const qs_solver *solver, size_t shots, qs_layers layers) {
    size_t count = shots * layers.count;
    size_t padded = qs_min(QS_COMMON_VECTOR * qs_ceil_div(count, QS_COMMON_VECTOR),
                           solver->settings.most.count);
    return (qs_lanes){.shots = (uint32_t)shots,
                      .layers = layers,
                      .count = solver->settings.has_grids ? count : padded};
}

qseam_status qs_solve(qs_solver *solver, const qs_observed observed[QS_PAULIS], qs_lanes lanes,
                      qseam_error *error) {
    QS_EACH_SOLVED_TYPE (pauli, solver) {
        qs_type_solver *type = &solver->types[pauli];
        if (!type->holders.parts)
            QS_TRY(
                qs_find_holders(solver->arena, type->model, solver->team, &type->holders, error));
        memset(type->disputes, 0, lanes.shots * sizeof *type->disputes);
        qs_fill_prior_lanes(&type->priors, &observed[pauli], lanes);
        if (solver->settings.growth_alone)
            QS_TRY(solve_by_growth_alone(solver, type, observed[pauli], lanes, error));
    }
    if (!solver->settings.growth_alone)
        QS_TRY(solve_with_weights(solver, observed, lanes, error));
    return qs_team_agree(solver->team, qs_arena_status(solver->arena, error), error);
}

bool qs_solver_had_certainty(const qs_solver *solver, qs_pauli pauli, qs_lanes lanes,
                             uint32_t shot) {
    const qs_type_solver *type = &solver->types[pauli];
    const int8_t *priors = type->priors.ratios + (size_t)shot * lanes.layers.count;
    bool found = false;
    for (size_t fault = 0; fault < type->model->faults; fault++)
        for (size_t layer = 0; layer < lanes.layers.count; layer++)
            found |= qs_ratio_is_certain(priors[fault * lanes.count + layer]);
    return qs_team_any(solver->team, found);
}
