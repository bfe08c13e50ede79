/* Writing a file so that a failed run leaves an earlier one as it was: the work goes to
 * "PATH.partial", which takes the file's name once it is whole. */
#ifndef QS_STORE_OUTPUT_H
#define QS_STORE_OUTPUT_H

#include "base/arena.h"

#include <stdio.h>

typedef struct qs_output {
    const char *path, *partial;
    bool keep; /* freeing the arena removes the partial file unless this is set */
    FILE *stream;
    const char *lock_path; /* set while `lock` is held */
    int lock;
} qs_output;

/* Fails if writing `path` would touch the file `input`, which may be NULL. */
qseam_status qs_output_spares(const char *path, const char *input, qseam_error *error);

/* Names the files, for a rank that helps to write them. It creates and removes nothing. */
qseam_status qs_output_join(qs_arena *arena, const char *path, qs_output **output,
                            qseam_error *error);

/* Also locks them for this run. It fails if another run holds the lock, on a file system that has
 * locks. */
qseam_status qs_output_new(qs_arena *arena, const char *path, qs_output **output,
                           qseam_error *error);

/* Also opens `stream`. The path "-" is standard output; it, a pipe or a device is written to
 * directly. */
qseam_status qs_output_open(qs_arena *arena, const char *path, qs_output **output,
                            qseam_error *error);

/* Empties the partial file, and fails unless it could grow to this size. */
qseam_status qs_output_try_space(const qs_output *output, double bytes, qseam_error *error);

/* Claims disk blocks for the whole of the partial file, where the file system can. */
qseam_status qs_output_reserve(const qs_output *output, qseam_error *error);

/* Waits until the disk holds what this machine has written to the partial file. */
qseam_status qs_output_sync(const qs_output *output, qseam_error *error);

/* Reports an errno from writing `path`. */
qseam_status qs_output_failure(const char *path, int cause, qseam_error *error);

/* Flushes any stream, reports any write to it that failed, and gives the file its name. */
qseam_status qs_output_commit(qs_output *output, qseam_error *error);

#endif
