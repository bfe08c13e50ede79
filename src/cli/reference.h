/* What `qseam --reference FORMAT` prints: all the command tables, for readers and for shells. */
#ifndef QS_CLI_REFERENCE_H
#define QS_CLI_REFERENCE_H

#include "base/error.h"

/* The format is "markdown", "man" or "bash". */
qseam_status qs_print_reference(const char *format, qseam_error *error);

#endif
