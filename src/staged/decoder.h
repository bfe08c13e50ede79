/* The stages in order, over one rank's subdomain of one sector. */
#ifndef QS_STAGED_DECODER_H
#define QS_STAGED_DECODER_H

#include "staged/patch_stage.h"
#include "staged/region_stage.h"

typedef enum qs_stage {
    QS_STAGE_PREPASS,
    QS_STAGE_PATCHES,
    QS_STAGE_EXCHANGE, /* includes waiting for slower ranks */
    QS_STAGE_REGIONS,
    QS_STAGE_OUTER,
    QS_STAGES
} qs_stage;

typedef struct qs_staged_decoder {
    qs_staged_options options;
    qs_region_bits region_bits;
    qs_prepass *prepass; /* NULL if there is no pre-pass */
    qs_patch_stage *patches;
    qs_region_stage regions;
    qs_outer outer;
    qs_rows inverted; /* the outer stage's answer */

    /* This rank's totals so far. */
    double seconds[QS_STAGES];
    uint64_t inverted_regions;
} qs_staged_decoder;

/* Local. The decoder must stay where it is. */
qseam_status qs_staged_init(qs_arena *arena, const qs_subdomain *subdomain,
                            const qs_staged_options *options, qs_staged_decoder *decoder,
                            qseam_error *error);

/* Collective. The batch has erasures and corrections exactly if the options said so. */
qseam_status qs_staged_decode(qs_staged_decoder *decoder, const qs_batch *batch,
                              qseam_error *error);

#endif
