/* Programs in unknowns that are 0 or 1. This is the only place that knows Cbc. */
#ifndef QS_STAGED_PATCH_EXACT_SOLVER_H
#define QS_STAGED_PATCH_EXACT_SOLVER_H

#include "base/sparse.h"

/* Minimise the cost, such that each equation's unknowns add up to its target. */
typedef struct qs_program {
    qs_sparse terms;     /* unknown x equation */
    uint32_t subtracted; /* the first unknowns have coefficient -1, and the others 1 */
    const double *costs; /* whole numbers */
    const double *targets;
} qs_program;

/* Fails if qseam was built without a solver. */
qseam_status qs_solver_require(qseam_error *error);

/* The program must have a solution. Threads take turns. */
qseam_status qs_solver_minimise(const qs_program *program, bool *chosen, qseam_error *error);

#endif
