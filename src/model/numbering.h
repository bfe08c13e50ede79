/* A part numbers its own faults, and its own detectors, from 0 in the order of their overall
 * numbers. So comparing two local numbers gives the same answer as comparing the overall ones. */
#ifndef QS_MODEL_NUMBERING_H
#define QS_MODEL_NUMBERING_H

#include "base/arena.h"
#include "base/integers.h"

/* Zero-initialise to get an empty numbering. */
typedef struct qs_numbering {
    struct qs_number_range {
        qs_index overall, local, count;
    } * ranges;
    size_t range_count, capacity;
    qs_index count; /* of local numbers */
} qs_numbering;

/* Gives the next local numbers to `count` overall ones, which follow all earlier ones. Check the
 * arena afterwards. */
void qs_numbering_append(qs_arena *arena, qs_numbering *numbering, qs_index overall,
                         qs_index count);

qs_index qs_overall_number(const qs_numbering *numbering, uint32_t local);

/* QS_NONE if the number is another part's. */
uint32_t qs_local_number(const qs_numbering *numbering, qs_index overall);

#endif
