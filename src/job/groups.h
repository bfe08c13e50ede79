/* A job's ranks form equal groups. A group splits each of its shots, and groups take different
 * shots. */
#ifndef QS_JOB_GROUPS_H
#define QS_JOB_GROUPS_H

#include "decoding/workload.h"
#include "qseam/qseam.h"

typedef struct qs_groups {
    const qseam_job *job;
    qs_team *world, *own;   /* all ranks, and this rank's group */
    uint32_t count, number; /* of groups, and of this rank's */
    qs_batch_form form;     /* the workload's, with the size of a batch */
    uint64_t least_stint;   /* as in a qs_work_shape */
    uint64_t unit;          /* batches are best a multiple of this many shots */
} qs_groups;

/* Collective, and so is freeing the arena. Follows the job's ranks_per_shot and batch, or chooses
 * them and says so. Refuses a workload that cannot fit in memory. */
qseam_status qs_groups_form(qs_arena *arena, qs_team *world, const qseam_job *job,
                            const qs_workload *load, qs_groups *groups, qseam_error *error);

/* Rounds down, unless there is less than one unit. */
static inline uint64_t qs_whole_units(uint64_t shots, uint64_t unit) {
    // NOLINTNEXTLINE(clang-analyzer-core.DivideZero): a unit is never 0
    return shots < unit ? qs_max(shots, 1) : shots - shots % unit;
}

/* Local. Passes a line to the job's notice callback, on rank 0. */
void qs_say(const qs_groups *groups, const char *format, ...) QS_PRINTF(2);

#endif
