/* One thread's work on a problem's small shots:
 *
 *     islands, if the shot is quiet ------------------------------ none in doubt -----> outputs
 *        | in doubt, or busy                                                               ^
 *        v                                                                                 |
 *     the solver, many shots in lanes --> the lighter of the two answers --> reviews ------+
 *                                         piece by piece                     if asked for
 *
 * Everything here is local. */
#ifndef QS_GLOBAL_SMALL_WORKER_H
#define QS_GLOBAL_SMALL_WORKER_H

#include "global/small/shot.h"

typedef struct qs_small_worker qs_small_worker;

/* The arena becomes the worker's, which allocates from it as it works. */
qseam_status qs_small_worker_new(qs_arena *arena, const qs_problem *problem,
                                 qs_small_worker **worker, qseam_error *error);

/* Starts on a batch, whose predictions and corrections are zero, and which must stay where it is.
 */
void qs_start_batch(qs_small_worker *worker, const qs_whole_shots *all);

/* A shot may be kept waiting for others, until qs_finish_batch. */
qseam_status qs_take_shots(qs_small_worker *worker, size_t first, size_t end, qseam_error *error);
qseam_status qs_finish_batch(qs_small_worker *worker, qseam_error *error);

/* The time that it has spent on the solver's sum-product. */
double qs_small_worker_weighing_seconds(const qs_small_worker *worker);

#endif
