/* The last stage (the paper's U): decoders of the scaffold, behind one interface. */
#ifndef QS_STAGED_OUTER_OUTER_H
#define QS_STAGED_OUTER_OUTER_H

#include "base/bits.h"
#include "base/isa.h"
#include "base/team.h"
#include "code/ownership.h"
#include "model/outcome.h"

/* How sure the T-region stage is of its solution for a region, from 0 (a guess) to 255, in
 * proportion to a log-likelihood ratio. It is not the confidence that `global` gives a whole
 * shot. */
typedef uint8_t qs_confidence;

/* One rank's view of a batch of shots. */
typedef struct qs_outer_batch {
    size_t shots;
    qs_rows parities;    /* over the U checks; their XOR over the team is the syndrome */
    qs_rows confidences; /* a byte a region, zero for other ranks' regions; absent if all equal */
    qs_rows flips;       /* out: the regions to invert; valid at least for this rank's */
    uint8_t *outcomes;   /* out: a qs_outcome a shot, on every rank */
} qs_outer_batch;

typedef struct qs_outer_setup {
    const qs_sector *sector;
    const qs_ownership *owners;
    qs_team *team;
    size_t max_shots;
    bool soft; /* batches will carry confidences */
    qs_isa isa;
} qs_outer_setup;

typedef struct qs_outer {
    /* Collective. It may overwrite the parities, and fails only if memory runs out. */
    qseam_status (*decode)(void *state, const qs_outer_batch *batch, qseam_error *error);
    void *state;
} qs_outer;

typedef enum qs_outer_kind {
    QS_OUTER_BPOSD,
    QS_OUTER_FLIP,
    QS_OUTER_TANNER,
    QS_OUTER_GLOBAL
} qs_outer_kind;

/* In the order of qs_outer_kind, then NULL. */
extern const char *const qs_outer_names[];

/* Local. */
qseam_status qs_outer_init(qs_arena *arena, qs_outer_kind kind, const qs_outer_setup *setup,
                           qs_outer *outer, qseam_error *error);

#endif
