#include "study/estimate.h"

#include "base/clock.h"
#include "job/doubts.h"
#include "job/memory.h"
#include "store/data_file.h"
#include "store/replacing.h"
#include "study/failing_shots.h"
#include "study/rates.h"
#include "study/splitting/judge.h"
#include "study/splitting/logicals.h"
#include "study/splitting/splitting.h"

#include <stdlib.h>

const qs_flag qs_estimate_flags[] = {
    {"--precision", "X", QS_REAL, .least = 0.001, .most = 100, .fallback = "0.2",
     .help = "end a point when its 95% interval lies within a factor of 1 + X of its rate"},
    {"--max-seconds", "S", QS_REAL, .most = 1e9,
     .help = "or when this run has spent so long on it"},
    {"--output", "FILE", QS_OUTPUT, .alias = "-o", .help = "the CSV file to write or continue"},
    {"--failures", "FILE", QS_OUTPUT,
     .help = "a shots file for the lightest failing errors, if there is just one point"},
    {"--checkpoint", "SECONDS", QS_REAL, .most = 1e9, .fallback = "10",
     .help = "the time between saves while a point runs"},
    {0}};

/* Raised by each release in which a seed gives other populations, so that no run mixes them. */
enum { SPLITTING_REVISION = 1 };

/* ---- Starting */

static qseam_status count_point(void *context, const qs_point *point, const qseam_job *job,
                                qseam_error *error) {
    (void)point, (void)job, (void)error;
    ++*(size_t *)context;
    return QSEAM_OK;
}

static qseam_status open_outputs(const qs_call *call, qs_estimation *estimation,
                                 qseam_error *error) {
    const char *path = qs_text(call, "--output"), *failures = qs_text(call, "--failures");
    bool force = estimation->job.force;
    if (failures) {
        QS_SCRATCH(scratch);
        qs_output *trial = NULL;
        if (path && strcmp(path, failures) == 0)
            return QS_BAD_INPUT(error, "--output and --failures are both %s", path);
        QS_TRY(qs_spare_inputs(call, failures, error));
        QS_TRY(qs_output_spares(failures, path, error));
        QS_TRY(qs_may_replace(failures, QS_SHOTS_FORMAT, force, error));
        QS_TRY(qs_output_new(&scratch, failures, &trial, error));
        QS_TRY(qs_output_try_space(trial, 1, error));
    }
    if (!path)
        return QSEAM_OK;
    QS_TRY(qs_spare_inputs(call, path, error));
    QS_TRY(qs_may_replace(path, QS_ESTIMATES_FORMAT, force, error));
    return qs_estimate_files_open(call->arena, path, force, &estimation->files, error);
}

qseam_status qs_estimation_start(const qs_call *call, const qseam_job *job,
                                 qs_estimation *estimation, qseam_error *error) {
    *estimation = (qs_estimation){.job = *job, .start = qs_now()};
    QS_TRY(qs_sweep_plan(call, &estimation->job, false, &estimation->sweep, error));
    qs_say_ignored(call, job, "--ranks-per-shot", "estimate", "commands that split a shot");
    if (qs_given(call, "--failures")) {
        size_t points = 0;
        QS_TRY(qs_sweep_visit(&estimation->sweep, count_point, &points, error));
        if (points > 1)
            return QS_BAD_INPUT(error,
                                "--failures holds the shots of one point, and there are %zu; with "
                                "the same --output, a run of just one of them repeats no work",
                                points);
    }
    return qs_team_agree(call->ranks,
                         call->ranks->rank == 0 ? open_outputs(call, estimation, error) : QSEAM_OK,
                         error);
}

/* ---- One point */

typedef struct point_run {
    const qs_estimation *estimation;
    const qs_point *point;
    const qseam_job *job;
    qs_team *world;
    qs_arena *arena;

    qs_graph graph;
    qs_events events;
    qs_ledger ledger;
    qs_estimate_row row;
    double start, seconds_before;
} point_run;

/* The metadata of `simulate`, with the seed and what a footprint needs. */
static qseam_status make_label(point_run *run, qseam_error *error) {
    const qs_point *point = run->point;
    const qs_code *code = point->subject.code;
    json_auto_t *metadata = qs_point_metadata(point);
    const char *seed = qs_arena_format(run->arena, "%llu", (unsigned long long)point->noise.seed);
    int failed = json_object_update_new(
        metadata, json_pack("{ss si}", "seed", seed, "splitting_revision", SPLITTING_REVISION));
    if (code)
        failed |= json_object_set_new(
            metadata, "checks",
            json_integer((json_int_t)code->x_checks + (json_int_t)code->z_checks));
    return qs_label_of_point(run->arena, point, failed ? NULL : metadata, &run->row.label, error);
}

