/* A fault model that is held in memory, such as a Stim detector error model or a check matrix. */
#ifndef QS_MODEL_STORED_MODEL_H
#define QS_MODEL_STORED_MODEL_H

#include "base/sparse.h"

/* The limits count errors and targets as given, before any are merged or cancel. */
#define QS_MAX_MODEL_ERRORS (UINT32_C(1) << 26)
#define QS_MAX_MODEL_TARGETS QS_SPARSE_LIMIT
#define QS_MAX_MODEL_DETECTORS (UINT32_C(1) << 26)
#define QS_MAX_MODEL_OBSERVABLES (UINT32_C(1) << 20)

/* The faults that tend to happen together with each pure fault; see separation.h. */
typedef struct qs_partners {
    qs_sparse of; /* a row for each fault, in no order; `start` is NULL if there are no partners */
    /* Beside each entry of `of`: the chance that the fault has happened if that partner has. */
    float *share;
    float *alone; /* each fault's chance of happening without a partner */
} qs_partners;

/* The two faults that a mixed one is the sum of. Both are QS_NONE for a pure fault. */
typedef struct qs_summands {
    uint32_t of[2];
} qs_summands;

/* Whether a model's mixed faults were set apart from its pure ones, or else why not. */
typedef enum qs_separation {
    QS_SEPARATED,
    QS_TOO_SMALL_TO_SEPARATE,
    QS_NO_SIDES,
    QS_FEW_MIXED_FAULTS
} qs_separation;

/* Faults are the given errors, in order of first appearance. Errors that flip the same detectors
 * and observables merge into one fault, which happens when an odd number of them do. A fault may
 * flip no detector, and a detector may belong to no fault. */
typedef struct qs_stored_model {
    qs_sparse detectors;   /* a row for each fault: what it flips; `columns` counts all detectors */
    qs_sparse observables; /* likewise the observables */
    double *probability;   /* of each fault, in [0, 1] */
    uint32_t errors;       /* how many were given, after unrolling */
    /* For each fault, the likeliest of the errors merged into it, and the first on a tie.
     * Corrections are written over the given errors. */
    uint32_t *error_of;
    char id[33]; /* hexadecimal hash of all the above */

    /* If errors were merged: the fault that each one went into, and its own chance. */
    uint32_t *fault_of_error;
    double *error_probability;

    /* If the model is separated: the model of its pure faults, and each fault's halves. */
    qs_separation separation;
    const struct qs_stored_model *pure;
    const qs_summands *summands;
    bool is_strongly_mixed; /* many pure faults seldom happen alone, so they are a poor guide */

    /* Only a model of pure faults has these. */
    qs_partners partners;
    uint32_t *whole_fault; /* each fault's number in the whole model */
} qs_stored_model;

static inline double qs_chance_of_error(const qs_stored_model *model, uint32_t error) {
    return (model->fault_of_error ? model->error_probability : model->probability)[error];
}

/* The detectors, or the observables, of each error. Error e flips target[start[e]] up to
 * target[start[e + 1] - 1], which may come in any order. One that is listed twice cancels. A
 * qs_sparse with a row for each error fits as {columns, start, column}. */
typedef struct qs_target_lists {
    uint32_t range;        /* how many detectors, or observables, the model has */
    const uint32_t *start; /* NULL if every list is empty */
    const uint32_t *target;
} qs_target_lists;

typedef struct qs_error_lists {
    uint32_t count;
    const double *probability;
    qs_target_lists detectors, observables;
    bool stay_apart; /* none are merged, so that each can have priors and erasures of its own */
} qs_error_lists;

/* Local. Copies what it needs. Refuses a probability outside [0, 1] or a target outside its range,
 * and names the error, counting from 0. */
qseam_status qs_stored_model_init(qs_arena *arena, const qs_error_lists *errors,
                                  qs_stored_model *model, qseam_error *error);

/* Local. The same model with a fault for each of its errors, which priors and erasures speak of.
 * That is the model itself if none were merged. It keeps its id. */
qseam_status qs_unmerge(qs_arena *arena, const qs_stored_model *model,
                        const qs_stored_model **unmerged, qseam_error *error);

#endif
