/* Takes a range of shots through the pre-pass of `belief`, and hands the stages what it found. */
#ifndef QS_STAGED_PREPASS_PREPASS_H
#define QS_STAGED_PREPASS_PREPASS_H

#include "staged/options.h"
#include "staged/prepass/propagation.h"
#include "staged/region_bits.h"

typedef struct qs_prepass {
    const qs_region_bits *region_bits;
    qs_propagation propagation;
    qs_runs checks;    /* from the syndrome slice to the propagation's cells */
    qs_rows residuals; /* for each lane, the syndrome slice once the guess is applied */
    qs_rows guesses;   /* likewise the patches' qubits that are likelier flipped than not */
} qs_prepass;

/* Consecutive shots of a batch that pass through stages S and T together. The pre-pass works on
 * several shots at once, one in each lane of its vectors: shot first + i is in lane i. */
typedef struct qs_shot_range {
    const qs_batch *batch;
    size_t first, count;
    const qs_prepass *prepass; /* may be NULL */
} qs_shot_range;

/* Local. */
qseam_status qs_prepass_new(qs_arena *arena, const qs_region_bits *region_bits,
                            const qs_staged_options *options, qs_prepass **prepass,
                            qseam_error *error);

/* Collective. Finds every qubit's ratio. */
void qs_prepass_run(qs_prepass *prepass, qs_shot_range range);

/* Local. The guess flips each qubit of a patch whose ratio is negative. This applies it to the
 * residuals, the region bits and any corrections. T-regions need no guess, as they weigh their
 * solutions with signed ratios. */
void qs_prepass_guess(const qs_prepass *prepass, qs_shot_range range);

/* The syndrome that a shot's patches have to correct. */
static inline const uint8_t *qs_range_syndrome(qs_shot_range range, size_t shot) {
    return range.prepass ? qs_row(range.prepass->residuals, shot - range.first)
                         : qs_row(range.batch->syndromes, shot);
}

/* Copies one shot's ratios of a block. */
static inline void qs_range_ratios(qs_shot_range range, size_t shot, qs_qubit_block kind,
                                   uint32_t number, size_t count, int8_t *restrict ratios) {
    const qs_propagation *propagation = &range.prepass->propagation;
    const int8_t *from = qs_propagation_ratios(propagation, kind, number) + (shot - range.first);
    size_t lanes = propagation->net.lanes;
    if (lanes == 1) {
        memcpy(ratios, from, count);
        return;
    }
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++)
        ratios[i] = from[i * lanes];
}

#endif
