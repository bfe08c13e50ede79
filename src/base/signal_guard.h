/* Calling a library that installs signal handlers of its own, as METIS and Cbc do. */
#ifndef QS_BASE_SIGNAL_GUARD_H
#define QS_BASE_SIGNAL_GUARD_H

#include "base/error.h"

/* Runs call(context) and waits for it. The program's handlers stay as they were, and still receive
 * each signal that is sent meanwhile, at the latest on return. `call` must not start threads, and
 * `library` names it if it crashes. */
qseam_status qs_call_keeping_handlers(const char *library, void (*call)(void *context),
                                      void *context, qseam_error *error);

#endif
