#include "staged/outer/global.h"

#include "global/solver.h"
#include "model/builder.h"

/* Sum-product works on up to this many shots at once, one in each lane of a vector. Room for a
 * whole vector is kept even for fewer shots, since a partial vector takes longer than a whole
 * one. */
enum { MOST_SHOTS = QS_COMMON_VECTOR };

enum { ROUNDS = 20 };

/* The chance that a region has the wrong solution, if the T-region stage gives no confidences. */
static const double usual_chance = 0.04;

/* With confidences, a region with confidence 0 has even odds, and each unit of confidence
 * multiplies the odds by this. The surest region is then wrong about once in a thousand times. */
static const double odds_a_step = 1.028;

typedef struct outer_global {
    qs_outer_setup setup;
    qs_model model; /* a fault for each T-region, and a detector for each U check */
    qs_solver solver;
    float chance_of[UINT8_MAX + 1]; /* by confidence */

    /* The shots that wait to be solved together, with their syndromes and any chances. */
    size_t shots[MOST_SHOTS];
    uint32_t waiting;
    qs_observed observed[QS_PAULIS];
} outer_global;

static qseam_status solve_waiting(outer_global *g, const qs_outer_batch *batch,
                                  qseam_error *error) {
    const qs_type_solver *results = &g->solver.types[QS_X_ERRORS];
    qs_lanes lanes = g->solver.settings.most;
    lanes.shots = g->waiting;
    g->waiting = 0;
    QS_TRY(qs_solve(&g->solver, g->observed, lanes, error));
    for (uint32_t lane = 0; lane < lanes.shots; lane++) {
        size_t shot = g->shots[lane];
        const qs_list *flips = &results->flips[lane];
        batch->outcomes[shot] = (uint8_t)results->verdicts[lane].outcome;
        for (size_t i = 0; i < flips->count && batch->outcomes[shot] == QS_SOLVED; i++)
            qs_bit_set(qs_row(batch->flips, shot), qs_overall_fault(&g->model, flips->items[i]));
    }
    return QSEAM_OK;
}

static void add_shot(outer_global *g, const qs_outer_batch *batch, size_t shot) {
    const qs_observed *observed = &g->observed[QS_X_ERRORS];
    const qs_numbering *regions = &g->model.fault_numbers;
    const qs_confidence *confidences = qs_row(batch->confidences, shot);
    memcpy(qs_row(observed->detectors, g->waiting), qs_row(batch->parities, shot),
           observed->detectors.stride);
    for (size_t i = 0; i < regions->range_count && confidences; i++) {
        struct qs_number_range range = regions->ranges[i];
        float *chances = observed->priors.data + g->waiting * observed->priors.stride + range.local;
        for (qs_index at = 0; at < range.count; at++)
            chances[at] = g->chance_of[confidences[range.overall + at]];
    }
    g->shots[g->waiting++] = shot;
}

/* One reduction completes the syndromes. All ranks then know which shots have a lit check. */
static qseam_status decode(void *state, const qs_outer_batch *batch, qseam_error *error) {
    outer_global *g = state;
    uint32_t checks = g->setup.sector->u_checks;
    qs_team_reduce(g->setup.team, QS_XOR_BYTES, batch->parities.data,
                   batch->shots * batch->parities.stride);
    qs_rows_clear(batch->flips, batch->shots);
    for (size_t shot = 0; shot < batch->shots; shot++) {
        batch->outcomes[shot] = QS_SOLVED;
        if (qs_bits_next(qs_row(batch->parities, shot), 0, checks) < checks)
            add_shot(g, batch, shot);
        if (g->waiting == g->solver.settings.most.shots)
            QS_TRY(solve_waiting(g, batch, error));
    }
    return g->waiting ? solve_waiting(g, batch, error) : QSEAM_OK;
}

/* Syndromes are whole rows, and chances are given for the rank's own regions alone. */
static void number_own(qs_arena *arena, const qs_outer_setup *setup, qs_model *model) {
    for (uint32_t check = 0; check < setup->sector->u_checks; check++) {
        if (setup->owners->u_check[check] != setup->team->rank)
            continue;
        qs_runs_add(arena, &model->detector_bits, check, model->detector_numbers.count, 1);
        qs_numbering_append(arena, &model->detector_numbers, check, 1);
    }
    for (uint32_t region = 0; region < setup->sector->regions; region++)
        if (setup->owners->region[region] == setup->team->rank)
            qs_numbering_append(arena, &model->fault_numbers, region, 1);
    qs_runs_add(arena, &model->fault_bits, 0, 0, model->fault_numbers.count);
}

