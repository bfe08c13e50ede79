/* How the staged decoders are to decode one type of error. */
#ifndef QS_STAGED_OPTIONS_H
#define QS_STAGED_OPTIONS_H

#include "base/isa.h"
#include "model/batch.h"
#include "staged/outer/outer.h"

typedef enum qs_patch_kind { QS_UNION_FIND, QS_MIN_WEIGHT } qs_patch_kind;

/* In the order of qs_patch_kind, then NULL. */
extern const char *const qs_patch_names[];

typedef struct qs_staged_options {
    /* These decide the result. */
    bool with_prepass; /* makes it the belief decoder */
    qs_patch_kind patch;
    qs_outer_kind outer;
    double p; /* the chance of this sector's error on a qubit; for belief */
    uint32_t rounds;

    /* These do not. */
    qs_isa isa;
    uint32_t threads;
    size_t max_shots;           /* in a batch */
    bool erasures, corrections; /* whether batches will have them */
} qs_staged_options;

qs_staged_options qs_staged_defaults(void);

#endif
