/* Random classical codes whose hypergraph products are quantum expander codes. */
#ifndef QS_CODE_BIREGULAR_H
#define QS_CODE_BIREGULAR_H

#include "base/random.h"
#include "base/sparse.h"

/* The most bits or checks. A product of anything larger passes the limit on scaffolds. */
enum { QS_BIREGULAR_LIMIT = 500 };

/* A check matrix with these weights, in which no two checks share two bits. */
qseam_status qs_random_biregular(qs_arena *arena, uint32_t bits, uint32_t column_weight,
                                 uint32_t row_weight, qs_random *random, qs_sparse *matrix,
                                 qseam_error *error);

#endif
