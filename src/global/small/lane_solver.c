#include "global/small/lane_solver.h"

#include "model/code_graph.h"

static qs_global_plan plan_of(const qs_problem *problem) {
    qs_global_options options = problem->options;
    options.threads = 1;
    options.tries = options.high_effort ? 1 : options.tries;
    options.windows = (qs_windows){.window = (uint32_t)problem->form.layers};
    return qs_plan_global(problem->parts.subject, &options, &problem->form, 1);
}

uint32_t qs_shots_in_lanes(const qs_problem *problem) {
    return plan_of(problem).lanes.shots;
}

static void make_room_to_pick(qs_arena *arena, const qs_problem *problem, qs_pauli pauli,
                              qs_observed *picked) {
    const qs_batch_form *form = &problem->form;
    const qs_slice *faults = &problem->parts.faults;
    size_t shots = qs_shots_in_lanes(problem), rows = shots * form->layers;
    *picked =
        (qs_observed){.detectors = qs_slice_rows(arena, &problem->parts.detectors[pauli], rows),
                      .rows_a_shot = form->layers};
    if (form->erasures[pauli])
        picked->erasures = qs_slice_rows(arena, faults, rows);
    if (form->priors[pauli] == QS_PRIORS_BY_SHOT)
        picked->priors = (qs_chances){.data = QS_NEW(arena, float, shots * faults->row_bits),
                                      .stride = faults->row_bits};
}

qseam_status qs_lane_solver_init(qs_arena *arena, const qs_problem *problem, qs_lane_solver *solver,
                                 qseam_error *error) {
    const qs_global_options *options = &problem->options;
    const qs_model *models[QS_PAULIS] = {0};
    qs_global_plan plan = plan_of(problem);
    qs_solver_settings settings = {.rates = options->rates,
                                   .rounds = options->rounds,
                                   .tries = options->high_effort ? 1 : options->tries,
                                   .isa = options->isa,
                                   .most = plan.lanes,
                                   .growth_alone = plan.growth_alone,
                                   .has_grids = qs_has_grids(problem->parts.subject)};
    *solver = (qs_lane_solver){.problem = problem, .alone = qs_team_of_one()};
    QS_EACH_TYPE (pauli, &problem->form) {
        QS_TRY(qs_model_of_part(arena, &problem->parts, pauli, 0, &solver->models[pauli], error));
        models[pauli] = &solver->models[pauli];
        settings.priors[pauli] = problem->form.priors[pauli];
        make_room_to_pick(arena, problem, pauli, &solver->picked[pauli]);
    }
    return qs_solver_init(arena, models, &solver->alone, &settings, &solver->solver, error);
}

static void pick_rows(qs_rows to, qs_rows from, size_t rows) {
    for (size_t row = 0; row < rows && to.data; row++)
        memcpy(qs_row(to, row), qs_row(from, row), qs_min(to.stride, from.stride));
}

static void pick_shot(qs_observed to, qs_observed from) {
    pick_rows(to.detectors, from.detectors, to.rows_a_shot);
    pick_rows(to.erasures, from.erasures, to.rows_a_shot);
    if (to.priors.stride)
        memcpy(to.priors.data, from.priors.data, to.priors.stride * sizeof(float));
}

qseam_status qs_solve_in_lanes(qs_lane_solver *solver, const qs_whole_shots *all,
                               const qs_shot *shots, uint32_t count, bool all_faults,
                               qseam_error *error) {
    const qs_batch_form *form = &solver->problem->form;
    QS_EACH_TYPE (pauli, form) {
        qs_observed *picked = &solver->picked[pauli];
        if (form->priors[pauli] == QS_COMMON_PRIORS)
            picked->priors = all->observed[pauli].priors;
        for (uint32_t i = 0; i < count; i++)
            pick_shot(qs_observed_from(*picked, i),
                      qs_observed_from(all->observed[pauli], shots[i].number));
    }
    solver->solver.settings.all_flips = all_faults;
    solver->solver.stop = all->batches[qs_first_type(form)].stop;
    qs_layers layers = {.count = (uint32_t)form->layers};
    return qs_solve(&solver->solver, solver->picked,
                    qs_solver_lanes(&solver->solver, count, layers), error);
}

static qs_index fault_in_graph(const qs_lane_solver *solver, qs_pauli pauli, qs_copy fault) {
    const qs_model *model = &solver->models[pauli];
    const qs_stored_model *stored = solver->problem->parts.subject.stored;
    const qs_graph *graph = &solver->problem->graph;
    if (stored)
        return stored->whole_fault ? stored->whole_fault[fault.of] : fault.of;
    if (fault.of < model->faults)
        return qs_qubit_fault(graph, fault.layer, pauli,
                              qs_runs_find(&model->fault_bits, fault.of));
    return qs_outcome_fault(graph, fault.layer, pauli,
                            qs_runs_find(&model->detector_bits, fault.of - model->faults));
}

qs_outcome qs_answer_in_lane(const qs_lane_solver *solver, uint32_t shot, qs_word_list *faults) {
    qs_layers layers = {.count = (uint32_t)solver->problem->form.layers};
    faults->count = 0;
    QS_EACH_SOLVED_TYPE (pauli, &solver->solver) {
        const qs_type_solver *type = &solver->solver.types[pauli];
        const qs_model *model = type->model;
        qs_layered_model view = qs_in_layers(model, layers);
        if (type->verdicts[shot].outcome != QS_SOLVED)
            return type->verdicts[shot].outcome;
        for (size_t i = 0; i < type->flips[shot].count; i++) {
            qs_copy fault = qs_copy_at(&view, type->flips[shot].items[i]);
            if (solver->solver.settings.all_flips ||
                (fault.of < model->first_grid_fault && model->observable_row[fault.of] != QS_NONE))
                qs_word_list_add(solver->solver.arena, faults,
                                 fault_in_graph(solver, pauli, fault));
        }
    }
    return QS_SOLVED;
}
