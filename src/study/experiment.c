/* An experiment numbers its new shots on from the count in the statistics file, whatever seed the
 * earlier ones had. So the file always counts shots 0 to n - 1, and no shot is drawn twice. */
#include "study/experiment.h"

#include "base/clock.h"
#include "job/doubts.h"
#include "job/stints.h"
#include "study/discarding.h"

#include <inttypes.h>
enum { ERRORS, DISCARDS, GAVE_UP, INVERTED_REGIONS, COUNTS };

/* What is counted for one selection. */
typedef struct tally {
    qs_stats_label label;
    qs_stats unsaved;
    bool is_counting; /* it is unfinished, and the shots in hand are its next ones */
} tally;

typedef struct trial {
    const qs_experiment *experiment;
    const qs_point *point;
    const qseam_job *job;
    qs_stats_file *file;
    qs_findings *findings;
    tally tallies[QS_MOST_SELECTIONS];
    uint64_t fresh[QS_MOST_SELECTIONS][COUNTS]; /* this rank's since the last stint */

    qs_groups groups;
    qs_decoder decoder;
    qs_simulator simulator;

    qs_identity identity;
    qs_snapshot snapshot; /* without a path if shots are short, or there is no output */
    qs_unfinished saved;
    double snapshot_at;

    double sample_seconds, decode_seconds, saved_at;
    bool interrupted;
} trial;

#define EACH_SELECTION(i, run) for (size_t i = 0; (i) < (run)->experiment->selection_count; (i)++)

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

static bool is_finished(const trial *run, size_t i) {
    return next_stop(run->experiment, run->findings[i].total) == run->findings[i].total.shots;
}

/* The next shots to decode, which are none at the end. A file may hold different numbers of shots
 * for the selections, so these end where one of them might finish, or where another joins in. */
static qs_range next_shots(trial *run) {
    uint64_t first = UINT64_MAX, end = UINT64_MAX;
    EACH_SELECTION (i, run)
        if (!is_finished(run, i))
            first = qs_min(first, run->findings[i].total.shots);
    EACH_SELECTION (i, run) {
        qs_stats total = run->findings[i].total;
        run->tallies[i].is_counting = !is_finished(run, i) && total.shots == first;
        if (!is_finished(run, i))
            end =
                qs_min(end, total.shots == first ? next_stop(run->experiment, total) : total.shots);
    }
    return (qs_range){first, end - first};
}

static uint64_t expected_shots(const qs_experiment *experiment, qs_stats total) {
    double guess =
        (double)total.shots * (double)experiment->max_errors / fmax(1, (double)total.errors);
    return qs_max(next_stop(experiment, total),
                  (uint64_t)fmin(guess, (double)experiment->max_shots));
}

static qseam_status make_label(qs_arena *arena, const qs_point *point, qs_selection selection,
                               qs_stats_label *label, qseam_error *error) {
    json_auto_t *metadata = qs_point_metadata(point);
    int failed = 0;
    if (selection.discard > 0)
        failed = json_object_set_new(metadata, "discard", json_real(selection.discard));
    else if (qs_selection_discards(selection))
        failed =
            json_object_set_new(metadata, "min_confidence", json_real(selection.least_confidence));
    return qs_label_of_point(arena, point, failed ? NULL : metadata, label, error);
}

static qseam_status run_batch(void *context, qs_range shots, qs_layer_range layers,
                              qseam_error *error) {
    trial *run = context;
    qs_decoder_totals before = run->decoder.totals;
    double mark = qs_now();
    QS_TRY(qs_simulator_sample(&run->simulator, shots.first, shots.count, layers, error));
    qs_lap(&mark, &run->sample_seconds);
    QS_TRY(qs_decode(&run->decoder, shots.count, layers, error));
    qs_lap(&mark, &run->decode_seconds);
    EACH_SELECTION (i, run)
        run->fresh[i][INVERTED_REGIONS] +=
            run->decoder.totals.inverted_regions - before.inverted_regions;
    for (size_t shot = 0; shot < shots.count && layers.is_last && run->groups.own->rank == 0;
         shot++) {
        qs_judgement judgement = qs_judge_shot(&run->simulator, shot);
        EACH_SELECTION (i, run) {
            bool is_kept = judgement.confidence >= run->findings[i].least_confidence;
            run->fresh[i][ERRORS] += judgement.failed && is_kept;
            run->fresh[i][DISCARDS] += !is_kept;
            run->fresh[i][GAVE_UP] += judgement.gave_up;
        }
    }
    return QSEAM_OK;
}

