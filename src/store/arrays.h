/* Index arrays and sparse matrices in HDF5 files, read and written whole. */
#ifndef QS_STORE_ARRAYS_H
#define QS_STORE_ARRAYS_H

#include "base/sparse.h"
#include "store/datasets.h"

/* `columns` may be QS_H5_VECTOR. */
qseam_status qs_indices_write(const qs_h5 *file, const char *path, const uint32_t *values,
                              uint64_t rows, uint64_t columns, qseam_error *error);

/* Fails unless the dataset has this shape, and every value is below `bound`. */
qseam_status qs_indices_read(qs_arena *arena, const qs_h5 *file, const char *path, uint64_t rows,
                             uint64_t columns, uint32_t bound, uint32_t **values,
                             qseam_error *error);

/* A group with `indptr`, `indices` and the attribute `shape`. */
qseam_status qs_sparse_write(const qs_h5 *file, const char *group, const qs_sparse *matrix,
                             qseam_error *error);

/* Refuses more than `limit` rows or columns. */
qseam_status qs_sparse_read(qs_arena *arena, const qs_h5 *file, const char *group, uint32_t limit,
                            qs_sparse *matrix, qseam_error *error);

#endif
