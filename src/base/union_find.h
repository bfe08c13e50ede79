/* Disjoint sets of numbers, as an array of parents in which a root is its own parent. */
#ifndef QS_BASE_UNION_FIND_H
#define QS_BASE_UNION_FIND_H

#include <stdint.h>

/* Halves the path as it goes. */
static inline uint32_t qs_root_of(uint32_t *parents, uint32_t at) {
    while (parents[at] != at)
        at = parents[at] = parents[parents[at]];
    return at;
}

#endif
