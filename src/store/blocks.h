/* Moving parts of a dataset of rows between its file and memory. All of these are local. */
#ifndef QS_STORE_BLOCKS_H
#define QS_STORE_BLOCKS_H

#include "store/datasets.h"

/* A dataset seen as [shot, layer, column]. It may lack any of those axes. */
typedef struct qs_dataset_view {
    const qs_h5 *file;
    const char *path;
    const qs_h5_dataset *data;
    bool has_shots, has_layers, has_columns;
} qs_dataset_view;

/* Some layers of some shots. Memory holds a shot's rows together. */
typedef struct qs_row_set {
    qs_range shots, layers;
} qs_row_set;

static inline size_t qs_row_count(qs_row_set rows) {
    return rows.shots.count * rows.layers.count;
}

/* Such as "shot 3" or "shot 3, layer 7", for the row at this position in the set. */
qs_h5_words qs_row_words(const qs_dataset_view *view, qs_row_set rows, size_t row);

/* Rows of `stride` values in memory, of which the columns start at `offset`. */
typedef struct qs_buffer {
    void *data;
    hid_t type;
    size_t offset, stride;
} qs_buffer;

/* One HDF5 call. */
qseam_status qs_block_move(const qs_dataset_view *view, qs_row_set rows, qs_range columns,
                           qs_buffer buffer, bool writing, qseam_error *error);

/* Neighbouring values of one row, all from one of the ranges that were asked for. */
typedef struct qs_read_values {
    const void *values; /* followed by at least 8 readable bytes */
    size_t row, range;  /* positions in the set of rows, and in the list of ranges */
    qs_range columns;   /* it starts a multiple of 8 columns into its range */
} qs_read_values;

typedef struct qs_column_reading {
    const qs_range *ranges; /* of columns */
    size_t range_count;
    hid_t type; /* of the values that `take` gets */
    qseam_status (*take)(void *context, const qs_read_values *read, qseam_error *error);
    void *context;
} qs_column_reading;

/* Hands each range of each row to `take`, in bounded memory. Ascending ranges that lie close are
 * read in one call, since a call costs far more than the bytes between them. */
qseam_status qs_block_gather(const qs_dataset_view *view, qs_row_set rows,
                             const qs_column_reading *gathering, qseam_error *error);

#endif
