/* How to decode, and what a batch gives and gets. */
#ifndef QS_STAGED_OPTIONS_H
#define QS_STAGED_OPTIONS_H

#include "base/isa.h"
#include "staged/outer/outer.h"

typedef enum qs_decoder_kind { QS_STAGED, QS_BELIEF } qs_decoder_kind;

/* In the order of qs_decoder_kind, then NULL. */
extern const char *const qs_decoder_names[];

typedef enum qs_patch_kind { QS_UNION_FIND, QS_MIN_WEIGHT } qs_patch_kind;

/* In the order of qs_patch_kind, then NULL. */
extern const char *const qs_patch_names[];

enum { QS_MAX_ROUNDS = 10000, QS_MAX_THREADS = 1024, QS_MAX_BATCH = 1 << 24 };

typedef struct qs_decoder_options {
    /* These decide the result. */
    qs_decoder_kind kind;
    qs_patch_kind patch;
    qs_outer_kind outer;
    double p; /* the chance of this sector's error on a qubit; for belief */
    uint32_t rounds;

    /* These do not. */
    qs_isa isa;
    uint32_t threads;
    size_t max_shots;           /* in a batch */
    bool erasures, corrections; /* whether batches will have them */
} qs_decoder_options;

qs_decoder_options qs_decoder_defaults(void);

/* Predictions and outcomes are whole, and come out on every rank. The rest are slices. */
typedef struct qs_batch {
    size_t shots;
    qs_rows syndromes, erasures;
    qs_rows predictions, corrections;
    uint8_t *outcomes;
} qs_batch;

#endif
