#include "job/stints.h"

#include "base/clock.h"

#include <math.h>

/* A stint should be long beside the time that the ranks take to meet after it. It must also be
 * short enough to save a checkpoint after SIGTERM, which mpirun follows with SIGKILL a second
 * later. */
static const double stint_seconds = 0.2;

bool qs_checkpoint_is_due(const qs_groups *groups, double saved_at) {
    return qs_team_any(groups->world, qs_now() - saved_at >= groups->job->checkpoint_seconds);
}

static qseam_status run_batches(const qs_groups *groups, const qs_work *work, uint64_t first,
                                uint64_t end, qseam_error *error) {
    const qs_batch_form *form = &groups->form;
    for (; first < end; first += form->max_shots)
        QS_TRY(work->batch(work->context, (qs_range){first, qs_min(form->max_shots, end - first)},
                           qs_all_layers(form->layers), error));
    return QSEAM_OK;
}

/* How many shots each group takes in the next stint. The number starts small, and is adjusted until
 * a stint takes stint_seconds. If a slow network or disk makes such short stints halve the rate, it
 * grows towards a whole batch instead. */
static uint64_t next_quota(const qs_groups *groups, uint64_t quota, double seconds,
                           double *best_rate) {
    size_t batch = groups->form.max_shots;
    double rate = (double)quota / fmax(seconds, 1e-9);
    double aim = fmax(fmin(stint_seconds, groups->job->checkpoint_seconds), 1e-3);
    uint64_t next = (uint64_t)fmin(8 * (double)quota, rate * aim);
    next = qs_max(next, qs_min(groups->least_stint, batch));
    *best_rate = fmax(*best_rate, rate);
    if (rate < *best_rate / 2)
        next = qs_max(next, qs_min(2 * quota, batch));
    return qs_whole_units(next, next > batch ? batch : groups->unit);
}

static qseam_status run_short_shots(const qs_groups *groups, const qs_work *work, uint64_t *done,
                                    uint64_t end, qseam_error *error) {
    const qseam_job *job = groups->job;
    bool stop = false;
    double best_rate = 0;
    for (uint64_t quota = qs_min(groups->form.max_shots, groups->unit); *done < end && !stop;) {
        quota = qs_min(quota, qs_ceil_div(end - *done, groups->count));
        uint64_t first = *done + groups->number * quota;
        double start = qs_now();
        qseam_status status = run_batches(groups, work, first, qs_min(first + quota, end), error);
        QS_TRY(qs_team_agree(groups->world, status, error));
        *done = qs_min(*done + groups->count * quota, end);
        double news[2] = {qs_now() - start,
                          job->progress && !job->progress(job->context, *done, end)};
        qs_team_reduce(groups->world, QS_MAX_DOUBLE, news, QS_COUNT(news));
        quota = next_quota(groups, quota, news[0], &best_rate);
        stop = news[1] > 0;
        if (work->stint)
            QS_TRY(work->stint(work->context, *done, &stop, error));
    }
    return QSEAM_OK;
}

/* Collective. Tells the job how far it is, and returns whether it is to stop. */
static bool report_layers(const qs_groups *groups, qs_unfinished at, uint64_t end) {
    const qseam_job *job = groups->job;
    uint64_t layers = groups->form.layers;
    bool go_on = true;
    if (job->layer_progress)
        go_on = job->layer_progress(
            job->context, at.shots.first * layers + at.shots.count * at.layers_done, end * layers);
    else if (job->progress)
        go_on = job->progress(
            job->context, at.shots.first + (at.layers_done == layers ? at.shots.count : 0), end);
    return qs_team_any(groups->world, !go_on);
}

/* The next shots, a batch for each group, and the layers that an earlier run did of them. */
static qs_unfinished next_long_shots(const qs_groups *groups, qs_unfinished left, uint64_t done,
                                     uint64_t end) {
    bool is_left = qs_unfinished_from(left, done) > 0;
    uint64_t until = is_left ? qs_min(end, left.shots.first + left.shots.count) : end;
    return (qs_unfinished){{done, qs_min(until - done, groups->count * groups->form.max_shots)},
                           is_left ? left.layers_done : 0};
}

static qseam_status advance_long_shots(const qs_groups *groups, const qs_work *work,
                                       qs_unfinished *at, uint64_t end, bool *stop,
                                       qseam_error *error) {
    uint64_t each = qs_ceil_div(at->shots.count, groups->count);
    uint64_t before = qs_min(groups->number * each, at->shots.count);
    qs_range own = {at->shots.first + before, qs_min(each, at->shots.count - before)};
    qseam_status status =
        own.count && at->layers_done ? work->take_up(work->context, own, error) : QSEAM_OK;
    while (at->layers_done < groups->form.layers && !*stop) {
        qs_layer_range layers = qs_next_layers(&groups->form, at->layers_done);
        if (status == QSEAM_OK && own.count)
            status = work->batch(work->context, own, layers, error);
        QS_TRY(qs_team_agree(groups->world, status, error));
        at->layers_done += layers.count;
        *stop = report_layers(groups, *at, end);
        if (!layers.is_last && work->pause)
            QS_TRY(work->pause(work->context, *at, own, *stop, error));
    }
    return QSEAM_OK;
}

qseam_status qs_run_stints(const qs_groups *groups, const qs_work *work, uint64_t *done,
                           uint64_t end, qseam_error *error) {
    if (groups->form.max_layers == groups->form.layers)
        return run_short_shots(groups, work, done, end, error);
    for (bool stop = false; *done < end && !stop;) {
        qs_unfinished at = next_long_shots(groups, work->left, *done, end);
        QS_TRY(advance_long_shots(groups, work, &at, end, &stop, error));
        *done += at.layers_done == groups->form.layers ? at.shots.count : 0;
        if (work->stint)
            QS_TRY(work->stint(work->context, *done, &stop, error));
    }
    return QSEAM_OK;
}
