/* Choosing among names. A list of names follows the order of its enum, and ends with NULL. */
#ifndef QS_BASE_CHOICE_H
#define QS_BASE_CHOICE_H

#include "base/error.h"

/* Finds the name's position. NULL gives the first. `what` names the choice in a message. */
qseam_status qs_choose(const char *what, const char *const *names, const char *name,
                       unsigned *position, qseam_error *error);

#endif
