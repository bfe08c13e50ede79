/* From what a user names to a whole scaffold. */
#ifndef QS_FORMATS_SOURCE_H
#define QS_FORMATS_SOURCE_H

#include "code/scaffold.h"
#include "qseam/qseam.h"

/* The scaffold comes out valid, with logicals. */
qseam_status qs_scaffold_from_source(qs_arena *arena, const qseam_source *source,
                                     qs_scaffold *scaffold, qseam_error *error);

/* The SPEC or the files, as code files and sweeps record them. NULL without memory. */
const char *qs_source_name(qs_arena *arena, const qseam_source *source);

#endif
