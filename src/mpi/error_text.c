#include "mpi/error_text.h"

#ifndef QS_NO_MPI
#include <mpi.h>
#endif
#include <string.h>

static int without_trailing_space(const char *text, size_t length) {
    while (length && strchr(" \n", text[length - 1]))
        length--;
    return (int)length;
}

void qs_mpi_error_line(const char *text, qseam_error *line) {
    const char *end = text + without_trailing_space(text, strlen(text));
    const char *last_break = memrchr(text, '\n', end - text);
    if (!last_break) {
        qs_error_set(line, "%.*s", (int)(end - text), text);
        return;
    }
    const char *stack = strstr(text, ", error stack:"), *after_call = strstr(last_break, ": ");
    const char *cause = after_call && after_call + 2 < end ? after_call + 2 : last_break + 1;
    int class_length =
        without_trailing_space(text, stack ? (size_t)(stack - text) : strcspn(text, "\n"));
    qs_error_set(line, "%.*s: %.*s", class_length, text, (int)(end - cause), cause);
}

#ifndef QS_NO_MPI
qseam_status qs_mpi_status(int result, const char *action, qseam_error *error) {
    if (result == MPI_SUCCESS)
        return QSEAM_OK;
    char text[MPI_MAX_ERROR_STRING] = "";
    int length = 0;
    qseam_error reason;
    MPI_Error_string(result, text, &length);
    qs_mpi_error_line(text, &reason);
    return QS_FAILED(error, "MPI could not %s: %s", action, reason.message);
}
#endif
