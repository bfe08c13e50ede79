/* The solver (solver.h), for small shots that are picked from a batch and answered in the numbers
 * of their graph. Everything here is local. */
#ifndef QS_GLOBAL_SMALL_LANE_SOLVER_H
#define QS_GLOBAL_SMALL_LANE_SOLVER_H

#include "global/small/shot.h"
#include "global/solver.h"

/* It serves one thread, and must stay where it is. */
typedef struct qs_lane_solver {
    const qs_problem *problem;
    qs_team alone;
    qs_model models[QS_PAULIS];
    qs_solver solver;
    qs_observed picked[QS_PAULIS];
} qs_lane_solver;

/* The most shots that are solved at once. */
uint32_t qs_shots_in_lanes(const qs_problem *problem);

/* The arena becomes the solver's, which allocates from it as it works. */
qseam_status qs_lane_solver_init(qs_arena *arena, const qs_problem *problem, qs_lane_solver *solver,
                                 qseam_error *error);

/* Without `all_faults`, answers hold only the faults that flip an observable. */
qseam_status qs_solve_in_lanes(qs_lane_solver *solver, const qs_whole_shots *all,
                               const qs_shot *shots, uint32_t count, bool all_faults,
                               qseam_error *error);

/* Makes `faults` the answer for one of those shots, if it is solved. Check the arena afterwards. */
qs_outcome qs_answer_in_lane(const qs_lane_solver *solver, uint32_t shot, qs_word_list *faults);

#endif
