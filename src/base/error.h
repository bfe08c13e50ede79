/* Raising and passing on errors. */
#ifndef QS_BASE_ERROR_H
#define QS_BASE_ERROR_H

#include "qseam/status.h"

#define QS_PRINTF(format_at) __attribute__((format(printf, (format_at), (format_at) + 1)))

void qs_error_set(qseam_error *error, const char *format, ...) QS_PRINTF(2);

/* Turns the message into "place: message" unless the status is QSEAM_OK. Returns the status. */
qseam_status qs_error_at(qseam_status status, const char *place, qseam_error *error);

#define QS_BAD_INPUT(error, ...) (qs_error_set(error, __VA_ARGS__), QSEAM_BAD_INPUT)
#define QS_FAILED(error, ...) (qs_error_set(error, __VA_ARGS__), QSEAM_FAILED)

/* Returns early on failure. Arenas own every resource, so there is nothing to clean up. */
#define QS_TRY(call)                                                                               \
    do {                                                                                           \
        qseam_status tried = (call);                                                               \
        if (tried != QSEAM_OK)                                                                     \
            return tried;                                                                          \
    } while (0)

#endif
