/* Where every reader collects a matrix's ones, within the limits that they all share. */
#ifndef QS_FORMATS_MATRIX_ONES_H
#define QS_FORMATS_MATRIX_ONES_H

#include "base/sparse.h"

#define QS_MAX_ONES (UINT32_C(1) << 25)
/* Zeros take no memory, but compress so well that a small file could take minutes to read. */
#define QS_MAX_CELLS (UINT64_C(1) << 31)

/* Set `entries.arena` and zero the rest. */
typedef struct qs_ones {
    qs_entries entries;
    uint32_t rows, columns;
    unsigned first_index; /* 0 or 1: how the file counts, and so how messages do */
} qs_ones;

qseam_status qs_ones_set_shape(qs_ones *ones, uint64_t rows, uint64_t columns, qseam_error *error);

/* For a format that stores its zeros too. */
qseam_status qs_ones_set_dense_shape(qs_ones *ones, uint64_t rows, uint64_t columns,
                                     qseam_error *error);

/* Fails unless the place, counted from 0, lies within the shape, and the value is 0 or 1. */
qseam_status qs_ones_put(qs_ones *ones, int64_t row, int64_t column, double value,
                         qseam_error *error);

/* Fails if a one was put twice. */
qseam_status qs_ones_finish(qs_arena *arena, qs_ones *ones, qs_sparse *matrix, qseam_error *error);

#endif
