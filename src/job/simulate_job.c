/* An experiment's shots are numbered on from those in the file, whatever seed they had. So the file
 * always holds a prefix of the numbers, and no shot is drawn twice. */
#include "job/simulate_job.h"

#include "base/clock.h"
#include "job/lane.h"
#include "staged/measure.h"

#include <jansson.h>
#include <math.h>
#include <stdlib.h>

enum { ERRORS, GAVE_UP, INVERTED_REGIONS, COUNTS };

typedef struct simulation {
    const qs_experiment *experiment;
    const qseam_job *job;
    qs_stats_file *file;
    qs_stats_label label;
    qs_findings *findings;

    qs_crew crew;
    qs_lane lanes[QS_PAULIS];
    unsigned lane_count;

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

static qseam_status make_label(qs_arena *arena, const qs_experiment *experiment,
                               qs_stats_label *label, qseam_error *error) {
    const qs_code *code = experiment->code;
    const qs_decoder_options *options = &experiment->options;
    json_auto_t *metadata =
        json_pack("{ss sI sf sf ss sI sI ss ss}", "scaffold", experiment->scaffold, "L",
                  (json_int_t)code->L, "p", experiment->noise.p, "erasure",
                  experiment->noise.erasure, "noise", qs_channel_names[experiment->noise.channel],
                  "n", (json_int_t)code->qubits, "k", (json_int_t)code->scaffold.lx.rows, "patch",
                  qs_patch_names[options->patch], "outer", qs_outer_names[options->outer]);
    bool failed = options->kind == QS_BELIEF &&
                  json_object_set_new(metadata, "rounds", json_integer(options->rounds));
    char *text = json_dumps(metadata, JSON_COMPACT | JSON_SORT_KEYS | JSON_ENSURE_ASCII |
                                          JSON_REAL_PRECISION(15));
    qseam_status status = failed || !text
                              ? QS_FAILED(error, "out of memory")
                              : qs_stats_label_of(arena, qs_decoder_names[options->kind], text,
                                                  code->id, label, error);
    free(text);
    return status;
}

static qseam_status run_lane(simulation *run, qs_lane *lane, uint64_t first, size_t count,
                             qseam_error *error) {
    qs_shots shots = {count, lane->batch.syndromes, lane->truth, .erasures = lane->batch.erasures};
    uint64_t inverted_before = lane->decoder.inverted_regions;
    double mark = qs_now();
    qs_sample(&lane->decoder.region_bits, &run->experiment->noise, first, &shots);
    qs_lap(&mark, &run->findings->sample_seconds);
    lane->batch.shots = count;
    QS_TRY(qs_decode(&lane->decoder, &lane->batch, error));
    qs_lap(&mark, &run->findings->decode_seconds);
    run->fresh[INVERTED_REGIONS] += lane->decoder.inverted_regions - inverted_before;
    return QSEAM_OK;
}

static qseam_status run_batch(void *context, uint64_t first, size_t count, qseam_error *error) {
    simulation *run = context;
    for (unsigned i = 0; i < run->lane_count; i++)
        QS_TRY(run_lane(run, &run->lanes[i], first, count, error));
    for (size_t shot = 0; shot < count && run->crew.group->rank == 0; shot++) {
        bool failed = false, gave_up = false;
        for (unsigned i = 0; i < run->lane_count; i++) {
            failed |= qs_lane_failed(&run->lanes[i], shot);
            gave_up |= run->lanes[i].batch.outcomes[shot] == QS_GAVE_UP;
        }
        run->fresh[ERRORS] += failed;
        run->fresh[GAVE_UP] += gave_up;
    }
    return QSEAM_OK;
}

/* sinter counts the seconds of every core. */
static qseam_status save(simulation *run, double seconds, qseam_error *error) {
    qs_team *world = run->crew.world;
    run->unsaved.seconds = seconds * world->size * run->experiment->options.threads;
    run->findings->total.seconds += run->unsaved.seconds;
    qseam_status status = qs_stats_file_append(run->file, &run->label, run->unsaved, error);
    run->unsaved = (qs_stats){0};
    run->saved_at = qs_now();
    return qs_team_agree(world, status, error);
}

static qseam_status end_round(void *context, uint64_t done, bool *stop, qseam_error *error) {
    simulation *run = context;
    const qseam_job *job = run->job;
    qs_team_reduce(run->crew.world, QS_SUM_UINT64, run->fresh, COUNTS);
    qs_stats round = {done - run->findings->total.shots, run->fresh[ERRORS], run->fresh[GAVE_UP],
                      .inverted_regions = run->fresh[INVERTED_REGIONS]};
    memset(run->fresh, 0, sizeof run->fresh);
    qs_stats_add(&run->unsaved, round);
    qs_stats_add(&run->findings->total, round);
    run->findings->new_shots += round.shots;

    bool finished = is_finished(run);
    double news[2] = {
        qs_now() - run->saved_at,
        job->progress && !job->progress(job->context, done, finished ? done : expected_shots(run))};
    qs_team_reduce(run->crew.world, QS_MAX_DOUBLE, news, QS_COUNT(news));
    *stop = run->interrupted = news[1] > 0;
    return finished || *stop || news[0] >= job->checkpoint_seconds ? save(run, news[0], error)
                                                                   : QSEAM_OK;
}

static qseam_status prepare(qs_arena *arena, simulation *run, const qseam_job *job, qs_team *world,
                            qseam_error *error) {
    const qs_experiment *experiment = run->experiment;
    const qs_noise *noise = &experiment->noise;
    qs_decoder_options options = experiment->options;
    options.p = qs_channel_flip_rate(noise->channel, noise->p);
    options.erasures = noise->erasure > 0;
    qs_workload load = {experiment->code, experiment->max_shots - run->findings->total.shots,
                        .check_rows = 1, .qubit_rows = options.erasures, .decoder = &options};
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        load.types[pauli] = qs_channel_has(noise->channel, pauli);
    QS_TRY(qs_crew_form(arena, world, job, &load, &run->crew, error));
    options.max_shots = run->crew.max_shots;
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        if (load.types[pauli])
            QS_TRY(qs_team_agree(world,
                                 qs_lane_init(arena, experiment->code, pauli, run->crew.group,
                                              &options, &run->lanes[run->lane_count++], error),
                                 error));
    return QSEAM_OK;
}

qseam_status qs_simulate_job(const qs_experiment *experiment, qs_stats_file *file,
                             const qseam_job *job, qs_team *world, qs_findings *findings,
                             qseam_error *error) {
    /* The crew sees only as far as the next stop, so end_round reports the progress instead. */
    qseam_job unwatched = *job;
    unwatched.progress = NULL;
    QS_SCRATCH(arena);
    simulation run = {experiment, job, file, .findings = findings, .saved_at = qs_now()};
    QS_TRY(qs_team_agree(world, make_label(&arena, experiment, &run.label, error), error));
    *findings = (qs_findings){.total = qs_stats_file_total(file, run.label.id)};
    qs_team_broadcast(world, 0, &findings->total, sizeof findings->total);
    if (is_finished(&run))
        return QSEAM_OK;
    QS_TRY(prepare(&arena, &run, &unwatched, world, error));
    for (uint64_t done = findings->total.shots; !is_finished(&run) && !run.interrupted;)
        QS_TRY(qs_crew_run(&run.crew, &(qs_work){&run, run_batch, end_round}, &done,
                           next_stop(experiment, findings->total), error));
    return run.interrupted ? QS_FAILED(error, "stopped; the same command continues from the shots "
                                              "in its output, if it has one")
                           : QSEAM_OK;
}
