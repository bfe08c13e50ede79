/* A metacheck is a set of checks that sum to zero. No error lights an odd number of them. So a
 * decoder that gave up can tell whether the syndrome was impossible, or only too hard. */
#ifndef QS_STAGED_OUTER_METACHECKS_H
#define QS_STAGED_OUTER_METACHECKS_H

#include "base/sparse.h"

/* Bit i of a check's word says whether it is in metacheck i. If at most 64 metachecks are
 * independent, these are a basis. Otherwise they are 64 random ones, which an impossible syndrome
 * passes with a chance of 2^-64. */
typedef struct qs_metachecks {
    uint32_t checks;
    uint64_t *words;
} qs_metachecks;

/* If the search would take more than about a second, it finds none, and every syndrome passes. */
qseam_status qs_metachecks_find(qs_arena *arena, const qs_sparse *checks, qs_metachecks *found,
                                qseam_error *error);

/* The metachecks that a syndrome violates. It is linear, so ranks can each take a part. */
uint64_t qs_metachecks_violated(const qs_metachecks *metachecks, const uint8_t *syndrome);

#endif
