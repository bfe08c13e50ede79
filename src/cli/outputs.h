/* What is checked of a command's outputs before it runs. */
#ifndef QS_CLI_OUTPUTS_H
#define QS_CLI_OUTPUTS_H

#include "cli/command.h"

/* Local. Fails if an output would overwrite one of the call's inputs, or without --force a qseam
 * file of another kind. Warns if an output's name promises another format than it will have. */
qseam_status qs_check_outputs(const qs_call *call, qseam_error *error);

/* Whether the path ends with a dot and one of these, in any case. The list ends with NULL. */
bool qs_has_extension(const char *path, const char *const *extensions);

/* Local. Fails if the name of the call's output promises a picture that is not SVG. */
qseam_status qs_require_svg(const qs_call *call, qseam_error *error);

#endif
