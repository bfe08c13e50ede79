#include "global/workers.h"

#include "base/logarithm.h"
#include "base/thread_team.h"
#include "base/threads.h"
#include "model/code_graph.h"

#include <float.h>
#include <math.h>
#include <pthread.h>
#include <stdalign.h>
#include <stdatomic.h>

typedef struct qs_worker {
    alignas(QS_VECTOR_SLACK) qs_arena *arena; /* aligned, so that threads share no cache line */
    qs_team *team;                            /* of the parts */
    qs_model models[QS_PAULIS];
    qs_solver solver;
    uint8_t *observable_rows; /* work space, with a bit for each row of a model's observables */
} qs_worker;

static bool threads_split_shots(const qs_workers *workers) {
    return workers->parts->on_each_rank > 1;
}

static qseam_status init_worker(void *context, uint32_t thread, qseam_error *error) {
    const qs_workers *workers = context;
    qs_worker *worker = &workers->workers[thread];
    const qs_model *models[QS_PAULIS] = {0};
    size_t rows = 0;
    QS_EACH_TYPE (pauli, &workers->form) {
        QS_TRY(qs_model_of_part(worker->arena, &workers->solved_parts, pauli,
                                threads_split_shots(workers) ? thread : 0, &worker->models[pauli],
                                error));
        models[pauli] = &worker->models[pauli];
        rows = qs_max(rows, models[pauli]->observables->rows);
    }
    worker->observable_rows = qs_rows_new(worker->arena, 1, rows).data;
    return qs_solver_init(worker->arena, models, worker->team, &workers->settings, &worker->solver,
                          error);
}

static qseam_status allocate_workers(qs_arena *arena, qs_workers *workers, qseam_error *error) {
    qs_team **teams = NULL;
    workers->workers = QS_NEW(arena, qs_worker, workers->count);
    QS_TRY(qs_thread_teams_new(arena, workers->parts->team, workers->parts->on_each_rank, &teams,
                               error));
    for (uint32_t i = 0; i < workers->count; i++) {
        workers->workers[i].arena = qs_arena_child(arena);
        workers->workers[i].team = teams[threads_split_shots(workers) ? i : 0];
    }
    return qs_arena_status(arena, error);
}

qseam_status qs_workers_init(qs_arena *arena, const qs_parts *parts,
                             const qs_global_options *options, const qs_batch_form *form,
                             qs_workers *workers, qseam_error *error) {
    qs_global_plan plan = qs_plan_global(parts->subject, options, form, parts->team->size);
    *workers = (qs_workers){
        .parts = parts,
        .solved_parts = *parts,
        .settings = {.rates = options->rates,
                     .rounds = options->rounds,
                     .tries = options->tries,
                     .isa = options->isa,
                     .most = plan.lanes,
                     .priors = {form->priors[QS_X_ERRORS], form->priors[QS_Z_ERRORS]},
                     .growth_alone = plan.growth_alone,
                     .all_flips = form->corrections,
                     .has_grids = qs_has_grids(parts->subject)},
        .form = *form,
        .count = parts->on_each_rank > 1 ? parts->on_each_rank
                                         : (uint32_t)qs_min(options->threads, form->max_shots)};
    workers->solved_parts.subject = qs_subject_to_decode(parts->subject, form);
    QS_TRY(qs_team_agree(parts->team, allocate_workers(arena, workers, error), error));
    return qs_run_on_threads(parts->team, workers->count, init_worker, workers, error);
}

typedef struct shared_task {
    const qs_workers *workers;
    const qs_window_task *task;
    uint32_t shots_at_once;
    atomic_size_t next_shot; /* for threads that take different shots */
    pthread_mutex_t outputs; /* for threads that split shots, whose bits share bytes */
} shared_task;

static void commit_flips(const qs_worker *worker, const qs_window_task *task, qs_pauli pauli,
                         size_t shot, const qs_list *flips) {
    const qs_model *model = &worker->models[pauli];
    const qs_observed *observed = &task->observed[pauli];
    qs_layered_model view = qs_in_layers(model, task->layers);
    uint8_t *correction = qs_row(task->batches[pauli].corrections, shot);
    for (size_t i = 0; i < flips->count; i++) {
        qs_copy fault = qs_copy_at(&view, flips->items[i]);
        if (fault.layer >= task->committed)
            continue;
        if (fault.of < model->first_grid_fault && model->observable_row[fault.of] != QS_NONE)
            qs_bit_flip(worker->observable_rows, model->observable_row[fault.of]);
        if (fault.of < model->faults && correction)
            qs_bit_flip(correction, qs_runs_find(&model->fault_bits, fault.of));
        if (fault.of >= model->faults && task->layers.open_top &&
            fault.layer + 1 == task->committed)
            qs_bit_flip(qs_row(observed->detectors, shot * observed->rows_a_shot + task->committed),
                        qs_runs_find(&model->detector_bits, fault.of - model->faults));
    }
    qs_model_take_observables(model, worker->observable_rows,
                              qs_row(task->batches[pauli].predictions, shot));
}

static qs_index number_in_graph(const qs_workers *workers, const qs_model *model,
                                const qs_window_task *task, qs_pauli pauli, qs_copy fault) {
    const qs_parts *parts = workers->parts;
    const qs_stored_model *stored = qs_subject_to_decode(parts->subject, &workers->form).stored;
    uint64_t layer = task->first_layer + fault.layer;
    if (stored) {
        qs_index number = qs_overall_fault(model, fault.of);
        return stored->whole_fault ? stored->whole_fault[number] : number;
    }
    if (fault.of < model->faults)
        return qs_qubit_fault(
            task->graph, layer, pauli,
            qs_slice_bit(&parts->faults, qs_runs_find(&model->fault_bits, fault.of)));
    qs_index position = qs_runs_find(&model->detector_bits, fault.of - model->faults);
    return qs_outcome_fault(task->graph, layer, pauli,
                            qs_slice_bit(&parts->detectors[pauli], position));
}

