#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

void qs_error_set(qseam_error *error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    /* Names from files and users must not break the message's one line. */
    for (char *at = error->message; *at; at++)
        if ((unsigned char)*at < ' ')
            *at = '?';
}

qseam_status qs_error_at(qseam_status status, const char *place, qseam_error *error) {
    if (status != QSEAM_OK) {
        qseam_error cause = *error;
        qs_error_set(error, "%s: %s", place, cause.message);
    }
    return status;
}