static qseam_status list_events(point_run *run, uint64_t memory, qseam_error *error) {
    enum { BYTES_A_FAULT = 150 };
    QS_TRY(
        qs_graph_of_noise(run->arena, run->point->subject, &run->point->noise, &run->graph, error));
    double faults = (double)run->graph.layers * (double)run->graph.faults_a_layer;
    if (BYTES_A_FAULT * faults > (double)memory)
        return QS_BAD_INPUT(error,
                            "not enough memory: each rank lists all %.0f faults of a shot, in "
                            "about %.0f MiB, and has %.0f MiB; use fewer cycles, or threads in "
                            "place of ranks",
                            faults, BYTES_A_FAULT * faults / 0x1p20, (double)memory / 0x1p20);
    run->ledger = (qs_ledger){.arena = run->arena, .events = &run->events};
    return qs_events_init(run->arena, &run->graph, run->point->noise.erasure, &run->events, error);
}

/* Collective. */
static qseam_status load_state(point_run *run, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_team *world = run->world;
    qs_point_state state;
    QS_TRY(qs_team_agree(
        world,
        qs_point_state_load(&scratch, run->estimation->files, run->row.label.id, &state, error),
        error));
    qs_word_list *words = &state.ledger;
    qs_team_broadcast(world, 0, &state.seconds, sizeof state.seconds);
    QS_TRY(qs_broadcast_words(&scratch, world, words, error));
    run->row.seconds = run->seconds_before = state.seconds;
    return qs_team_agree(world, qs_ledger_load(&run->ledger, words, error), error);
}

static double core_seconds(const point_run *run) {
    return run->seconds_before +
           (qs_now() - run->start) * run->world->size * (double)run->point->options.threads;
}

static qseam_status save_state(void *context, const qs_ledger *ledger, qseam_error *error) {
    point_run *run = context;
    QS_SCRATCH(scratch);
    qs_point_state state = {.seconds = run->row.seconds = core_seconds(run)};
    qs_ledger_save(ledger, &scratch, &state.ledger);
    QS_TRY(qs_arena_status(&scratch, error));
    return qs_point_state_save(run->estimation->files, run->row.label.id, &state, error);
}

static bool show_progress(void *context, uint64_t done, uint64_t total) {
    const qseam_job *job = ((const point_run *)context)->job;
    return !job->progress || job->progress(job->context, done, total);
}

/* Each thread has a decoder of its own, for whole shots. */
static qseam_status make_judge(qs_arena *arena, const point_run *run, qs_judge *judge,
                               qseam_error *error) {
    qs_arena *own = qs_arena_child(arena);
    QS_TRY(qs_arena_status(arena, error));
    struct {
        qs_team alone;
        qs_groups groups;
        qs_decoder decoder;
        qs_simulator simulator;
    } *parts = qs_arena_alloc(own, 1, sizeof *parts);
    QS_TRY(qs_arena_status(own, error));
    parts->alone = qs_team_of_one();
    qs_decoder_options options = run->point->options;
    options.threads = 1;
    const qs_workload load = {.subject = run->point->subject,
                              .shots = QS_JUDGED_AT_ONCE,
                              .form = run->point->form,
                              .decoder = &options};
    qseam_job job = *run->job;
    job.ranks_per_shot = 1;
    QS_TRY(qs_groups_form(own, &parts->alone, &job, &load, &parts->groups, error));
    QS_TRY(qs_decoder_init(own, load.subject, &options, &parts->groups.form, &parts->alone,
                           &parts->decoder, error));
    QS_TRY(qs_simulator_init(own, &parts->decoder, &run->point->noise, &parts->simulator, error));
    return qs_judge_of_decoder(own, &run->events, &parts->simulator, judge, error);
}

static qseam_status equip(qs_arena *arena, const point_run *run, qs_splitting *splitting,
                          qseam_error *error) {
    qs_judge *judges = QS_NEW(arena, qs_judge, splitting->threads);
    QS_TRY(qs_arena_status(arena, error));
    splitting->judges = judges;
    for (uint32_t thread = 0; thread < splitting->threads; thread++)
        QS_TRY(make_judge(arena, run, &judges[thread], error));
    if (run->world->rank > 0)
        return QSEAM_OK;
    const qs_point *point = run->point;
    qs_warnings warnings = {.arena = arena};
    qs_workload_doubt(
        &(qs_workload){.subject = point->subject, .form = point->form, .decoder = &point->options},
        &warnings);
    qs_say_warnings(&(qs_groups){.job = run->job, .world = run->world}, &warnings, 0);
    return qs_find_logicals(arena, &run->events, point->subject.code, &splitting->logicals, error);
}

/* Collective. */
static qseam_status split(point_run *run, qseam_error *error) {
    const qs_call *call = run->estimation->sweep.call;
    QS_SCRATCH(scratch);
    qs_splitting splitting = {.threads = (uint32_t)run->point->options.threads,
                              .seed = run->point->noise.seed,
                              .precision = qs_real(call, "--precision"),
                              .checkpoint_seconds = qs_real(call, "--checkpoint"),
                              .context = run,
                              .progress = show_progress,
                              .save = save_state};
    double limit = qs_given(call, "--max-seconds") ? qs_real(call, "--max-seconds") : INFINITY;
    if (limit == 0 || qs_conclude(&run->ledger, splitting.precision).is_final)
        return QSEAM_OK;
    uint64_t threads = splitting.threads;
    qs_team_reduce(run->world, QS_MIN_UINT64, &threads, 1);
    splitting.threads = (uint32_t)threads;
    QS_TRY(qs_team_agree(run->world, equip(&scratch, run, &splitting, error), error));
    splitting.max_seconds = limit - (qs_now() - run->start);
    bool stopped = false;
    QS_TRY(qs_split_failures(&splitting, run->world, &run->ledger, &stopped, error));
    return stopped ? QS_FAILED(error, "stopped; the same command continues from its output, if it "
                                      "has one")
                   : QSEAM_OK;
}

