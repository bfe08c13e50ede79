/* The short classical codes that a quantum Tanner code puts at each vertex. */
#ifndef QS_CODE_TANNER_LOCAL_CODE_H
#define QS_CODE_TANNER_LOCAL_CODE_H

#include "base/random.h"

enum { QS_MAX_LOCAL_LENGTH = 16 };

/* Position i of a word is its bit i. The basis is the lightest there is, which keeps checks light,
 * and depends on the code alone. Its first word has the code's distance. */
typedef struct qs_local_code {
    uint32_t length, dimension;
    uint32_t basis[QS_MAX_LOCAL_LENGTH];
} qs_local_code;

qs_local_code qs_local_code_span(uint32_t length, const uint32_t *words, uint32_t count);

qs_local_code qs_local_code_dual(const qs_local_code *code);

/* The best of a few draws, by its own distance and its dual's. 0 < dimension < length. */
qs_local_code qs_local_code_random(uint32_t length, uint32_t dimension, qs_random *random);

#endif
