/* An experiment numbers its new shots on from the count in the statistics file, whatever seed the
 * earlier ones had. So the file always counts shots 0 to n - 1, and no shot is drawn twice. */
#include "job/simulate_job.h"

#include "base/clock.h"
#include "job/discarding.h"
#include "job/doubts.h"
#include "job/report.h"
#include "job/rounds.h"

#include <jansson.h>
#include <math.h>
#include <stdlib.h>

enum { ERRORS, DISCARDS, GAVE_UP, INVERTED_REGIONS, COUNTS };

typedef struct simulation {
    const qs_experiment *experiment;
    const qseam_job *job;
    qs_stats_file *file;
    qs_stats_label label;
    qs_findings *findings;

    qs_groups groups;
    qs_decoder decoder;
    qs_simulator simulator;

    uint64_t fresh[COUNTS]; /* this rank's since the last round */
    qs_stats unsaved;
    double saved_at;
    bool interrupted;
} simulation;

/* Errors are looked at only after certain numbers of shots, so that where a run ends depends on
 * neither its ranks nor its timing. These milestones are the multiples of 16 with at most four
 * significant bits, and so lie up to an eighth apart. */
static uint64_t milestone_from(uint64_t shots) {
    uint64_t step = UINT64_C(1) << (qs_highest_bit(shots | 128) - 3);
    return qs_ceil_div(shots, step) * step;
}

/* The first number of shots at which the experiment might end. A shot adds one error at most. */
static uint64_t next_stop(const qs_experiment *experiment, qs_stats total) {
    uint64_t missing = experiment->max_errors - qs_min(experiment->max_errors, total.errors);
    uint64_t soonest = total.shots + qs_min(missing, experiment->max_shots);
    return qs_max(total.shots, qs_min(milestone_from(soonest), experiment->max_shots));
}

static bool is_finished(const simulation *run) {
    return next_stop(run->experiment, run->findings->total) == run->findings->total.shots;
}

static uint64_t expected_shots(const simulation *run) {
    const qs_experiment *experiment = run->experiment;
    qs_stats total = run->findings->total;
    double guess =
        (double)total.shots * (double)experiment->max_errors / fmax(1, (double)total.errors);
    return qs_max(next_stop(experiment, total),
                  (uint64_t)fmin(guess, (double)experiment->max_shots));
}

/* Returns nonzero if memory runs out. */
static int describe_decoding(json_t *metadata, const qs_experiment *experiment) {
    const qs_decoder_options *options = &experiment->options;
    qs_scope scope =
        qs_scope_of((qs_subject){.code = experiment->code}, experiment->noise.cycles + 1);
    unsigned revision = qs_abilities_of(options)->revision;
    int failed = revision ? json_object_set_new(metadata, "revision", json_integer(revision)) : 0;
    QS_EACH_OPTION (option)
        if (option != QS_OPTION(kind) && !option->of_noise &&
            qs_option_is_recorded(option, options, scope))
            failed |= json_object_set_new(metadata, qs_option_name(option),
                                          qs_option_to_json(option, options));
    if (experiment->noise.cycles)
        failed |= json_object_update_new(metadata, json_pack("{sI sf}", "cycles",
                                                             (json_int_t)experiment->noise.cycles,
                                                             "q", experiment->noise.q));
    if (experiment->discard > 0)
        failed |= json_object_set_new(metadata, "discard", json_real(experiment->discard));
    else if (qs_experiment_discards(experiment))
        failed |= json_object_set_new(metadata, "min_confidence",
                                      json_real(experiment->least_confidence));
    return failed;
}

static qseam_status make_label(qs_arena *arena, const qs_experiment *experiment,
                               qs_stats_label *label, qseam_error *error) {
    const qs_code *code = experiment->code;
    const qs_decoder_options *options = &experiment->options;
    json_auto_t *metadata =
        json_pack("{ss sI sf sf ss sI sI}", "scaffold", experiment->scaffold, "L",
                  (json_int_t)code->L, "p", experiment->noise.p, "erasure",
                  experiment->noise.erasure, "noise", qs_channel_names[experiment->noise.channel],
                  "n", (json_int_t)code->qubits, "k", (json_int_t)code->scaffold.lx.rows);
    int failed = describe_decoding(metadata, experiment);
    char *text = json_dumps(metadata, JSON_COMPACT | JSON_SORT_KEYS | JSON_ENSURE_ASCII |
                                          JSON_REAL_PRECISION(15));
    qseam_status status = failed || !text
                              ? QS_FAILED(error, "out of memory")
                              : qs_stats_label_of(arena, qs_decoder_names[options->kind], text,
                                                  code->id, label, error);
    free(text);
    return status;
}

static qseam_status run_batch(void *context, qs_range shots, qs_layer_range layers,
                              qseam_error *error) {
    simulation *run = context;
    uint64_t inverted_before = run->decoder.totals.inverted_regions;
    double mark = qs_now();
    qs_simulator_sample(&run->simulator, shots.first, shots.count, layers);
    qs_lap(&mark, &run->findings->sample_seconds);
    QS_TRY(qs_decode(&run->decoder, shots.count, layers, error));
    qs_lap(&mark, &run->findings->decode_seconds);
    run->fresh[INVERTED_REGIONS] += run->decoder.totals.inverted_regions - inverted_before;
    for (size_t shot = 0; shot < shots.count && layers.is_last && run->groups.own->rank == 0;
         shot++) {
        qs_judgement judgement = qs_judge_shot(&run->simulator, shot);
        bool is_kept = judgement.confidence >= run->findings->least_confidence;
        run->fresh[ERRORS] += judgement.failed && is_kept;
        run->fresh[DISCARDS] += !is_kept;
        run->fresh[GAVE_UP] += judgement.gave_up;
    }
    return QSEAM_OK;
}

