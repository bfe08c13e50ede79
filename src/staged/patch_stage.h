/* The first stage: decoding all of a rank's patches. */
#ifndef QS_STAGED_PATCH_STAGE_H
#define QS_STAGED_PATCH_STAGE_H

#include "staged/prepass/prepass.h"

typedef struct qs_patch_stage qs_patch_stage;

typedef enum qs_patch_set { QS_BORDER_PATCHES, QS_INNER_PATCHES } qs_patch_set;

qseam_status qs_patch_stage_new(qs_arena *arena, const qs_region_bits *region_bits,
                                const qs_staged_options *options, qs_patch_stage **stage,
                                qseam_error *error);

/* Local. Adds the patches' answers to the region bits, and to the batch's corrections. */
qseam_status qs_patch_stage_run(qs_patch_stage *stage, qs_patch_set set, qs_shot_range range,
                                qseam_error *error);

#endif
