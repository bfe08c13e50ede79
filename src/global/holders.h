/* The holders of a detector are the parts that own it or one of its faults. Whatever happens to the
 * detector concerns them, and no other part. */
#ifndef QS_GLOBAL_HOLDERS_H
#define QS_GLOBAL_HOLDERS_H

#include "base/team.h"
#include "model/model.h"

/* Some parts, in ascending order. */
typedef struct qs_part_set {
    const uint32_t *parts;
    uint32_t count;
} qs_part_set;

/* For one part: an entry for each holder of each detector that it shares, sorted by detector. */
typedef struct qs_holders {
    size_t count;
    uint32_t *detectors, *parts;
} qs_holders;

/* Collective. The team's ranks are the model's parts. */
qseam_status qs_find_holders(qs_arena *arena, const qs_model *model, qs_team *team,
                             qs_holders *holders, qseam_error *error);

/* Local. The detector is given without its layer. The set is empty if only this part holds it. */
qs_part_set qs_holders_of(const qs_holders *holders, uint32_t detector);

#endif
