#ifndef QS_MODEL_OUTCOME_H
#define QS_MODEL_OUTCOME_H

/* How the decoding of a shot ended. These values are stored in result files. */
typedef enum qs_outcome {
    QS_SOLVED = 0,
    QS_GAVE_UP = 1,
    QS_IMPOSSIBLE = 2, /* no error has this syndrome */
    QS_NOT_DECODED = 255
} qs_outcome;

#endif
