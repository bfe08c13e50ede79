/* A solver is one part's share of the work on a few shots, or on one window of each: weights from
 * sum-product, then growth, and then any further tries. */
#ifndef QS_GLOBAL_SOLVER_H
#define QS_GLOBAL_SOLVER_H

#include "code/sector.h"
#include "global/growth.h"
#include "global/pieces.h"
#include "sum_product/partners.h"
#include "sum_product/prior_lanes.h"
#include "sum_product/sum_product.h"

/* These are the same on all parts. */
typedef struct qs_solver_settings {
    qs_fault_rates rates;
    uint32_t rounds, tries;
    qs_isa isa;
    qs_lanes most;
    bool priors[QS_PAULIS]; /* whether shots will come with them */
    bool growth_alone;      /* there are no rounds or further tries, and no prior is above 1/2 */
    bool all_flips;         /* list the flips inside grids too, which no observable depends on */
    bool has_grids;         /* on some part */
    bool is_patient;        /* growth may fill much more memory before it gives up */
} qs_solver_settings;

/* What a solver keeps for one type of error. The short arrays have an entry for each shot. */
typedef struct qs_type_solver {
    const qs_model *model; /* NULL if this type is not decoded */
    qs_holders holders;    /* found before the first shot, since that takes the whole team */
    qs_prior_lanes priors;
    qs_sum_product sum_product;
    qs_partner_state partner_state; /* for a model with partners */
    const int8_t
        *first_priors; /* of the first try: the prior lanes, or those that partners informed */

    /* Solutions, as a bit for each lane of each fault. */
    uint64_t *best, *latest;
    int8_t *varied_priors; /* of a further try */
    qs_pieces pieces;
    bool *solved; /* by the latest try */

    /* The results. The flips of a solved shot are this part's layered faults. Measurement faults
     * may be left out if the top is closed, and not all flips are wanted. */
    qs_verdict *verdicts;
    uint64_t *disputes; /* the pieces by which further tries predicted differently */
    qs_list *flips;
} qs_type_solver;

typedef struct qs_solver {
    qs_arena *arena; /* the solver's alone, since it allocates as it works */
    qs_team *team;   /* its ranks are the parts */
    qs_solver_settings settings;
    qs_type_solver types[QS_PAULIS];
    qs_growth *growth;
    int8_t *evidence;       /* work space for joint decoding */
    qs_list *lists, chosen; /* work space; `lists` has one for each shot */
    double weighing_seconds;
    const volatile int *stop; /* as in a qs_batch */
} qs_solver;

#define QS_EACH_SOLVED_TYPE(pauli, solver)                                                         \
    for (qs_pauli pauli = 0; (pauli) < QS_PAULIS; (pauli)++)                                       \
        if ((solver)->types[pauli].model)

/* Local. A model is NULL for a type that is not decoded. */
qseam_status qs_solver_init(qs_arena *arena, const qs_model *const models[QS_PAULIS], qs_team *team,
                            const qs_solver_settings *settings, qs_solver *solver,
                            qseam_error *error);

/* Local. The lanes to give qs_solve for this many shots, which must fit in the largest shape. */
qs_lanes qs_solver_lanes(const qs_solver *solver, size_t shots, qs_layers layers);

/* Collective. Fails only if memory runs out. */
qseam_status qs_solve(qs_solver *solver, const qs_observed observed[QS_PAULIS], qs_lanes lanes,
                      qseam_error *error);

/* Collective. Whether a shot that was just given had a qubit whose prior is exactly 0 or 1. */
bool qs_solver_had_certainty(const qs_solver *solver, qs_pauli pauli, qs_lanes lanes,
                             uint32_t shot);

#endif
