/* Noisy cycles repeat a model in layers. Each layer has its own copy of every fault and detector,
 * and a measurement fault joins each detector to its copy in the next layer.
 *
 * A part's measurement faults are numbered after its other faults, in the order of its detectors.
 * Copy t of fault f then has the number f * count + t, and likewise for detectors. */
#ifndef QS_MODEL_LAYERS_H
#define QS_MODEL_LAYERS_H

#include "model/model.h"

typedef struct qs_layers {
    uint32_t count;
    /* More layers follow that are not in view, so the top layer has measurement faults too, with
     * one detector each. Otherwise the top layer is measured perfectly. */
    bool open_top;
} qs_layers;

static inline bool qs_has_measurement_faults(qs_layers layers) {
    return layers.count > 1 || layers.open_top;
}

/* The faults of one layer, with room for measurement faults if there are any. */
static inline size_t qs_faults_a_layer(const qs_model *model, qs_layers layers) {
    return (size_t)model->faults + (qs_has_measurement_faults(layers) ? model->detectors : 0);
}

/* The overall number of a fault of one layer, which may be a measurement fault. */
static inline qs_index qs_overall_fault(const qs_model *model, uint32_t fault) {
    return fault < model->faults ? qs_overall_number(&model->fault_numbers, fault)
                                 : model->all_faults + qs_overall_number(&model->detector_numbers,
                                                                         fault - model->faults);
}

/* A model in layers. */
typedef struct qs_layered_model {
    const qs_model *model;
    qs_layers layers;
    qs_divider by_layers;
} qs_layered_model;

static inline qs_layered_model qs_in_layers(const qs_model *model, qs_layers layers) {
    return (qs_layered_model){model, layers, qs_divider_of(layers.count)};
}

/* A layered fault or detector, as the model's own that it is a copy of, and its layer. */
typedef struct qs_copy {
    uint32_t of, layer;
} qs_copy;

static inline qs_copy qs_copy_at(const qs_layered_model *view, uint32_t number) {
    uint32_t of = qs_divide(number, view->by_layers);
    return (qs_copy){of, number - of * view->layers.count};
}

/* The detectors of one fault: number i is of[i] * scale + offset. */
typedef struct qs_detectors {
    uint32_t count, scale, offset;
    const uint32_t *of;
    uint32_t room[2]; /* `of` may point here, so the struct must not be copied */
} qs_detectors;

static inline void qs_find_detectors(const qs_layered_model *view, uint32_t fault,
                                     qs_detectors *found) {
    qs_copy copy = qs_copy_at(view, fault);
    found->offset = copy.layer;
    if (copy.of < view->model->faults) {
        found->scale = view->layers.count;
        found->count = qs_model_detectors(view->model, copy.of, found->room, &found->of);
        return;
    }
    found->scale = 1;
    found->count = copy.layer + 1 < view->layers.count ? 2 : 1;
    found->room[0] = (copy.of - view->model->faults) * view->layers.count;
    found->room[1] = found->room[0] + 1;
    found->of = found->room;
}

static inline uint32_t qs_detector_of(const qs_detectors *detectors, uint32_t i) {
    return detectors->of[i] * detectors->scale + detectors->offset;
}

/* The overall number of a layered detector, own or ghost. */
static inline qs_index qs_overall_layered_detector(const qs_layered_model *view,
                                                   uint32_t detector) {
    qs_copy copy = qs_copy_at(view, detector);
    return qs_model_overall_detector(view->model, copy.of) * view->layers.count + copy.layer;
}

#endif
