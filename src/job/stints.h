/* The groups of a job work in stints. In a
 * stint each group takes some shots, and then all ranks meet. So the finished shots are always the
 * first ones, without gaps. Shots that are too long for one stint go a range of layers at a time,
 * with all groups in step. */
#ifndef QS_JOB_STINTS_H
#define QS_JOB_STINTS_H

#include "job/groups.h"
#include "store/snapshot.h"

/* What a job does with its shots. Every callback but `batch` may be NULL. */
typedef struct qs_work {
    void *context;
    /* Collective over a group. */
    qseam_status (*batch)(void *context, qs_range shots, qs_layer_range layers, qseam_error *error);
    /* Collective over all ranks, after each stint, when all shots before `done` are finished. It
     * may set *stop, on all ranks alike; the job's progress callback may have done so already. */
    qseam_status (*stint)(void *context, uint64_t done, bool *stop, qseam_error *error);

    /* Collective over all ranks, in the middle of long shots, of which this group has `own`. */
    qseam_status (*pause)(void *context, qs_unfinished shots, qs_range own, bool stop,
                          qseam_error *error);
    /* The shots that an earlier run left unfinished. `take_up` is collective over a group, and
     * restores the decoder's state for some of them. */
    qs_unfinished left;
    qseam_status (*take_up)(void *context, qs_range shots, qseam_error *error);
} qs_work;

/* Collective. Whether the job's time between checkpoints has passed on any rank. */
bool qs_checkpoint_is_due(const qs_groups *groups, double saved_at);

/* Collective. Works on the shots from *done until `end` or a stop, and advances *done. */
qseam_status qs_run_stints(const qs_groups *groups, const qs_work *work, uint64_t *done,
                           uint64_t end, qseam_error *error);

#endif
