/* Finds which of many consecutive ranges holds a number, in a step or two unless the ranges there
 * are far shorter than most. */
#ifndef QS_BASE_LOCATOR_H
#define QS_BASE_LOCATOR_H

#include "base/arena.h"
#include "base/integers.h"

typedef struct qs_locator {
    const qs_index *start; /* of each range, from 0, and then the end of the last */
    uint32_t *range_at;    /* for each multiple of 2^shift */
    unsigned shift;
} qs_locator;

/* Ranges may be empty. `start` must outlive the locator. */
qseam_status qs_locator_init(qs_arena *arena, const qs_index *start, uint32_t ranges,
                             qs_locator *locator, qseam_error *error);

/* The number must lie before the end of the last range. */
static inline uint32_t qs_locate(const qs_locator *locator, qs_index number) {
    const uint32_t *bounds = &locator->range_at[number >> locator->shift];
    uint32_t range = bounds[0];
    for (uint32_t left = bounds[1] - range + 1; left > 1; left -= left / 2)
        range += locator->start[range + left / 2] <= number ? left / 2 : 0;
    return range;
}

#endif