/* sinter counts the seconds of every core. */
static qseam_status save(simulation *run, double seconds, qseam_error *error) {
    qs_team *world = run->groups.world;
    run->unsaved.seconds = seconds * world->size * (double)run->experiment->options.threads;
    run->findings->total.seconds += run->unsaved.seconds;
    qseam_status status = run->unsaved.shots
                              ? qs_stats_file_append(run->file, &run->label, run->unsaved, error)
                              : QSEAM_OK;
    run->unsaved = (qs_stats){0};
    run->saved_at = qs_now();
    return qs_team_agree(world, status, error);
}

static qseam_status end_round(void *context, uint64_t done, bool *stop, qseam_error *error) {
    simulation *run = context;
    const qseam_job *job = run->job;
    qs_team_reduce(run->groups.world, QS_SUM_UINT64, run->fresh, COUNTS);
    qs_stats round = {done - run->findings->total.shots, run->fresh[ERRORS], run->fresh[DISCARDS],
                      run->fresh[GAVE_UP], .inverted_regions = run->fresh[INVERTED_REGIONS]};
    memset(run->fresh, 0, sizeof run->fresh);
    qs_stats_add(&run->unsaved, round);
    qs_stats_add(&run->findings->total, round);
    run->findings->new_shots += round.shots;

    bool finished = is_finished(run);
    bool counts_shots = run->groups.form.max_layers == run->groups.form.layers;
    double news[2] = {
        qs_now() - run->saved_at,
        counts_shots && job->progress &&
            !job->progress(job->context, done, finished ? done : expected_shots(run))};
    qs_team_reduce(run->groups.world, QS_MAX_DOUBLE, news, QS_COUNT(news));
    *stop = run->interrupted = *stop || news[1] > 0;
    return finished || *stop || news[0] >= job->checkpoint_seconds ? save(run, news[0], error)
                                                                   : QSEAM_OK;
}

qseam_status qs_complete_experiment(qs_experiment *experiment, qseam_error *error) {
    const qs_noise *noise = &experiment->noise;
    qs_decoder_options *options = &experiment->options;
    qs_batch_form form = qs_form_of_noise(noise);
    form.confidence = qs_experiment_discards(experiment);
    options->channel = noise->channel;
    options->p = noise->p;
    options->q = noise->q;
    return qs_complete_options(options, (qs_subject){.code = experiment->code}, &form,

                               error);
}

static qseam_status prepare(qs_arena *arena, simulation *run, const qseam_job *job, qs_team *world,
                            qseam_error *error) {
    const qs_experiment *experiment = run->experiment;
    qs_workload load = {{.code = experiment->code},
                        experiment->max_shots - run->findings->total.shots,
                        qs_form_of_noise(&experiment->noise),
                        &experiment->options,
                        true};
    load.form.confidence = qs_experiment_discards(experiment);
    QS_TRY(qs_groups_form(arena, world, job, &load, &run->groups, error));
    qs_warnings warnings = {.arena = arena};
    qs_workload_doubt(&load, &warnings);
    qs_say_warnings(&run->groups, &warnings, 0);
    qseam_status status = qs_decoder_init(arena, load.subject, load.decoder, &run->groups.form,
                                          run->groups.own, &run->decoder, error);
    if (status == QSEAM_OK)
        status =
            qs_simulator_init(arena, &run->decoder, &experiment->noise, &run->simulator, error);
    QS_TRY(qs_team_agree(world, status, error));
    if (experiment->discard == 0)
        return QSEAM_OK;
    qs_groups watched = run->groups;
    watched.job = run->job;
    return qs_find_least_confidence(&watched, &run->decoder, experiment->noise, experiment->discard,
                                    &run->findings->least_confidence, error);
}

qseam_status qs_simulate_job(const qs_experiment *experiment, qs_stats_file *file,
                             const qseam_job *job, qs_team *world, qs_findings *findings,
                             qseam_error *error) {
    /* The rounds see only as far as the next stop, so end_round reports the progress instead. */
    qseam_job unwatched = *job;
    unwatched.progress = NULL;
    QS_SCRATCH(arena);
    simulation run = {experiment, job, file, .findings = findings, .saved_at = qs_now()};
    QS_TRY(qs_team_agree(world, make_label(&arena, experiment, &run.label, error), error));
    *findings = (qs_findings){.total = qs_stats_file_total(file, run.label.id),
                              .least_confidence = experiment->least_confidence};
    qs_team_broadcast(world, 0, &findings->total, sizeof findings->total);
    if (is_finished(&run))
        return QSEAM_OK;
    QS_TRY(prepare(&arena, &run, &unwatched, world, error));
    for (uint64_t done = findings->total.shots; !is_finished(&run) && !run.interrupted;)
        QS_TRY(qs_run_rounds(&run.groups, &(qs_work){&run, run_batch, .round = end_round}, &done,
                             next_stop(experiment, findings->total), error));
    return run.interrupted ? QS_FAILED(error, "stopped; the same command continues from the shots "
                                              "in its output, if it has one")
                           : QSEAM_OK;
}
