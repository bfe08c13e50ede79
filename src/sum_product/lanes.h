/* Several shots, and all their layers, side by side.
 *
 * Each fault, detector and slot has a row of bytes, its lanes, and layer t of shot s is in lane
 * s * layers + t. So one vector instruction serves many lanes of one node, or, where lanes are few,
 * many cells along a line. All of these functions are local. */
#ifndef QS_SUM_PRODUCT_LANES_H
#define QS_SUM_PRODUCT_LANES_H

#include "base/list.h"
#include "model/batch.h"
#include "model/layers.h"

/* Kernels work in whole vectors, so this many bytes lie before and after each array. */
enum { QS_VECTOR_SLACK = 64 };

/* The bytes of a vector on most processors. */
enum { QS_COMMON_VECTOR = 32 };

typedef struct qs_lanes {
    uint32_t shots;
    qs_layers layers;
    size_t count; /* at least shots * layers.count; the lanes beyond those are padding */
} qs_lanes;

/* What is known of some shots of one type of error, as the rank's slices. Layer t of shot s is in
 * row s * rows_a_shot + t. Erasures and priors may be absent. */
typedef struct qs_observed {
    qs_rows detectors, erasures;
    size_t rows_a_shot;
    qs_chances priors;
} qs_observed;

/* The same without its first few shots. */
qs_observed qs_observed_from(qs_observed observed, size_t first_shot);

/* A zeroed array of bytes with QS_VECTOR_SLACK on both sides, or NULL. */
int8_t *qs_lanes_new(qs_arena *arena, size_t bytes);

/* `runs` are a model's `fault_bits` or `detector_bits`. Writes `value` to each lane whose bit is
 * set in `rows`, which are laid out as in a qs_observed. */
void qs_mark_lanes(const qs_runs *runs, qs_rows rows, size_t rows_a_shot, qs_lanes lanes,
                   int8_t value, int8_t *marked);

/* Makes the lanes of lit detectors negative, and the others zero. */
void qs_light_lanes(const qs_model *model, const qs_observed *observed, qs_lanes lanes,
                    int8_t *lit);

/* `bits` has a bit for each lane of each fault, or of each detector. For the set bits of the nodes
 * [first, end), adds the node's layered number to its shot's list. */
void qs_list_lanes(qs_arena *arena, const uint64_t *bits, size_t first, size_t end, qs_lanes lanes,
                   qs_list *of_shot);

/* The lane of a layered fault or detector in one shot, counted from the start of all lanes. */
static inline size_t qs_lane_of(const qs_layered_model *view, qs_lanes lanes, uint32_t shot,
                                uint32_t number) {
    qs_copy copy = qs_copy_at(view, number);
    return copy.of * lanes.count + (size_t)shot * lanes.layers.count + copy.layer;
}

#endif
