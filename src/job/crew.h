/* A crew is all of a job's ranks, in equal groups. A group splits each of its shots, and groups
 * take different shots. They meet after each round, so the shots done are always a prefix. */
#ifndef QS_JOB_CREW_H
#define QS_JOB_CREW_H

#include "job/workload.h"
#include "qseam/qseam.h"

typedef struct qs_crew {
    const qseam_job *job;
    qs_team *world, *group;
    uint32_t groups, group_number;
    size_t max_shots; /* in a batch */
} qs_crew;

/* Collective, and so is freeing the arena. Follows the job's ranks_per_shot and batch, or chooses
 * them and says so. Refuses a workload that cannot fit in memory. */
qseam_status qs_crew_form(qs_arena *arena, qs_team *world, const qseam_job *job,
                          const qs_workload *load, qs_crew *crew, qseam_error *error);

typedef struct qs_work {
    void *context;
    /* Collective over a group. */
    qseam_status (*batch)(void *context, uint64_t first, size_t count, qseam_error *error);
    /* Collective over the crew, once all shots before `done` are. It may set *stop, on all ranks
     * alike; the job's progress callback may have done so already. It may be NULL. */
    qseam_status (*round)(void *context, uint64_t done, bool *stop, qseam_error *error);
} qs_work;

/* Collective. Works on the shots from *done until `end` or a stop, and advances *done. */
qseam_status qs_crew_run(const qs_crew *crew, const qs_work *work, uint64_t *done, uint64_t end,
                         qseam_error *error);

/* Local. Passes a line to the job's notice callback, on rank 0. */
void qs_crew_say(const qs_crew *crew, const char *format, ...) QS_PRINTF(2);

#endif
