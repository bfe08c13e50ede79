/* Doubts about an input that do not stop the work. */
#ifndef QS_BASE_WARNINGS_H
#define QS_BASE_WARNINGS_H

#include "base/arena.h"

/* What a warning starts with when it is passed on as a notice. */
#define QS_WARNING_PREFIX "warning: "

typedef struct qs_warnings {
    qs_arena *arena;
    size_t count, capacity;
    qseam_error *lines;
} qs_warnings;

/* Adds a line, unless it is there already. Check the arena afterwards. */
void qs_warn(qs_warnings *warnings, const char *format, ...) QS_PRINTF(2);

#endif
