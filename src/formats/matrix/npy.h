/* numpy's NPY arrays, streamed. The header is parsed as data, and nothing is ever unpickled. */
#ifndef QS_FORMATS_MATRIX_NPY_H
#define QS_FORMATS_MATRIX_NPY_H

#include "base/sparse.h"
#include "formats/input.h"

#define QS_NPY_MAGIC "\x93NUMPY"

enum { QS_NPY_DIMENSIONS = 3 };

typedef struct qs_npy {
    qs_input *input;
    char kind; /* numpy's letter: b, i, u or f, or S or U for a string */
    unsigned item_size;
    bool big_endian, fortran_order;
    unsigned dimensions;
    uint64_t shape[QS_NPY_DIMENSIONS]; /* 1 beyond the dimensions */
    uint64_t count, consumed;
} qs_npy;

qseam_status qs_npy_open(qs_input *input, qs_npy *array, qseam_error *error);

typedef struct qs_npy_item {
    uint64_t at[QS_NPY_DIMENSIONS];
    double value;
} qs_npy_item;

/* Finds the next item that is not zero. After the last, the value is zero. */
qseam_status qs_npy_next(qs_npy *array, qs_npy_item *item, qseam_error *error);

/* Reads an array that is one short string of ASCII. */
qseam_status qs_npy_word(qs_npy *array, char *word, size_t size, qseam_error *error);

/* Reads a whole file as a matrix. A vector is one row, and an empty one has no rows. */
qseam_status qs_parse_npy(qs_arena *arena, qs_input *input, qs_sparse *matrix, qseam_error *error);

#endif
