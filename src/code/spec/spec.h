/* A SPEC names a scaffold, as in "gross" or "toric:5". */
#ifndef QS_CODE_SPEC_SPEC_H
#define QS_CODE_SPEC_SPEC_H

#include "code/scaffold.h"

/* Lines for --help that explain every form. */
extern const char qs_spec_help[];

/* Whether the text starts with the name of a family. */
bool qs_is_spec(const char *text);

/* Reads a file that a SPEC names. */
typedef qseam_status qs_matrix_reader(qs_arena *arena, const char *path, qs_sparse *matrix,
                                      qseam_error *error);

/* Builds the scaffold's checks. */
qseam_status qs_scaffold_from_spec(qs_arena *arena, const char *spec, qs_matrix_reader *read,
                                   qs_scaffold *scaffold, qseam_error *error);

#endif
