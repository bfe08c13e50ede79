/* What every decoder is given, and gives back, for some shots. */
#ifndef QS_MODEL_BATCH_H
#define QS_MODEL_BATCH_H

#include "base/bits.h"
#include "code/sector.h"
#include "model/outcome.h"

/* Each fault's chance, at the position of its bit in the rank's slice. */
typedef struct qs_chances {
    float *data;   /* NULL if there are none */
    size_t stride; /* floats from one shot to the next, or 0 if all shots have the same */
} qs_chances;

/* Is told of each fault that enters or leaves a correction, which shows in which layer it lies. */
struct qs_graph;
typedef struct qs_fault_listener {
    void (*hear)(void *context, const struct qs_graph *graph, qs_index fault);
    void *context;
} qs_fault_listener;

/* The shots of one type of error. Predictions, outcomes, confidence and weights are whole, and come
 * out on every rank. The other rows are slices. Erasures, priors and corrections may be absent. */
typedef struct qs_batch {
    size_t shots;
    /* If n layers are given at once, layer t of shot s is row s * n + t, and holds detectors. */
    qs_rows syndromes, erasures;
    qs_rows predictions, corrections;
    uint8_t *outcomes;
    qs_chances priors;
    float *confidence; /* larger when surer; only the global decoder gives it */
    float *weights; /* the sum of ln((1 - p) / p) over a correction's errors; NULL unless wanted */
    /* If not NULL, a nonzero value makes the global decoder fail soon, unless it splits shots. */
    const volatile int *stop;
    /* NULL, unless the global decoder corrects one shot of a code, on one rank and thread. */
    const qs_fault_listener *listener;
} qs_batch;

static inline void qs_tell_listener(const qs_batch batches[QS_PAULIS], const struct qs_graph *graph,
                                    qs_index fault) {
    const qs_fault_listener *listener =
        batches[batches[QS_X_ERRORS].listener ? QS_X_ERRORS : QS_Z_ERRORS].listener;
    if (listener)
        listener->hear(listener->context, graph, fault);
}

/* A float for each shot, as rows. */
static inline qs_rows qs_float_rows(float *values) {
    return (qs_rows){.data = (uint8_t *)values, .stride = sizeof *values};
}

/* Whether a decoded shot is unsolved, or its prediction is not the truth. */
static inline bool qs_shot_failed(const qs_batch *batch, qs_rows truth, size_t shot) {
    return batch->outcomes[shot] != QS_SOLVED ||
           memcmp(qs_row(batch->predictions, shot), qs_row(truth, shot), truth.stride) != 0;
}

/* Which of the shots' layers are at hand. A shot without noisy cycles has just one. */
typedef struct qs_layer_range {
    uint64_t first;
    size_t count;
    bool is_last; /* the shots end with these */
} qs_layer_range;

static inline qs_layer_range qs_all_layers(size_t count) {
    return (qs_layer_range){0, count, true};
}

#define QS_ANY_LAYERS UINT64_MAX

typedef enum qs_priors_form { QS_NO_PRIORS, QS_COMMON_PRIORS, QS_PRIORS_BY_SHOT } qs_priors_form;

/* What all the batches of one decoder have in common. */
typedef struct qs_batch_form {
    bool types[QS_PAULIS], erasures[QS_PAULIS];
    bool measurements[QS_PAULIS]; /* layers come as raw outcomes, and not as detectors */
    qs_priors_form priors[QS_PAULIS];
    bool corrections, confidence, weights; /* the outputs that are wanted */
    bool layered;                          /* shots come in layers, even if they have just one */
    uint64_t layers; /* of a shot, or QS_ANY_LAYERS if that is not known before the last */
    size_t max_shots, max_layers; /* in one batch */
} qs_batch_form;

#define QS_EACH_TYPE(pauli, form)                                                                  \
    for (qs_pauli pauli = 0; (pauli) < QS_PAULIS; (pauli)++)                                       \
        if ((form)->types[pauli])

static inline qs_pauli qs_first_type(const qs_batch_form *form) {
    return form->types[QS_X_ERRORS] ? QS_X_ERRORS : QS_Z_ERRORS;
}

/* The layers that a batch takes next, when its first `done` layers are finished. */
static inline qs_layer_range qs_next_layers(const qs_batch_form *form, uint64_t done) {
    size_t count = qs_min(form->max_layers, form->layers - done);
    return (qs_layer_range){done, count, done + count == form->layers};
}

/* The same form, with just one of its types of error. */
static inline qs_batch_form qs_form_of_type(const qs_batch_form *form, qs_pauli pauli) {
    qs_batch_form one = *form;
    one.types[!pauli] = one.erasures[!pauli] = one.measurements[!pauli] = false;
    one.priors[!pauli] = QS_NO_PRIORS;
    return one;
}

static inline bool qs_comes_in_layers(const qs_batch_form *form) {
    return form->layered || form->layers > 1;
}

static inline bool qs_has_priors(const qs_batch_form *form) {
    return form->priors[QS_X_ERRORS] || form->priors[QS_Z_ERRORS];
}

static inline unsigned qs_type_count(const qs_batch_form *form) {
    return (unsigned)form->types[QS_X_ERRORS] + form->types[QS_Z_ERRORS];
}

#endif
