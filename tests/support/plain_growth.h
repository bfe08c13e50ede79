/* The plain twin of global/growth.h. It stores the whole matrix of rows against faults, a bit for
 * each entry, and takes every step by looking at all of it. */
#ifndef QS_TESTS_SUPPORT_PLAIN_GROWTH_H
#define QS_TESTS_SUPPORT_PLAIN_GROWTH_H

#include "global/growth.h"

/* `faults` has a row of detectors for each fault. `lit` and `chosen` are bit rows, and `chosen`
 * starts as zero. */
qs_verdict grow_plainly(const qs_sparse *faults, const int8_t *ratios, const uint8_t *lit,
                        uint8_t *chosen);

#endif
