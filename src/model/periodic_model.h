/* A detector error model that keeps only a few passes of its longest `repeat` block.
 *
 * The model's detectors are cut into layers of equal size, which is the block's shift. Away from
 * the ends of the block, every layer is then the one before it, moved up. So one layer of the
 * shortened model can stand for all the layers that were left out:
 *
 *     shortened    head . . R . . tail
 *     whole        head . . R R R R R R . . tail
 *
 * A small model, or one that does not repeat, is the same with nothing left out. */
#ifndef QS_MODEL_PERIODIC_MODEL_H
#define QS_MODEL_PERIODIC_MODEL_H

#include "base/bits.h"
#include "model/stored_model.h"

/* Passes are left out only of a model with more errors than this. */
#define QS_MOST_ERRORS_KEPT_WHOLE (UINT32_C(1) << 21)

/* The limit on all the errors, and on all the detectors. A shot is one row of bits. */
#define QS_MAX_PERIODIC_ERRORS (UINT64_C(1) << 48)
#define QS_MAX_PERIODIC_DETECTORS (UINT64_C(1) << 32)

/* The block, among the errors of the shortened model. */
typedef struct qs_period {
    uint32_t end;      /* of its last pass */
    uint32_t errors;   /* in a pass */
    uint32_t shift;    /* of the detectors, from one pass to the next; 0 if there is no block */
    uint32_t repeated; /* the layer that stands for those left out */
    uint32_t span;     /* the most layers after its first that an error of the block reaches */
    uint64_t left_out; /* passes */
} qs_period;

typedef struct qs_periodic_model {
    qs_stored_model shortened;
    qs_error_lists written; /* its errors before merging, if any passes are left out */
    qs_period period;
    uint32_t detectors_a_layer; /* at least 1 */

    /* Of the whole model. */
    uint64_t errors, faults, detectors;
    bool has_likely_errors; /* with a chance above 1/2 */
    char id[33];            /* that of `shortened`, if nothing is left out */
} qs_periodic_model;

/* All of these are local. */

/* Copies what it needs. The period may be all zeros. */
qseam_status qs_periodic_model_init(qs_arena *arena, const qs_error_lists *shortened,
                                    qs_period period, qs_periodic_model *model, qseam_error *error);

static inline uint64_t qs_layers_of_model(const qs_periodic_model *model) {
    return qs_max(1, qs_ceil_div(model->detectors, model->detectors_a_layer));
}

/* The layer that a fault of the shortened model belongs to: that of its first detector. */
static inline uint32_t qs_layer_of_fault(const qs_periodic_model *model, uint32_t fault) {
    const qs_sparse *detectors = &model->shortened.detectors;
    return qs_sparse_weight(detectors, fault)
               ? detectors->column[detectors->start[fault]] / model->detectors_a_layer
               : 0;
}

/* How many of the whole model's faults a fault of the shortened one stands for. */
static inline uint64_t qs_copies_of_fault(const qs_periodic_model *model, uint32_t fault) {
    return 1 + (qs_layer_of_fault(model, fault) == model->period.repeated) * model->period.left_out;
}

/* By how many passes an error of the whole model lies above its like in the shortened one. */
static inline uint64_t qs_passes_above(qs_period period, uint64_t error) {
    return period.left_out && error >= period.end
               ? qs_min(period.left_out, 1 + (error - period.end) / period.errors)
               : 0;
}

/* Flips the detectors and observables of the stored model's error, as it is some passes higher. */
static inline void qs_add_moved_error(const qs_stored_model *stored, uint32_t error, qs_index shift,
                                      uint8_t *detectors, uint8_t *observables) {
    uint32_t fault = stored->fault_of_error ? stored->fault_of_error[error] : error;
    QS_EACH_IN_ROW (entry, &stored->detectors, fault)
        qs_bit_flip(detectors, stored->detectors.column[entry] + shift);
    QS_EACH_IN_ROW (entry, &stored->observables, fault)
        qs_bit_flip(observables, stored->observables.column[entry]);
}

/* The same for an error of the whole model. */
static inline void qs_add_error(const qs_periodic_model *model, uint64_t error, uint8_t *detectors,
                                uint8_t *observables) {
    uint64_t passes = qs_passes_above(model->period, error);
    qs_add_moved_error(&model->shortened, (uint32_t)(error - passes * model->period.errors),
                       passes * model->period.shift, detectors, observables);
}

/* The same model, but with 1 - p in place of each chance p above 1/2. */
qseam_status qs_complement_likely_errors(qs_arena *arena, const qs_periodic_model *model,
                                         qs_periodic_model *complemented, qseam_error *error);

/* Whether the whole model is within the limits of a stored one. */
bool qs_can_unroll(const qs_periodic_model *model);

/* The whole model, with the same id. If it is too large, the message says that `purpose` needs it.
 */
qseam_status qs_unroll_model(qs_arena *arena, const qs_periodic_model *model, const char *purpose,
                             const qs_stored_model **whole, qseam_error *error);

/* Whether this is the model's id, or the one that it had when all models were unrolled. */
qseam_status qs_model_has_id(const qs_periodic_model *model, const char *id, bool *has,
                             qseam_error *error);

#endif
