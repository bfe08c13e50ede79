/* Noise on a code's qubits and measurements, as the text of a Stim detector error model.
 * docs/circuits.md states its numbering. */
#ifndef QS_FORMATS_EXPORT_ERROR_MODEL_H
#define QS_FORMATS_EXPORT_ERROR_MODEL_H

#include "noise/noise.h"

#include <stdio.h>

typedef struct qs_layered_noise {
    qs_channel channel;
    double p;        /* on each qubit before each layer; at most 3/4 if depolarizing */
    uint64_t cycles; /* noisy layers, which one perfect layer follows */
    double q;        /* of a wrong outcome in a noisy layer */
} qs_layered_noise;

/* Local, and in memory that does not grow with L. Prints nothing if it fails. It stops early after
 * a failed write, and leaves it to the caller to check the stream for errors. */
qseam_status qs_print_error_model(const qs_code *code, qs_layered_noise noise, FILE *stream,
                                  qseam_error *error);

#endif
