/* The second stage: decoding all of a rank's T-regions. */
#ifndef QS_STAGED_REGION_STAGE_H
#define QS_STAGED_REGION_STAGE_H

#include "staged/prepass/prepass.h"

typedef struct qs_region_stage {
    const qs_region_bits *region_bits;
    qs_rows centres;     /* each region's centre in the correction */
    qs_rows confidences; /* absent if every region is equally sure */
    uint8_t *lit;        /* the regions of one shot that have a lit check */
    uint8_t *erased_arms, *erased_centres;
    int8_t *weights; /* one shot's ratios, m a slot */
} qs_region_stage;

qseam_status qs_region_stage_init(qs_arena *arena, const qs_region_bits *region_bits,
                                  const qs_staged_options *options, qs_region_stage *stage,
                                  qseam_error *error);

/* Local. Decodes the arms, which must have all their pushes, and adds to the U parities. */
void qs_region_stage_run(const qs_region_stage *stage, qs_shot_range range);

/* Local. Inverts the regions that the outer stage names, and completes the classes and the
 * corrections. Returns how many regions this rank inverted. */
uint64_t qs_region_stage_finish(const qs_region_stage *stage, const qs_batch *batch,
                                qs_rows inverted);

#endif
