/* A further try decodes the same shots again with slightly different priors. It often finds a
 * better solution in some places and a worse one in others, and the better pieces are kept. */
#ifndef QS_GLOBAL_TRIES_H
#define QS_GLOBAL_TRIES_H

#include "global/solver.h"

/* Local. Fills `varied_priors` with the priors, each times a factor from 0.7 to 1.3 that depends on
 * the try, the fault and its layer alone. */
void qs_vary_priors(const qs_type_solver *type, qs_lanes lanes, uint32_t try);

/* Collective. Moves the pieces of `latest` that lower the weight into `best`. This overwrites
 * `latest`. */
void qs_take_better_pieces(qs_solver *solver, qs_pauli pauli, qs_lanes lanes);

#endif
