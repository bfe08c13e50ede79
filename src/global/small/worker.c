#include "global/small/worker.h"

#include "global/results.h"
#include "global/small/first_answer.h"
#include "global/small/lane_solver.h"
#include "global/small/shot_graph.h"
#include "global/small/shot_reviews.h"

/* About this many shots wait for reviews together, so that their tries fill the vectors. */
enum { SHOTS_A_REVIEW = 256 };

struct qs_small_worker {
    qs_arena *arena;
    const qs_problem *problem;
    const qs_whole_shots *all;
    qs_shot_graph shot_graph;
    const qs_graph *graph; /* that one, or the problem's */
    bool may_have_tiny_chances;

    qs_answerer answerer;
    qs_joiner joiner;
    qs_word_list second_answer;
    /* These two are made when they are first needed, and have no `problem` or `graph` before. */
    qs_lane_solver solver;
    qs_shot_reviewer reviewer;

    qs_shot *waiting;
    size_t waiting_count, most_waiting;
    uint32_t shots_in_lanes;
};

/* The solver's bytes cannot tell apart the chances that are this small. */
static bool is_tiny(double chance) {
    return fmin(chance, 1 - chance) < 2e-7;
}

static bool may_have_tiny_chances(const qs_problem *problem) {
    const qs_stored_model *stored = problem->parts.subject.stored;
    qs_fault_rates rates = problem->options.rates;
    bool found = qs_has_priors(&problem->form) ||
                 (!stored && (is_tiny(rates.p) || (problem->form.layers > 1 && is_tiny(rates.q))));
    for (uint32_t fault = 0; stored && fault < stored->detectors.rows; fault++)
        found |= is_tiny(stored->probability[fault]);
    return found;
}

qseam_status qs_small_worker_new(qs_arena *arena, const qs_problem *problem,
                                 qs_small_worker **worker, qseam_error *error) {
    qs_small_worker *made = *worker = QS_NEW(arena, qs_small_worker, 1);
    QS_TRY(qs_arena_status(arena, error));
    *made = (qs_small_worker){.arena = arena,
                              .problem = problem,
                              .graph = problem->shots_have_chances ? &made->shot_graph.graph
                                                                   : &problem->graph,
                              .may_have_tiny_chances = may_have_tiny_chances(problem),
                              .joiner = {.place = {.arena = arena}, .set = {.arena = arena}},
                              .shots_in_lanes = qs_shots_in_lanes(problem)};
    qs_shot_graph_init(problem, &made->shot_graph);
    made->most_waiting = made->shots_in_lanes * qs_ceil_div(SHOTS_A_REVIEW, made->shots_in_lanes);
    made->waiting = QS_NEW(arena, qs_shot, made->most_waiting);
    return qs_answerer_init(arena, problem, &made->shot_graph, &made->answerer, error);
}

void qs_start_batch(qs_small_worker *worker, const qs_whole_shots *all) {
    worker->all = all;
    worker->waiting_count = 0;
    QS_EACH_SOLVED_TYPE (pauli, &worker->solver.solver)
        if (worker->problem->form.priors[pauli])
            qs_forget_prior_lanes(&worker->solver.solver.types[pauli].priors);
}

/* Gives the graph a shot's chances. */
static void turn_to(qs_small_worker *worker, const qs_shot *shot) {
    if (worker->problem->shots_have_chances)
        QS_EACH_TYPE (pauli, &worker->problem->form)
            worker->shot_graph.shot[pauli] =
                qs_observed_from(worker->all->observed[pauli], shot->number);
}

/* ---- Outputs */

static void write_fault(const qs_small_worker *worker, size_t shot, qs_index fault) {
    const qs_graph *graph = worker->graph;
    const qs_batch *batches = worker->all->batches;
    uint32_t *observables = worker->answerer.observables,
             first_z = graph->observables_of_type[QS_X_ERRORS];
    for (uint32_t i = graph->operations->observables(graph, fault, observables); i-- > 0;) {
        bool is_z = observables[i] >= first_z;
        qs_bit_flip(qs_row(batches[is_z].predictions, shot), observables[i] - (is_z ? first_z : 0));
    }
    if (!worker->problem->form.corrections)
        return;
    qs_tell_listener(batches, graph, fault);
    qs_typed_bit bits[QS_MOST_CORRECTION_BITS];
    for (uint32_t i = graph->operations->correction_bits(graph, fault, bits); i-- > 0;)
        qs_bit_flip(qs_row(batches[bits[i].pauli].corrections, shot), bits[i].bit);
}

static qseam_status write_shot(qs_small_worker *worker, qs_shot *shot, qseam_error *error) {
    const qs_batch_form *form = &worker->problem->form;
    qs_word_list *faults = &shot->faults;
    int64_t weight = 0;
    faults->count = shot->outcome == QS_SOLVED ? faults->count : 0;
    if (form->corrections || form->weights)
        QS_TRY(qs_join_partners(&worker->joiner, worker->graph, faults, error));
    for (size_t i = 0; i < faults->count; i++) {
        write_fault(worker, shot->number, faults->items[i]);
        weight += form->weights
                      ? qs_reported_weight(qs_named_chance(worker->graph, faults->items[i]))
                      : 0;
    }
    QS_EACH_TYPE (pauli, form) {
        const qs_batch *batch = &worker->all->batches[pauli];
        batch->outcomes[shot->number] = (uint8_t)shot->outcome;
        batch->confidence[shot->number] = shot->outcome == QS_SOLVED ? shot->confidence : -FLT_MAX;
        if (batch->weights)
            batch->weights[shot->number] = (float)((double)weight / QS_REPORTED_WEIGHT_UNIT);
    }
    return QSEAM_OK;
}

