/* Tries on one place. A try adds noise to the priors, runs sum-product in a shuffled order, and
 * grows from the result. Tries come in waves that share an order, and so share vectors: 8, 8, 16,
 * and then 32 at a time. Narrow waves leave room for the tries of other shots, which changes no
 * result.
 *
 * Everything here is local. */
#ifndef QS_GLOBAL_REVIEW_TRIES_H
#define QS_GLOBAL_REVIEW_TRIES_H

#include "global/growth.h"
#include "global/review/detours.h"
#include "global/review/tables.h"

enum { QS_FIRST_WAVE = 8 };

/* The tries for one shot. */
typedef struct qs_trial {
    qs_list given;      /* in: the faults of the correction that lie in the place */
    qs_list rival;      /* in: those of another, or none */
    qs_answers answers; /* out: those of the tries, and the given one */
} qs_trial;

/* Set the first four, and zero the rest. */
typedef struct qs_trier {
    qs_arena *arena; /* the splicer's too */
    qs_isa isa;
    uint32_t rounds, most_tries;

    qs_splicer splicer;
    int8_t *noise;    /* a table for each width of a wave */
    int noise_spread; /* in the units of a ratio */
    qs_list flipped[QS_SERIAL_LANES], lit[QS_SERIAL_LANES], chosen, undecided;

    /* These are for one place, and are freed together. */
    qs_arena *place_arena;
    qs_place_tables tables;
    qs_detours detours;
    qs_serial_run run;
    uint32_t *order, *unexplained; /* the latter has a bit for each lane of each detector */
    uint16_t *noise_row;
    int8_t *lit_lanes;
    qs_team alone;
    qs_growth *growth;
} qs_trier;

/* The place must have a fault, and stay as it is until the next call.
 * Both of these fail only if memory runs out. */
qseam_status qs_prepare_tries(qs_trier *trier, const qs_place *place, qseam_error *error);

/* Each trial gets waves until its answer is clear, or it has had the most tries. */
qseam_status qs_run_trials(qs_trier *trier, qs_trial *trials, size_t count, qseam_error *error);

#endif