/* JSON has no NaN. */
static json_t *number_or_null(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

static json_t *lightest_to_json(const point_run *run) {
    const qs_list *hits = run->row.lightest;
    if (!hits)
        return json_null();
    return json_pack("{sI sf}", "faults", (json_int_t)hits->count, "weight",
                     qs_weight_of_hits(&run->events, hits));
}

/* Returns nonzero if memory runs out. */
static int add_point(json_t *points, const point_run *run) {
    const qs_point *point = run->point;
    const qs_conclusion *c = &run->row.conclusion;
    const qs_rate block = {.estimate = c->rate, .low = c->low, .high = c->high};
    json_t *facts = qs_point_summary(point);
    int failed = json_object_update_new(
        facts,
        json_pack("{ss so sf sf sI sb ss? sI sI sf so so sf}", "strong_id", run->row.label.id,
                  "rate", number_or_null(c->rate), "low", c->low, "high", c->high, "decodes",
                  (json_int_t)c->decodes, "converged", c->doubt == QS_CONVERGED, "doubt",
                  c->doubt == QS_CONVERGED ? NULL : qs_doubt_phrases[c->doubt], "populations",
                  (json_int_t)c->populations, "members", (json_int_t)qs_members_at(c->level),
                  "ancestors", c->ancestors, "first_scale",
                  number_or_null(run->ledger.has_scale && run->ledger.first_log_scale >= 0
                                     ? qs_exp(run->ledger.first_log_scale)
                                     : NAN),
                  "lightest", lightest_to_json(run), "seconds", run->row.seconds));
    if (!isnan(c->rate))
        failed |= json_object_set_new(
            facts, "logical_rate",
            qs_rate_to_json(qs_rate_of_each(block, qs_subject_observables(point->subject))));
    if (!isnan(c->rate) && point->noise.cycles)
        failed |= json_object_set_new(facts, "cycle_rate",
                                      qs_rate_to_json(qs_rate_of_each(block, point->noise.cycles)));
    return failed | json_array_append_new(points, facts);
}

static qseam_status conclude(point_run *run, json_t *points, qseam_error *error) {
    const qs_estimation *estimation = run->estimation;
    const qs_call *call = estimation->sweep.call;
    qs_list *errors = NULL;
    size_t count = 0;
    run->row.conclusion = qs_conclude(&run->ledger, qs_real(call, "--precision"));
    QS_TRY(qs_list_light_errors(&run->ledger, &run->row.conclusion, run->arena, &errors, &count,
                                error));
    run->row.lightest = count ? errors : NULL;
    if (add_point(points, run))
        return QS_FAILED(error, "out of memory");
    if (run->world->rank > 0)
        return QSEAM_OK;
    QS_TRY(qs_estimate_row_save(estimation->files, &run->row, error));
    if (estimation->show)
        estimation->show(estimation, run->point, &run->row);
    const char *path = qs_text(call, "--failures");
    if (path && !count)
        qs_say(&(qs_groups){.job = &estimation->job, .world = run->world},
               QS_WARNING_PREFIX "no failing error was found, so %s was not written", path);
    return path && count
               ? qs_save_failing_shots(run->point, &run->events, errors, count, path, error)
               : QSEAM_OK;
}

typedef struct progress {
    const qs_estimation *estimation;
    json_t *points;
} progress;

static qseam_status run_point(void *context, const qs_point *point, const qseam_job *job,
                              qseam_error *error) {
    const progress *so_far = context;
    qs_team *world = so_far->estimation->sweep.call->ranks;
    QS_SCRATCH(arena);
    point_run run = {.estimation = so_far->estimation,
                     .point = point,
                     .job = job,
                     .world = world,
                     .arena = &arena,
                     .start = qs_now()};
    QS_TRY(qs_team_agree(world, make_label(&run, error), error));
    QS_TRY(qs_team_agree(world, list_events(&run, qs_memory_for_each_rank(world), error), error));
    QS_TRY(load_state(&run, error));
    QS_TRY(split(&run, error));
    return qs_team_agree(world, conclude(&run, so_far->points, error), error);
}

qseam_status qs_estimation_run(const qs_estimation *estimation, json_t **report,
                               qseam_error *error) {
    json_auto_t *points = json_array();
    QS_TRY(qs_sweep_visit(&estimation->sweep, run_point,
                          &(progress){.estimation = estimation, .points = points}, error));
    return qs_report_sweep(&estimation->sweep, points, estimation->start, report, error);
}