static void list_found(const qs_workers *workers, const qs_model *model, const qs_window_task *task,
                       qs_pauli pauli, const qs_list *flips, qs_found_faults *found) {
    qs_layered_model view = qs_in_layers(model, task->layers);
    for (size_t i = 0; i < flips->count; i++)
        qs_word_list_add(
            found->arena, &found->faults,
            number_in_graph(workers, model, task, pauli, qs_copy_at(&view, flips->items[i])));
}

/* Hard shots take many updates. A try that predicts differently is a stronger warning than any
 * number of those, whose logarithm stays below 64. */
static float confidence_of(qs_verdict verdict, uint64_t disputes) {
    if (verdict.outcome != QS_SOLVED)
        return -FLT_MAX;
    return (float)(0 - qs_log(1 + (double)verdict.updates) / M_LN2 - 64 * (double)disputes);
}

/* Collective. A window that has no solution shows that the shot has none, unless an earlier window
 * could have committed measurement faults that only a forbidden qubit would make up for. */
static qs_outcome outcome_of(const qs_solver *solver, const qs_window_task *task, qs_pauli pauli,
                             qs_lanes lanes, uint32_t shot) {
    qs_outcome outcome = solver->types[pauli].verdicts[shot].outcome;
    double q = solver->settings.rates.q;
    bool may_be_misled = outcome == QS_IMPOSSIBLE && task->follows_another && q > 0 && q < 1;
    return may_be_misled && qs_solver_had_certainty(solver, pauli, lanes, shot) ? QS_GAVE_UP
                                                                                : outcome;
}

static void commit_shot(shared_task *shared, uint32_t thread, qs_pauli pauli, qs_lanes lanes,
                        size_t first, uint32_t shot) {
    const qs_worker *worker = &shared->workers->workers[thread];
    const qs_type_solver *type = &worker->solver.types[pauli];
    const qs_batch *batch = &shared->task->batches[pauli];
    bool splits = threads_split_shots(shared->workers);
    qs_outcome outcome = outcome_of(&worker->solver, shared->task, pauli, lanes, shot);
    if (thread == 0 || !splits) {
        float confidence = confidence_of(type->verdicts[shot], type->disputes[shot]);
        if (confidence < batch->confidence[first + shot])
            batch->confidence[first + shot] = confidence;
        if (batch->outcomes[first + shot] == QS_SOLVED)
            batch->outcomes[first + shot] = (uint8_t)outcome;
    }
    if (outcome != QS_SOLVED)
        return;
    if (splits)
        pthread_mutex_lock(&shared->outputs);
    commit_flips(worker, shared->task, pauli, first + shot, &type->flips[shot]);
    if (shared->task->found)
        list_found(shared->workers, type->model, shared->task, pauli, &type->flips[shot],
                   &shared->task->found[first + shot]);
    if (splits)
        pthread_mutex_unlock(&shared->outputs);
}

static qseam_status run_worker(void *context, uint32_t thread, qseam_error *error) {
    shared_task *shared = context;
    const qs_window_task *task = shared->task;
    qs_solver *solver = &shared->workers->workers[thread].solver;
    solver->settings.tries = task->tries;
    /* Parts that stopped at different times would wait for each other forever. */
    solver->stop =
        solver->team->size == 1 ? task->batches[qs_first_type(&shared->workers->form)].stop : NULL;
    for (size_t first = 0;; first += shared->shots_at_once) {
        if (!threads_split_shots(shared->workers))
            first = atomic_fetch_add(&shared->next_shot, shared->shots_at_once);
        if (first >= task->shots)
            return QSEAM_OK;
        qs_lanes lanes = qs_solver_lanes(solver, qs_min(shared->shots_at_once, task->shots - first),
                                         task->layers);
        const qs_observed observed[] = {qs_observed_from(task->observed[QS_X_ERRORS], first),
                                        qs_observed_from(task->observed[QS_Z_ERRORS], first)};
        QS_TRY(qs_solve(solver, observed, lanes, error));
        QS_EACH_SOLVED_TYPE (pauli, solver)
            for (uint32_t shot = 0; shot < lanes.shots; shot++)
                commit_shot(shared, thread, pauli, lanes, first, shot);
    }
}

qseam_status qs_workers_run(qs_workers *workers, const qs_window_task *task, qseam_error *error) {
    bool splits = threads_split_shots(workers);
    uint32_t threads =
        splits ? workers->count : (uint32_t)qs_max(1, qs_min(workers->count, task->shots));
    size_t each = splits ? task->shots : qs_ceil_div(task->shots, threads);
    shared_task shared = {.workers = workers,
                          .task = task,
                          .shots_at_once = (uint32_t)qs_min(workers->settings.most.shots, each),
                          .outputs = PTHREAD_MUTEX_INITIALIZER};
    return qs_run_on_threads(workers->parts->team, threads, run_worker, &shared, error);
}

void qs_workers_forget_priors(qs_workers *workers) {
    for (uint32_t i = 0; i < workers->count; i++)
        QS_EACH_TYPE (pauli, &workers->form)
            if (workers->form.priors[pauli])
                qs_forget_prior_lanes(&workers->workers[i].solver.types[pauli].priors);
}

double qs_workers_weighing_seconds(const qs_workers *workers) {
    return workers->count ? workers->workers[0].solver.weighing_seconds : 0;
}