/* The model has no observables, since the stages find those from the inverted regions. */
static qseam_status build_model(qs_arena *arena, const qs_outer_setup *setup, qs_model *model,
                                qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_sector *sector = setup->sector;
    qs_end *ends = QS_NEW(&scratch, qs_end, qs_sparse_max_weight(&sector->region_arms));
    *model =
        (qs_model){sector->regions, sector->u_checks, .observables = QS_NEW(arena, qs_sparse, 1)};
    number_own(arena, setup, model);
    QS_TRY(qs_arena_status(&scratch, error));
    QS_TRY(qs_arena_status(arena, error));
    QS_TRY(qs_model_count(model, error));
    model->observable_row = QS_NEW(arena, uint32_t, model->faults);
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t fault = 0; fault < model->faults; fault++)
        model->observable_row[fault] = QS_NONE;

    qs_builder builder = {.scratch = &scratch, model, setup->team->rank};
    for (uint32_t region = 0; region < sector->regions; region++) {
        uint32_t count = 0;
        QS_EACH_IN_ROW (entry, &sector->region_arms, region) {
            uint32_t check = sector->arm_check[sector->region_arms.column[entry]];
            ends[count++] = (qs_end){check, setup->owners->u_check[check],
                                     qs_sparse_weight(sector->arms, check), QS_SIDES};
        }
        qs_builder_add(&builder, region, setup->owners->region[region], ends, count);
    }
    return qs_builder_finish(arena, &builder, error);
}

static void tabulate_chances(outer_global *g) {
    double odds = 1;
    for (size_t confidence = 0; confidence <= UINT8_MAX; confidence++) {
        g->chance_of[confidence] = (float)(1 / (1 + odds));
        odds *= odds_a_step;
    }
}

qseam_status qs_outer_global_init(qs_arena *arena, const qs_outer_setup *setup, qs_outer *outer,
                                  qseam_error *error) {
    uint32_t shots = (uint32_t)qs_min(MOST_SHOTS, setup->max_shots);
    outer_global *g = QS_NEW(arena, outer_global, 1);
    qs_arena *of_solver = qs_arena_child(arena);
    QS_TRY(qs_arena_status(arena, error));
    *outer = (qs_outer){decode, g};
    g->setup = *setup;
    tabulate_chances(g);
    QS_TRY(build_model(arena, setup, &g->model, error));
    qs_observed *observed = &g->observed[QS_X_ERRORS];
    *observed = (qs_observed){qs_rows_new(arena, shots, setup->sector->u_checks), .rows_a_shot = 1};
    if (setup->soft)
        observed->priors =
            (qs_chances){QS_NEW(arena, float, (size_t)shots * g->model.faults), g->model.faults};
    QS_TRY(qs_arena_status(arena, error));
    qs_solver_settings settings = {.rates = {.p = usual_chance},
                                   .rounds = ROUNDS,
                                   .tries = 1,
                                   .isa = setup->isa,
                                   .most = {shots, {1, false}, MOST_SHOTS},
                                   .priors = {setup->soft},
                                   .is_patient = true};
    return qs_solver_init(of_solver, (const qs_model *[QS_PAULIS]){&g->model}, setup->team,
                          &settings, &g->solver, error);
}

/* Each nonzero of the check matrix takes ENTRY_BYTES for the model and for growth, and a byte of
 * message for each shot. For each shot, a qubit also has its chance, its prior and its ratio. */
double qs_outer_global_bytes(const qs_sparse *checks) {
    enum { ENTRY_BYTES = 110, QUBIT_LANE_BYTES = sizeof(float) + 2 };
    return (double)(ENTRY_BYTES + MOST_SHOTS) * qs_sparse_entries(checks) +
           MOST_SHOTS * ((double)QUBIT_LANE_BYTES * checks->columns + checks->rows);
}
