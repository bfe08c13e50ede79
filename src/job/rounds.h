/* The groups of a job work in rounds, and meet after each. So the shots that are done are always a
 * prefix. Shots that are too long for one round go a range of layers at a time, all in step. */
#ifndef QS_JOB_ROUNDS_H
#define QS_JOB_ROUNDS_H

#include "job/groups.h"
#include "store/snapshot.h"

/* Only `batch` is needed. */
typedef struct qs_work {
    void *context;
    /* Collective over a group. */
    qseam_status (*batch)(void *context, qs_range shots, qs_layer_range layers, qseam_error *error);
    /* Collective over all ranks, once all shots before `done` are. It may set *stop, on all ranks
     * alike; the job's progress callback may have done so already. */
    qseam_status (*round)(void *context, uint64_t done, bool *stop, qseam_error *error);

    /* Collective over all ranks, in the middle of long shots, of which this group has `own`. */
    qseam_status (*pause)(void *context, qs_unfinished shots, qs_range own, bool stop,
                          qseam_error *error);
    /* Shots that an earlier run left in the middle, and a call that is collective over a group and
     * takes up some of them. */
    qs_unfinished left;
    qseam_status (*take_up)(void *context, qs_range shots, qseam_error *error);
} qs_work;

/* Collective. Works on the shots from *done until `end` or a stop, and advances *done. */
qseam_status qs_run_rounds(const qs_groups *groups, const qs_work *work, uint64_t *done,
                           uint64_t end, qseam_error *error);

#endif
