/* A metacheck is a set of checks that sum to zero. No error lights an odd number of them, which
 * lets a decoder that gave up tell whether anything could have been done. */
#ifndef QS_STAGED_OUTER_METACHECKS_H
#define QS_STAGED_OUTER_METACHECKS_H

#include "base/sparse.h"

/* 64 metachecks, with a bit in each check's word. They span all metachecks if they can. Otherwise
 * they are random ones, which an impossible syndrome passes with a chance of 2^-64. */
typedef struct qs_metachecks {
    uint32_t checks;
    uint64_t *words;
} qs_metachecks;

/* Finds none where that would take over about a second. */
qseam_status qs_metachecks_find(qs_arena *arena, const qs_sparse *checks, qs_metachecks *found,
                                qseam_error *error);

/* The metachecks that a syndrome violates. It is linear, so ranks can each take a part. */
uint64_t qs_metachecks_violated(const qs_metachecks *metachecks, const uint8_t *syndrome);

#endif
