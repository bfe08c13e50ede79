/* Growth with elimination: finds a likely set of faults that lights exactly the given detectors.
 *
 * A row is a set of detectors, at first each alone. It is odd if it holds an odd number of lit
 * ones. Its cut is the faults that touch it an odd number of times. A fault's length is the size of
 * its ratio, and at least 1. Until no row is odd, a step does this:
 *
 *  1. Of the odd rows, those whose cut's size has the fewest binary digits each take QS_GROWTH_STEP
 *     off the length of every fault in their cut. A fault with no length left is tight.
 *  2. Tight faults are handled in order of overshoot, and then of number. Of the rows whose cut
 * holds the fault, the smallest is the pivot. It retires, and is added to each of the others.
 *
 * Back-substitution through the pivots then gives the faults. On a fault with two detectors this is
 * union by size, and on one with more it is a step of Gaussian elimination. docs/global.md has a
 * worked example. */
#ifndef QS_GLOBAL_GROWTH_H
#define QS_GLOBAL_GROWTH_H

#include "base/list.h"
#include "base/team.h"
#include "global/holders.h"
#include "model/layers.h"
#include "model/outcome.h"

enum { QS_GROWTH_STEP = 3 };

typedef struct qs_growth qs_growth;

/* One shot, as one part sees it. */
typedef struct qs_growth_problem {
    qs_layered_model view;
    /* Layer t of fault f has its ratio at ratios[f * lanes + t]. A certain fault is never tight. */
    const int8_t *ratios;
    size_t lanes;
    /* Layered detectors, each once. One that several parts list is lit if an odd number do. */
    const qs_list *lit;
    const qs_holders *holders; /* of the model's detectors */
    bool bounds_memory;        /* give up sooner, before elimination has filled much memory */
} qs_growth_problem;

/* How a growth went. It is the same on all parts. */
typedef struct qs_verdict {
    qs_outcome outcome;
    uint64_t updates; /* how often a fault entered or left a cut, over the whole team */
} qs_verdict;

/* Local. The counts bound a part's layered faults and detectors, ghosts included. */
qseam_status qs_growth_new(qs_arena *arena, qs_team *team, size_t faults, size_t detectors,
                           qs_growth **growth, qseam_error *error);

/* Collective. If the outcome is QS_SOLVED, adds this part's faults of the solution to `chosen`,
 * whose memory is from the arena that made the growth. Fails only if memory runs out. Check the
 * arena afterwards. */
qseam_status qs_grow(qs_growth *growth, const qs_growth_problem *problem, qs_list *chosen,
                     qs_verdict *result, qseam_error *error);

#endif
