/* Making and opening HDF5 datasets. An arena closes them. All of these are local. */
#ifndef QS_STORE_DATASETS_H
#define QS_STORE_DATASETS_H

#include "base/warnings.h"
#include "store/storage.h"

/* Makes a contiguous dataset, and any groups above it. Its space is allocated at once, and set
 * only if `fill` is not NULL. */
qseam_status qs_h5_new_array(qs_arena *arena, const qs_h5 *file, const char *path, hid_t type,
                             int dimensions, const hsize_t *shape, const void *fill, hid_t *dataset,
                             qseam_error *error);

/* The same for two dimensions, or with `columns` of QS_H5_VECTOR for one. */
#define QS_H5_VECTOR UINT64_MAX
qseam_status qs_h5_new_dataset(qs_arena *arena, const qs_h5 *file, const char *path, hid_t type,
                               uint64_t rows, uint64_t columns, const void *fill, hid_t *dataset,
                               qseam_error *error);

enum { QS_H5_MAX_DIMENSIONS = 3 };

typedef struct qs_h5_dataset {
    hid_t id, type;
    int dimensions;
    hsize_t shape[QS_H5_MAX_DIMENSIONS]; /* 1 for a dimension that it lacks */
    bool is_integer, is_bool;
    qs_storage storage;
} qs_h5_dataset;

/* Opens an array of numbers, with up to `most_dimensions`. It refuses one whose values are in other
 * files that are missing or too short, since HDF5 would give zeros for those. */
qseam_status qs_h5_open_array(qs_arena *arena, const qs_h5 *file, const char *path,
                              int most_dimensions, qs_h5_dataset *dataset, qseam_error *error);

/* The same for one or two dimensions. */
qseam_status qs_h5_open_dataset(qs_arena *arena, const qs_h5 *file, const char *path,
                                qs_h5_dataset *dataset, qseam_error *error);

/* Such as "(200, 81)". */
qs_h5_words qs_h5_shape_words(const qs_h5_dataset *dataset);

/* Says which shots of a dataset were never written, if any. That is no error, since a writer may
 * skip zeros on purpose. `by_shot` is false if the first axis counts something else. */
void qs_warn_unwritten(qs_warnings *warnings, const qs_h5 *file, const char *path,
                       const qs_h5_dataset *dataset, bool by_shot);

#endif
