#include "job/groups.h"

#include "job/memory.h"
#include "mpi/mpi_team.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

/* A batch's rows should still be in the second-level cache when they are decoded. */
enum { BATCH_BYTES = 1 << 19, MAX_BATCH = 4096, MIN_BATCH_BYTES = 1 << 24 };

void qs_say(const qs_groups *groups, const char *format, ...) {
    if (groups->world->rank != 0 || !groups->job->notice)
        return;
    char line[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    groups->job->notice(groups->job->context, line);
}

/* The quickest group size that fits, or else the largest. */
static uint32_t choose_group_size(const qs_workload *load, uint32_t ranks, uint64_t memory) {
    uint32_t best = (uint32_t)qs_max(ranks, 1);
    double least = INFINITY;
    for (uint32_t size = 1; size <= ranks; size++) {
        if (ranks % size || qs_workload_bytes(load, size) > (double)memory)
            continue;
        double time = (double)qs_ceil_div(load->shots, ranks / size) * qs_workload_time(load, size);
        if (time < least) {
            least = time;
            best = size;
        }
    }
    return best;
}

/* A batch of several shots spreads the cost of messages, and lets each rank run the outer stage on
 * some of them. */
static size_t choose_batch(const qs_workload *load, uint32_t size, uint64_t memory) {
    uint64_t bytes = 1 + (uint64_t)qs_workload_shot_bytes(load, size);
    uint64_t spare = (memory - (uint64_t)qs_workload_bytes(load, size)) / 2;
    uint64_t unit = qs_workload_shape(load).batch_unit;
    uint64_t several = qs_min(qs_max(unit, size), qs_min(MIN_BATCH_BYTES, spare) / bytes);
    uint64_t shots =
        qs_max(qs_max(1, several), qs_min(qs_min(BATCH_BYTES, spare) / bytes, MAX_BATCH));
    return qs_min(qs_whole_units(shots, unit), qs_workload_longest_batch(load, size));
}

qseam_status qs_groups_form(qs_arena *arena, qs_team *world, const qseam_job *job,
                            const qs_workload *load, qs_groups *groups, qseam_error *error) {
    if (job->ranks_per_shot && world->size % job->ranks_per_shot)
        return QS_BAD_INPUT(error,
                            "--ranks-per-shot is %" PRIu64
                            "; it must divide the number of ranks, which is %u",
                            job->ranks_per_shot, world->size);
    uint64_t memory = qs_memory_for_each_rank(world);
    uint32_t size = job->ranks_per_shot ? (uint32_t)job->ranks_per_shot
                                        : choose_group_size(load, world->size, memory);
    QS_TRY(qs_workload_require_fit(load, size, memory, error));
    *groups = (qs_groups){.job = job,
                          .world = world,
                          .count = world->size / size,
                          .number = world->rank / size,
                          .form = load->form,
                          .least_stint = qs_workload_shape(load).least_stint,
                          .unit = qs_workload_shape(load).batch_unit};
    groups->form.max_layers = qs_workload_layers_at_once(load);
    size_t batch = job->batch ? job->batch : choose_batch(load, size, memory);
    groups->form.max_shots = qs_min(batch, qs_max(1, qs_ceil_div(load->shots, groups->count)));
    double fitting =
        1 + ((double)memory - qs_workload_bytes(load, size)) / qs_workload_shot_bytes(load, size);
    if ((double)groups->form.max_shots > fitting)
        return QS_BAD_INPUT(error,
                            "not enough memory for a batch of %zu shots; --batch %.0f would fit",
                            groups->form.max_shots, floor(fitting));
    if (!job->ranks_per_shot && world->size > 1)
        qs_say(groups, "chose --ranks-per-shot %u: %u group%s, with about %.0f MiB of data a rank",
               size, groups->count, groups->count == 1 ? "" : "s",
               ceil(qs_workload_bytes(load, size) / 0x1p20));
    return qs_mpi_team_split(arena, world, size, &groups->own, error);
}
