#include "base/warnings.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void qs_warn(qs_warnings *warnings, const char *format, ...) {
    qseam_error raw, line;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(raw.message, sizeof raw.message, format, arguments);
    va_end(arguments);
    qs_error_set(&line, "%s", raw.message);
    for (size_t i = 0; i < warnings->count; i++)
        if (strcmp(warnings->lines[i].message, line.message) == 0)
            return;
    if (QS_RESERVE(warnings->arena, warnings->lines, warnings->capacity, warnings->count + 1))
        warnings->lines[warnings->count++] = line;
}
