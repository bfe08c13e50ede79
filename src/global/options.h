/* How the global decoder is to decode, and what follows from that for a given subject. */
#ifndef QS_GLOBAL_OPTIONS_H
#define QS_GLOBAL_OPTIONS_H

#include "base/isa.h"
#include "model/subject.h"
#include "sum_product/prior_lanes.h"

enum { QS_MAX_TRIES = 10000, QS_MAX_WINDOW = 1000000000 };

/* A long shot is decoded `window + buffer` layers at a time. The faults of the first `window` are
 * committed, and the rest are decoded again with the layers that follow. */
typedef struct qs_windows {
    uint32_t window, buffer;
} qs_windows;

typedef struct qs_global_options {
    qs_fault_rates rates;
    uint32_t rounds, tries;
    bool high_effort; /* tries go only where the answer is in doubt, and `tries` is their cap */
    qs_windows windows;
    bool chooses_window,
        chooses_buffer; /* they are the defaults, which quiet views need not obey */

    /* These leave the result unchanged. */
    qs_isa isa;
    uint32_t threads;
} qs_global_options;

/* They depend on the code alone, so a stream of unknown length decodes as a file does. */
qs_windows qs_default_windows(const qs_code *code);

/* What the solver works on: a stored model's pure faults, unless shots speak of its other ones. */
static inline qs_subject qs_subject_to_decode(qs_subject subject, const qs_batch_form *form) {
    if (subject.stored && subject.stored->pure && !qs_has_priors(form) &&
        !form->erasures[QS_X_ERRORS])
        subject.stored = subject.stored->pure;
    return subject;
}

/* Enough of them to matter, as a subdivided code has from L = 5 on. */
static inline bool qs_has_grids(qs_subject subject) {
    return subject.code && subject.code->border_share < 0.7;
}

/* Otherwise each type of error has a graph of its own. */
static inline bool qs_decodes_types_together(qs_subject subject, const qs_global_options *options) {
    return options->rates.joint || qs_kind_of(subject)->has_chances;
}

/* The most layers that are decoded at once. */
static inline uint32_t qs_layers_in_view(qs_windows windows, uint64_t layers) {
    return (uint32_t)qs_min(layers, (uint64_t)windows.window + windows.buffer);
}

/* How a rank arranges its work. It is the same on all ranks, and leaves the result unchanged. */
typedef struct qs_global_plan {
    /* Threads split each shot into this many parts a rank. If it is 1 they take different shots. */
    uint32_t parts_a_rank;
    qs_lanes lanes;    /* the largest shape that a thread decodes at once */
    bool growth_alone; /* as in qs_solver_settings */

    uint64_t small_layers;             /* a shot with at most this many is small */
    bool has_small_shots, has_windows; /* whether some shot may need either way */
    bool expects_busy_views;
    /* The layers are so narrow that parts would lose more by meeting than they gain by splitting
     * them. They split quiet views in time, and the first solves busy ones alone. */
    bool first_part_holds_all;
} qs_global_plan;

qs_global_plan qs_plan_global(qs_subject subject, const qs_global_options *options,
                              const qs_batch_form *form, uint32_t ranks);

/* About how many bytes a rank needs for that, besides its batches. */
double qs_global_bytes(qs_subject subject, const qs_global_options *options,
                       const qs_batch_form *form, uint32_t ranks);

#endif
