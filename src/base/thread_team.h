/* A team whose members are the threads of another team's ranks. Thread t of rank r is member
 * r * threads + t. Code that is written for ranks thus runs on threads as it is.
 *
 * Only thread 0 of each rank uses the ranks' own team, so MPI is called from one thread. Unlike
 * ranks, all of a rank's threads must call qs_team_wait together, and they have no unannounced
 * messages. */
#ifndef QS_BASE_THREAD_TEAM_H
#define QS_BASE_THREAD_TEAM_H

#include "base/team.h"

/* Local. Makes (*teams)[t], the team as thread t of this rank sees it. With one thread that is the
 * ranks' own team. */
qseam_status qs_thread_teams_new(qs_arena *arena, qs_team *ranks, uint32_t threads,
                                 qs_team ***teams, qseam_error *error);

#endif
