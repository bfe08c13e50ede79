#include "job/crew.h"

#include "base/clock.h"
#include "job/memory.h"
#include "mpi/mpi_team.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

/* A batch's rows should still be in the second-level cache when they are decoded. */
enum { BATCH_BYTES = 1 << 19, MAX_BATCH = 4096, MIN_BATCH_BYTES = 1 << 24, MIN_BATCH = 16 };

/* Long enough to hide the meeting, and short enough to save before mpirun follows SIGTERM with
 * SIGKILL a second later. */
static const double round_seconds = 0.2;

/* What exchanges and waiting add to the time of a split shot, roughly. */
static const double split_cost = 1.15;

void qs_crew_say(const qs_crew *crew, const char *format, ...) {
    if (crew->world->rank != 0 || !crew->job->notice)
        return;
    char line[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    crew->job->notice(crew->job->context, line);
}

/* The quickest group size that fits, or else the largest. */
static uint32_t choose_group_size(const qs_workload *load, uint32_t ranks, uint64_t memory) {
    uint32_t best = (uint32_t)qs_max(ranks, 1);
    double least = INFINITY;
    for (uint32_t size = 1; size <= ranks; size++) {
        if (ranks % size || qs_workload_bytes(load, size) > (double)memory)
            continue;
        double time = (double)qs_ceil_div(load->shots, ranks / size) *
                      qs_workload_share(load, size) * (size > 1 ? split_cost : 1);
        if (time < least) {
            least = time;
            best = size;
        }
    }
    return best;
}

/* Rounds down, unless there is less than one unit. */
static uint64_t whole_units(uint64_t shots, uint64_t unit) {
    return shots < unit ? qs_max(shots, 1) : shots - shots % unit;
}

/* Several shots share the cost of messages, and give every rank some of the outer stage. */
static size_t choose_batch(const qs_workload *load, uint32_t size, uint64_t memory) {
    uint64_t bytes = 1 + (uint64_t)qs_workload_shot_bytes(load, size);
    uint64_t spare = (memory - (uint64_t)qs_workload_bytes(load, size)) / 2;
    uint64_t several = qs_min(qs_max(MIN_BATCH, size), qs_min(MIN_BATCH_BYTES, spare) / bytes);
    uint64_t shots =
        qs_max(qs_max(1, several), qs_min(qs_min(BATCH_BYTES, spare) / bytes, MAX_BATCH));
    return whole_units(shots, MIN_BATCH);
}

qseam_status qs_crew_form(qs_arena *arena, qs_team *world, const qseam_job *job,
                          const qs_workload *load, qs_crew *crew, qseam_error *error) {
    if (job->ranks_per_shot && world->size % job->ranks_per_shot)
        return QS_BAD_INPUT(error,
                            "--ranks-per-shot is %" PRIu64
                            "; it must divide the number of ranks, which is %u",
                            job->ranks_per_shot, world->size);
    uint64_t memory = qs_memory_for_each_rank(world);
    uint32_t size = job->ranks_per_shot ? (uint32_t)job->ranks_per_shot
                                        : choose_group_size(load, world->size, memory);
    QS_TRY(qs_workload_require_fit(load, size, memory, error));
    *crew = (qs_crew){.job = job,
                      .world = world,
                      .groups = world->size / size,
                      .group_number = world->rank / size};
    size_t batch = job->batch ? job->batch : choose_batch(load, size, memory);
    crew->max_shots = qs_min(batch, qs_max(1, qs_ceil_div(load->shots, crew->groups)));
    double fitting =
        1 + ((double)memory - qs_workload_bytes(load, size)) / qs_workload_shot_bytes(load, size);
    if ((double)crew->max_shots > fitting)
        return QS_BAD_INPUT(error,
                            "not enough memory for a batch of %zu shots; --batch %.0f would fit",
                            crew->max_shots, floor(fitting));
    if (!job->ranks_per_shot && world->size > 1)
        qs_crew_say(crew,
                    "chose --ranks-per-shot %u: %u group%s, with about %.0f MiB of data a rank",
                    size, crew->groups, crew->groups == 1 ? "" : "s",
                    ceil(qs_workload_bytes(load, size) / 0x1p20));
    return qs_mpi_team_split(arena, world, size, &crew->group, error);
}

static qseam_status run_batches(const qs_crew *crew, const qs_work *work, uint64_t first,
                                uint64_t end, qseam_error *error) {
    for (; first < end; first += crew->max_shots)
        QS_TRY(work->batch(work->context, first, qs_min(crew->max_shots, end - first), error));
    return QSEAM_OK;
}

/* Rounds start short, and grow or shrink until they take their time. Where a slow network or disk
 * makes short rounds halve the rate, they grow towards a whole batch instead. */
static uint64_t next_quota(const qs_crew *crew, uint64_t quota, double seconds, double *best_rate) {
    double rate = (double)quota / fmax(seconds, 1e-9);
    double aim = fmax(fmin(round_seconds, crew->job->checkpoint_seconds), 1e-3);
    uint64_t next = (uint64_t)fmin(8 * (double)quota, rate * aim);
    *best_rate = fmax(*best_rate, rate);
    if (rate < *best_rate / 2)
        next = qs_max(next, qs_min(2 * quota, crew->max_shots));
    return whole_units(next, next > crew->max_shots ? crew->max_shots : MIN_BATCH);
}

qseam_status qs_crew_run(const qs_crew *crew, const qs_work *work, uint64_t *done, uint64_t end,
                         qseam_error *error) {
    const qseam_job *job = crew->job;
    bool stop = false;
    double best_rate = 0;
    for (uint64_t quota = qs_min(crew->max_shots, MIN_BATCH); *done < end && !stop;) {
        quota = qs_min(quota, qs_ceil_div(end - *done, crew->groups));
        uint64_t first = *done + crew->group_number * quota;
        double start = qs_now();
        qseam_status status = run_batches(crew, work, first, qs_min(first + quota, end), error);
        QS_TRY(qs_team_agree(crew->world, status, error));
        *done = qs_min(*done + crew->groups * quota, end);
        double news[2] = {qs_now() - start,
                          job->progress && !job->progress(job->context, *done, end)};
        qs_team_reduce(crew->world, QS_MAX_DOUBLE, news, QS_COUNT(news));
        quota = next_quota(crew, quota, news[0], &best_rate);
        stop = news[1] > 0;
        if (work->round)
            QS_TRY(work->round(work->context, *done, &stop, error));
    }
    return QSEAM_OK;
}