/* sinter counts the seconds of every core. */
static qseam_status save(trial *run, double seconds, qseam_error *error) {
    qs_team *world = run->groups.world;
    qseam_status status = QSEAM_OK;
    EACH_SELECTION (i, run) {
        tally *own = &run->tallies[i];
        if (own->unsaved.shots == 0 || status != QSEAM_OK)
            continue;
        own->unsaved.seconds = seconds * world->size * (double)run->point->options.threads;
        run->findings[i].total.seconds += own->unsaved.seconds;
        status = qs_stats_file_append(run->file, &own->label, own->unsaved, error);
        own->unsaved = (qs_stats){0};
    }
    run->saved_at = qs_now();
    return qs_team_agree(world, status, error);
}

static void count_stint(trial *run, size_t i, uint64_t done) {
    const uint64_t *fresh = run->fresh[i];
    qs_findings *findings = &run->findings[i];
    qs_stats stint = {.shots = done - findings->total.shots,
                      .errors = fresh[ERRORS],
                      .discards = fresh[DISCARDS],
                      .gave_up = fresh[GAVE_UP],
                      .inverted_regions = fresh[INVERTED_REGIONS]};
    qs_stats_add(&run->tallies[i].unsaved, stint);
    qs_stats_add(&findings->total, stint);
    findings->new_shots += stint.shots;
    findings->sample_seconds = run->sample_seconds;
    findings->decode_seconds = run->decode_seconds;
}

static qseam_status end_stint(void *context, uint64_t done, bool *stop, qseam_error *error) {
    trial *run = context;
    const qseam_job *job = run->job;
    qs_team_reduce(run->groups.world, QS_SUM_UINT64, run->fresh,
                   COUNTS * run->experiment->selection_count);
    uint64_t expected = done;
    bool one_finished = false;
    EACH_SELECTION (i, run) {
        if (run->tallies[i].is_counting)
            count_stint(run, i, done);
        if (is_finished(run, i))
            one_finished |= run->tallies[i].is_counting;
        else
            expected = qs_max(expected, expected_shots(run->experiment, run->findings[i].total));
    }
    memset(run->fresh, 0, sizeof run->fresh);
    bool counts_shots = run->groups.form.max_layers == run->groups.form.layers;
    double news[2] = {qs_now() - run->saved_at, counts_shots && job->progress &&
                                                    !job->progress(job->context, done, expected)};
    qs_team_reduce(run->groups.world, QS_MAX_DOUBLE, news, QS_COUNT(news));
    *stop = run->interrupted = *stop || news[1] > 0;
    return one_finished || *stop || news[0] >= job->checkpoint_seconds ? save(run, news[0], error)
                                                                       : QSEAM_OK;
}

/* The counts are saved first, so that the file holds all shots before the snapshot's. */
static qseam_status pause_in_shots(void *context, qs_unfinished shots, qs_range own, bool stop,
                                   qseam_error *error) {
    trial *run = context;
    if (!run->snapshot.path || (!qs_checkpoint_is_due(&run->groups, run->snapshot_at) && !stop))
        return QSEAM_OK;
    bool has_counts = false;
    EACH_SELECTION (i, run)
        has_counts |= run->tallies[i].unsaved.shots > 0;
    double seconds = qs_now() - run->saved_at;
    qs_team_reduce(run->groups.world, QS_MAX_DOUBLE, &seconds, 1);
    if (has_counts)
        QS_TRY(save(run, seconds, error));
    QS_TRY(qs_snapshot_save(&run->snapshot, run->groups.world, shots, own, &run->saved, error));
    run->snapshot_at = qs_now();
    return QSEAM_OK;
}

static qseam_status take_up_shots(void *context, qs_range shots, qseam_error *error) {
    trial *run = context;
    return qs_snapshot_load(&run->snapshot, run->saved, shots, error);
}

