/* How qseam reports failure. */
#ifndef QSEAM_STATUS_H
#define QSEAM_STATUS_H

/* The values are also the program's exit statuses. */
typedef enum qseam_status {
    QSEAM_OK = 0,
    QSEAM_FAILED = 1,   /* the machine let us down: memory, disk, a library */
    QSEAM_BAD_INPUT = 2 /* the caller can mend it: an option, a file, a matrix */
} qseam_status;

/* The reason for a status other than QSEAM_OK, as one line without a newline. */
typedef struct qseam_error {
    char message[1024];
} qseam_error;

#endif
