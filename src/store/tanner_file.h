/* The group /scaffold/tanner of a code file, which only a quantum Tanner code has. */
#ifndef QS_STORE_TANNER_FILE_H
#define QS_STORE_TANNER_FILE_H

#include "code/scaffold.h"
#include "store/hdf5.h"

/* How many indices the group holds, apart from a few for its local codes. */
size_t qs_tanner_file_indices(const qs_scaffold *scaffold);

qseam_status qs_tanner_file_write(const qs_h5 *file, const qs_scaffold *scaffold,
                                  qseam_error *error);

/* Adds the structure to a valid scaffold, if the file has one and it gives the same checks. */
qseam_status qs_tanner_file_read(qs_arena *arena, const qs_h5 *file, qs_scaffold *scaffold,
                                 qseam_error *error);

#endif
