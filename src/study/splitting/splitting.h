/* Estimating a rare failure's rate by splitting (Bravyi and Vargo, arXiv:1308.6270), on ranks and
 * threads. Each thread is a worker, and anneals the populations whose numbers fall to it. About
 * twice a second all workers meet, and tell each other what they have finished. */
#ifndef QS_STUDY_SPLITTING_SPLITTING_H
#define QS_STUDY_SPLITTING_SPLITTING_H

#include "base/team.h"
#include "study/splitting/ledger.h"

enum { QS_PARTS_A_POPULATION = 100 };

typedef struct qs_splitting {
    const qs_judge *judges; /* one for each thread */
    uint32_t threads;       /* the same on all ranks */
    uint64_t seed;
    double precision, max_seconds, checkpoint_seconds;

    qs_logicals logicals; /* only rank 0 needs them */

    /* These are called on the caller's thread, and may be NULL. */
    void *context;
    /* On every rank, in parts of populations. Returning false on any stops the work. */
    bool (*progress)(void *context, uint64_t done, uint64_t total);
    /* On rank 0, at each checkpoint and at the end. */
    qseam_status (*save)(void *context, const qs_ledger *ledger, qseam_error *error);
} qs_splitting;

/* Collective. Adds to the ledger, which must be the same on all ranks, until its conclusion is
 * final, the time is up, or `progress` says to stop. Only the last sets *stopped. */
qseam_status qs_split_failures(const qs_splitting *splitting, qs_team *ranks, qs_ledger *ledger,
                               bool *stopped, qseam_error *error);

#endif
