/* The global decoder's solver on the scaffold, spread over the team. Each rank has the qubits of
 * its own T-regions and its own U checks, so confidences and flips need not travel. */
#ifndef QS_STAGED_OUTER_GLOBAL_H
#define QS_STAGED_OUTER_GLOBAL_H

#include "staged/outer/outer.h"

qseam_status qs_outer_global_init(qs_arena *arena, const qs_outer_setup *setup, qs_outer *outer,
                                  qseam_error *error);

/* About how many bytes it takes over all ranks, for a scaffold with these checks. */
double qs_outer_global_bytes(const qs_sparse *checks);

#endif
