/* What the machine says about memory. Sizes are in bytes. */
#ifndef QS_JOB_MEMORY_H
#define QS_JOB_MEMORY_H

#include "base/team.h"

/* Collective. What each rank may still take: the least, over the team, of a rank's part of its
 * node's free memory or control group, and of its address space limit. */
uint64_t qs_memory_for_each_rank(qs_team *team);

/* Local. The most that this process has had resident. */
uint64_t qs_memory_peak(void);

#endif
