/* A SPEC names a scaffold, as in "gross" or "toric:5". */
#ifndef QS_FORMATS_SPEC_H
#define QS_FORMATS_SPEC_H

#include "code/scaffold.h"

/* Lines for --help that explain every form. */
extern const char qs_spec_help[];

/* Whether the text starts with the name of a family. */
bool qs_is_spec(const char *text);

/* Builds the scaffold's checks. */
qseam_status qs_scaffold_from_spec(qs_arena *arena, const char *spec, qs_scaffold *scaffold,
                                   qseam_error *error);

#endif