static qseam_status find_snapshot(qs_arena *arena, trial *run, qseam_error *error) {
    const qs_batch_form *form = &run->groups.form;
    const qs_point *point = run->point;
    qs_team *world = run->groups.world;
    if (!run->experiment->output || form->max_layers == form->layers)
        return QSEAM_OK;
    run->identity =
        (qs_identity){.options = run->tallies[0].label.id,
                      .inputs = qs_describe_sampling(arena, point->subject, &point->noise)};
    run->snapshot = (qs_snapshot){.path = qs_snapshot_path(arena, run->experiment->output),
                                  .identity = &run->identity,
                                  .parts = run->decoder.parts[qs_first_type(form)],
                                  .form = form,
                                  .decoder = &run->decoder,
                                  .sampled = run->simulator.shots};
    run->snapshot_at = qs_now();
    uint64_t done = next_shots(run).first;
    /* This also tells the caller that HDF5 is about to be used. */
    if (run->job->layer_progress)
        run->job->layer_progress(run->job->context, done * form->layers, (done + 1) * form->layers);
    qseam_status status = qs_arena_status(arena, error);
    if (status == QSEAM_OK && world->rank == 0)
        status = qs_snapshot_find(&run->snapshot, &run->saved, error);
    QS_TRY(qs_team_agree(world, status, error));
    qs_team_broadcast(world, 0, &run->saved, sizeof run->saved);
    if (qs_unfinished_from(run->saved, done))
        qs_say(&run->groups, "%s has %" PRIu64 " layers of shot %" PRIu64 "; going on from there",
               run->snapshot.path, run->saved.layers_done, done);
    return QSEAM_OK;
}

static qseam_status prepare(qs_arena *arena, trial *run, const qseam_job *job, qs_team *world,
                            qseam_error *error) {
    const qs_point *point = run->point;
    qs_workload load = {.subject = point->subject,
                        .shots = run->experiment->max_shots - next_shots(run).first,
                        .form = point->form,
                        .decoder = &point->options,
                        .measures = true};
    QS_TRY(qs_groups_form(arena, world, job, &load, &run->groups, error));
    qs_warnings warnings = {.arena = arena};
    qs_workload_doubt(&load, &warnings);
    qs_say_warnings(&run->groups, &warnings, 0);
    qseam_status status = qs_decoder_init(arena, load.subject, load.decoder, &run->groups.form,
                                          run->groups.own, &run->decoder, error);
    if (status == QSEAM_OK)
        status = qs_simulator_init(arena, &run->decoder, &point->noise, &run->simulator, error);
    QS_TRY(qs_team_agree(world, status, error));
    qs_groups watched = run->groups;
    watched.job = run->job;
    EACH_SELECTION (i, run) {
        double discard = run->experiment->selections[i].discard;
        if (discard > 0 && !is_finished(run, i))
            QS_TRY(qs_find_least_confidence(&watched, &run->decoder, point->noise, discard,
                                            &run->findings[i].least_confidence, error));
    }
    return QSEAM_OK;
}

qseam_status qs_run_experiment(const qs_experiment *experiment, const qs_point *point,
                               qs_stats_file *file, const qseam_job *job, qs_team *world,
                               qs_findings *findings, qseam_error *error) {
    /* The stints see only as far as the next stop, so end_stint reports the progress instead. */
    qseam_job unwatched = *job;
    unwatched.progress = NULL;
    QS_SCRATCH(arena);
    trial run = {.experiment = experiment,
                 .point = point,
                 .job = job,
                 .file = file,
                 .findings = findings,
                 .saved_at = qs_now()};
    EACH_SELECTION (i, &run) {
        qs_selection selection = experiment->selections[i];
        qs_stats_label *label = &run.tallies[i].label;
        QS_TRY(qs_team_agree(world, make_label(&arena, point, selection, label, error), error));
        findings[i] = (qs_findings){.total = qs_stats_file_total(file, label->id),
                                    .least_confidence = selection.least_confidence};
        qs_team_broadcast(world, 0, &findings[i].total, sizeof findings[i].total);
    }
    if (next_shots(&run).count == 0)
        return QSEAM_OK;
    QS_TRY(prepare(&arena, &run, &unwatched, world, error));
    QS_TRY(find_snapshot(&arena, &run, error));
    const qs_work work = {.context = &run,
                          .batch = run_batch,
                          .stint = end_stint,
                          .pause = pause_in_shots,
                          .left = run.saved,
                          .take_up = take_up_shots};
    for (qs_range shots = next_shots(&run); shots.count && !run.interrupted;
         shots = next_shots(&run))
        QS_TRY(qs_run_stints(&run.groups, &work, &shots.first, shots.first + shots.count, error));
    if (!run.interrupted && run.saved.shots.count && world->rank == 0)
        qs_snapshot_remove(&run.snapshot);
    return run.interrupted ? QS_FAILED(error, "stopped; the same command continues from the shots "
                                              "in its output, if it has one")
                           : QSEAM_OK;
}
