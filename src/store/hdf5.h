/* HDF5 files and their attributes. An arena closes what these open. */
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

/* A few words for a message. */
typedef struct qs_h5_words {
    char text[400];
} qs_h5_words;

/* Such as "it holds /a, /b/c", for the file's first few datasets. */
qs_h5_words qs_h5_content_words(const qs_h5 *file);

#endif
