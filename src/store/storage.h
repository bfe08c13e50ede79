/* Finding out whether a dataset's values exist. HDF5 reads those that do not as zeros, and reports
 * nothing. All of these are local. */
#ifndef QS_STORE_STORAGE_H
#define QS_STORE_STORAGE_H

#include "store/hdf5.h"

#include <limits.h>

typedef struct qs_range {
    uint64_t first, count;
} qs_range;

/* Where a dataset's values are kept, and which are kept nowhere. */
typedef struct qs_storage {
    /* Rows, along the first axis, of which some part was never written. They ascend. */
    qs_range *unwritten;
    size_t unwritten_count, unwritten_capacity;
    /* The files that a virtual dataset, external storage or an external link leads to. */
    const char **files;
    size_t file_count, file_capacity;
} qs_storage;

/* Fills a zeroed `storage`, and fails if another file lacks values that it should hold. `depth`
 * counts the virtual datasets that led here. The arena keeps a virtual dataset's sources open. */
qseam_status qs_storage_find(qs_arena *arena, const qs_h5 *file, const char *path, hid_t dataset,
                             unsigned depth, qs_storage *storage, qseam_error *error);

/* The rest is shared by storage.c and virtual.c. Check the arena after adding. */
void qs_storage_add_unwritten(qs_arena *arena, qs_storage *storage, uint64_t first, uint64_t end);
void qs_storage_add_file(qs_arena *arena, qs_storage *storage, const char *path);

typedef struct qs_path {
    char text[PATH_MAX];
} qs_path;

/* Of the file that holds an object. */
qs_path qs_path_of(hid_t object);

/* The name within a folder. As in HDF5's environment variables, a folder may start with
 * "${ORIGIN}" for the one that holds the file `origin`. An absolute name stays as it is. */
qs_path qs_path_within(const char *folder, const char *origin, const char *name);

/* qs_storage_find for a virtual dataset. `layout` is its creation properties. */
qseam_status qs_virtual_find(qs_arena *arena, const qs_h5 *file, const char *path, hid_t dataset,
                             hid_t layout, hid_t space, unsigned depth, qs_storage *storage,
                             qseam_error *error);

#endif
