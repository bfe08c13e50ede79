/* What lies behind the public handles. Each lives in the arena that it holds. */
#ifndef QS_API_HANDLES_H
#define QS_API_HANDLES_H

#include "decoding/workload.h"
#include "qseam/qseam.h"

struct qseam_code {
    qs_arena arena;
    qs_code code;
    const char *origin; /* the SPEC or the files that the scaffold came from */
};

/* Makes a handle that owns the arena, which holds the code and is left empty. */
qseam_status qs_code_hand_over(qs_arena *arena, const qs_code *code, const char *origin,
                               qseam_code **handle, qseam_error *error);

struct qseam_model {
    qs_arena arena;
    qs_periodic_model model;
};

/* An inner decoder is built for batches of one form. */
typedef struct qs_built_decoder {
    qs_arena arena;
    qs_decoder *decoder; /* NULL until a batch needs it */
    qs_work_shape shape;
    bool is_used;    /* by a batch of the caller's */
    bool one_by_one; /* it is for calls with fewer shots than the shape wants together */
} qs_built_decoder;

/* Tells a decoder's caller of the options that a workload ignores, and of others that do not suit
 * it, unless they were told before. */
void qs_pass_on_warnings(qseam_decoder *decoder, const qs_workload *load);

/* Tells it, once, if the inner decoder has made a forced cut. */
void qs_warn_of_forced_cuts(qseam_decoder *decoder, const qs_decoder *inner);

struct qseam_decoder {
    qs_arena arena;
    qs_subject subject;
    qseam_errors errors;
    qs_decoder_options options; /* as given; they are completed for each form */
    void (*notice)(void *context, const char *message);
    void *context;
    qs_warnings warnings; /* all that were passed to `notice` */
    qs_team alone, *team;
    qs_built_decoder built[8];
    size_t builds;
    /* Where qseam_decode_unpacked packs its rows, from its first call on. */
    uint8_t *packed_syndromes[QS_PAULIS], *packed_logicals[QS_PAULIS], *packed_erasures;
};

struct qseam_team {
    qs_arena arena;
    qs_team *ranks;
};

#endif