/* ---- The shots that wait */

static bool has_tiny_chance(const qs_graph *graph, const qs_word_list *faults) {
    for (size_t i = 0; i < faults->count; i++)
        if (is_tiny(graph->operations->chance(graph, faults->items[i])))
            return true;
    return false;
}

/* A busy shot gets islands too if the solver may have been misled by a tiny chance. */
static qseam_status take_second_answer(qs_small_worker *worker, qs_shot *shot, uint32_t lane,
                                       qseam_error *error) {
    qs_word_list *second = &worker->second_answer;
    qs_outcome outcome = qs_answer_in_lane(&worker->solver, lane, second);
    bool is_final = false;
    turn_to(worker, shot);
    if (outcome == QS_SOLVED && !shot->has_grown && worker->may_have_tiny_chances &&
        has_tiny_chance(worker->graph, second))
        QS_TRY(qs_grow_first(&worker->answerer, worker->all, shot, true, &is_final, error));
    if (shot->has_grown)
        return outcome == QS_SOLVED ? qs_keep_lighter_pieces(&worker->answerer, shot, second, error)
                                    : QSEAM_OK;
    qs_word_list spare = shot->faults;
    shot->faults = *second;
    *second = spare;
    shot->outcome = outcome;
    return qs_arena_status(worker->arena, error);
}

static qseam_status solve(qs_small_worker *worker, qs_shot *shots, uint32_t count,
                          qseam_error *error) {
    bool all_faults = qs_needs_whole_corrections(worker->problem) || worker->may_have_tiny_chances;
    for (uint32_t i = 0; i < count; i++)
        all_faults |= shots[i].has_grown;
    if (!worker->solver.problem)
        QS_TRY(qs_lane_solver_init(worker->arena, worker->problem, &worker->solver, error));
    QS_TRY(qs_solve_in_lanes(&worker->solver, worker->all, shots, count, all_faults, error));
    for (uint32_t i = 0; i < count; i++)
        QS_TRY(take_second_answer(worker, &shots[i], i, error));
    return QSEAM_OK;
}

static qseam_status check_stop(const qs_small_worker *worker, qseam_error *error) {
    const volatile int *stop = worker->all->batches[qs_first_type(&worker->problem->form)].stop;
    return stop && *stop ? QS_FAILED(error, "stopped") : qs_arena_status(worker->arena, error);
}

static qseam_status review(qs_small_worker *worker, size_t count, qs_review_purpose purpose,
                           qseam_error *error) {
    size_t together = worker->problem->shots_have_chances ? 1 : count;
    if (!worker->reviewer.graph)
        QS_TRY(qs_shot_reviewer_init(worker->arena, worker->problem, worker->graph,
                                     &worker->reviewer, error));
    for (qs_shot *shot = worker->waiting; shot < worker->waiting + count; shot += together) {
        turn_to(worker, shot);
        if (worker->problem->shots_have_chances)
            qs_survey_shot(&worker->shot_graph);
        QS_TRY(check_stop(worker, error));
        QS_TRY(qs_review_shots(&worker->reviewer, shot, together, purpose, error));
    }
    return QSEAM_OK;
}

qseam_status qs_finish_batch(qs_small_worker *worker, qseam_error *error) {
    size_t count = worker->waiting_count;
    worker->waiting_count = 0;
    for (size_t done = 0; done < count; done += worker->shots_in_lanes)
        QS_TRY(solve(worker, worker->waiting + done,
                     (uint32_t)qs_min(worker->shots_in_lanes, count - done), error));
    bool has_disputes = false, improves = qs_improves_by_reviews(worker->problem);
    for (size_t i = 0; i < count; i++)
        has_disputes |= worker->waiting[i].is_disputed;
    if (improves ? count > 0 : has_disputes)
        QS_TRY(review(worker, count, improves ? QS_TO_IMPROVE : QS_TO_SETTLE_DISPUTES, error));
    if (!improves && count > 0 && worker->problem->form.confidence)
        QS_TRY(review(worker, count, QS_TO_RATE, error));
    for (qs_shot *shot = worker->waiting; shot < worker->waiting + count; shot++) {
        turn_to(worker, shot);
        QS_TRY(write_shot(worker, shot, error));
    }
    return QSEAM_OK;
}

qseam_status qs_take_shots(qs_small_worker *worker, size_t first, size_t end, qseam_error *error) {
    const qs_global_options *options = &worker->problem->options;
    bool is_growth_alone = options->rounds == 0 && options->tries == 1 && !options->high_effort;
    QS_TRY(check_stop(worker, error));
    for (size_t number = first; number < end; number++) {
        qs_shot *shot = &worker->waiting[worker->waiting_count];
        bool is_final = false;
        shot->number = number;
        turn_to(worker, shot);
        QS_TRY(qs_grow_first(&worker->answerer, worker->all, shot, false, &is_final, error));
        if (is_final || (is_growth_alone && shot->has_grown))
            QS_TRY(write_shot(worker, shot, error));
        else if (++worker->waiting_count == worker->most_waiting)
            QS_TRY(qs_finish_batch(worker, error));
    }
    return QSEAM_OK;
}

double qs_small_worker_weighing_seconds(const qs_small_worker *worker) {
    return worker->solver.solver.weighing_seconds;
}
