/* Files of the format qseam-code. */
#ifndef QS_STORE_CODE_FILE_H
#define QS_STORE_CODE_FILE_H

#include "code/code.h"

#define QS_CODE_FORMAT "qseam-code"

/* Refuses to replace a qseam file of another kind. `origin` says where the scaffold came from. */
qseam_status qs_code_write(const qs_code *code, const char *origin, const char *path,
                           qseam_error *error);

/* The same, but it replaces any file. */
qseam_status qs_code_overwrite(const qs_code *code, const char *origin, const char *path,
                               qseam_error *error);

/* Trusts nothing in the file: it rebuilds the code from the scaffold, and compares the rest. */
qseam_status qs_code_read(qs_arena *arena, const char *path, qs_code *code, const char **origin,
                          qseam_error *error);

#endif
