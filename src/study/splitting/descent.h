/* One step of a population, from a scale of the noise to a lower one. The members walk, and on the
 * way give candidates for the lower scale. Each candidate has a ratio, whose mean is the ratio of
 * the two failure rates.
 *
 * Everything here is local. */
#ifndef QS_STUDY_SPLITTING_DESCENT_H
#define QS_STUDY_SPLITTING_DESCENT_H

#include "study/splitting/walk.h"

/* A step has rounds, in which each member makes this many moves and then may give a candidate. */
enum { QS_MOVES_A_ROUND = 2 };

/* Set the first four fields, and zero the rest. */
typedef struct qs_descent {
    qs_walk walk;
    uint32_t rounds;
    double thinning; /* the share of the noise that goes */
    bool thins;      /* candidates lose that share of their hits */

    double candidates;
    /* For each member: the sum of its candidates' ratios, and one of them, drawn by the ratios. */
    double *sums;
    qs_list *chosen;
} qs_descent;

qseam_status qs_descend(qs_walker *walker, qs_descent *descent, qseam_error *error);

#endif
