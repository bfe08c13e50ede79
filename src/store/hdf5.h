/* HDF5 files, their attributes and their small arrays. An arena closes what these open. */
#ifndef QS_STORE_HDF5_H
#define QS_STORE_HDF5_H

#include "base/team.h"
#include "store/output.h"

#include <hdf5.h>

/* Of every file that qseam writes. It reads this and all earlier ones. */
/* A file has the earliest version whose readers understand it. Only the file of a code whose
 * geometry is not `subdivided` needs the second. */
enum { QS_FORMAT_VERSION = 1, QS_GEOMETRY_VERSION = 2 };

typedef struct qs_h5 {
    hid_t id;
    const char *path; /* for messages */
} qs_h5;

/* Returns the identifier, which the arena will close, or a negative one on any failure. */
hid_t qs_h5_keep(qs_arena *arena, hid_t id);

/* Local. Read-only. */
qseam_status qs_h5_open(qs_arena *arena, const char *path, qs_h5 *file, qseam_error *error);

/* The same for a source of one of the parent's virtual datasets. If HDF5 fails to open a source, it
 * silently reads zeros. So this opens the file just as HDF5 will, and while it stays open that
 * cannot happen. */
qseam_status qs_h5_open_source(qs_arena *arena, const qs_h5 *parent, const char *path, qs_h5 *file,
                               qseam_error *error);

/* Collective, and so is freeing the arena. Ranks then read and write independently. A writer must
 * leave the file's structure alone, so that a kill at any moment cannot break it. */
qseam_status qs_h5_open_together(qs_arena *arena, qs_team *team, const char *path, bool writable,
                                 qs_h5 *file, qseam_error *error);

/* Local. Creates the output's partial file, with the attributes that all of qseam's have. HDF5 does
 * not recover from a write that fails, so it first tries whether the datasets will fit. */
qseam_status qs_h5_create(qs_arena *arena, const qs_output *output, double data_bytes,
                          const char *format, const char *code_id, qs_h5 *file, qseam_error *error);

/* Local. Call it last on a created file, as closing reports nothing. */
qseam_status qs_h5_flush(const qs_h5 *file, qseam_error *error);

/* Gives a new file a later version than the first. */
qseam_status qs_h5_raise_version(const qs_h5 *file, int64_t version, qseam_error *error);

/* Fails if the file says that it has another format or a later version. It need not say either. */
qseam_status qs_h5_expect(const qs_h5 *file, const char *format, qseam_error *error);

/* Turns the result of an HDF5 call into a status. Both add HDF5's own reason to the message. */
qseam_status qs_h5_read_status(int64_t result, const qs_h5 *file, const char *object,
                               qseam_error *error);
qseam_status qs_h5_write_status(int64_t result, const qs_h5 *file, qseam_error *error);

/* Whether there is a link at the path. A damaged file counts as having one, so that the attempt to
 * read it reports the damage. */
bool qs_h5_has(const qs_h5 *file, const char *path);

/* Attributes of the root. One that is absent leaves *value as it was. */
qseam_status qs_h5_get_text(qs_arena *arena, const qs_h5 *file, const char *name,
                            const char **value, qseam_error *error);
qseam_status qs_h5_get_number(const qs_h5 *file, const char *name, hid_t type, void *value,
                              qseam_error *error);

qseam_status qs_h5_set_text(const qs_h5 *file, const char *name, const char *value,
                            qseam_error *error);
qseam_status qs_h5_set_number(const qs_h5 *file, const char *name, hid_t type, const void *value,
                              qseam_error *error);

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

/* A few words for a message. */
typedef struct qs_h5_words {
    char text[400];
} qs_h5_words;

/* Such as "(200, 81)". */
qs_h5_words qs_h5_shape_words(const qs_h5_dataset *dataset);

/* Such as "it holds /a, /b/c", for the file's first few datasets. */
qs_h5_words qs_h5_content_words(const qs_h5 *file);

#endif
