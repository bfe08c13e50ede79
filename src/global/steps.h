/* The first half of a step of growth: the odd rows of the least class shorten their cuts. */
#ifndef QS_GLOBAL_STEPS_H
#define QS_GLOBAL_STEPS_H

#include "global/rows.h"

/* After a step that changed nothing, the same rows grow again, so several steps can be taken as
 * one. This count says that none will ever make a fault tight. Every other is below 64. */
enum { QS_NEVER_TIGHT = UINT8_MAX };

/* Takes `growth->steps` steps of this length, lists the faults that become tight, and sets `steps`
 * to how many the next call may take. */
void qs_shorten_cuts(qs_growth *growth, int32_t step);

static inline unsigned qs_least_class(uint64_t classes) {
    return qs_lowest_bit(classes | UINT64_C(1) << QS_NO_CLASS);
}

#endif
