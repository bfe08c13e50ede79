/* Running one function on several threads at once. Unlike OpenMP, this gives exactly the number of
 * threads asked for, which threads that wait for each other depend on. */
#ifndef QS_BASE_THREADS_H
#define QS_BASE_THREADS_H

#include "base/team.h"

typedef qseam_status qs_thread_work(void *context, uint32_t thread, qseam_error *error);

/* Collective. Runs `work` on `count` threads, of which the caller's is number 0. It runs on all
 * threads of all ranks, or on none if some thread cannot be started. Every rank gets the first
 * failure. */
qseam_status qs_run_on_threads(qs_team *team, uint32_t count, qs_thread_work *work, void *context,
                               qseam_error *error);

#endif
