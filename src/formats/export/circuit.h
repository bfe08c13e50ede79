/* A memory experiment on a subdivided code, as the text of a Stim circuit. docs/circuits.md states
 * its gates, its noise and its numbering. */
#ifndef QS_FORMATS_EXPORT_CIRCUIT_H
#define QS_FORMATS_EXPORT_CIRCUIT_H

#include "code/sector.h"

#include <stdio.h>

/* Keeps the number of detectors far below the 2^64 that Stim can count. */
enum { QS_MOST_CIRCUIT_CYCLES = 1000000000 };

typedef struct qs_memory_experiment {
    qs_pauli pauli;  /* the type of error that flips the logicals which the circuit keeps */
    uint64_t cycles; /* from 1 to QS_MOST_CIRCUIT_CYCLES */
    double p;        /* of a fault at each operation and wait; at most 3/4 */
} qs_memory_experiment;

/* Local. Prints nothing if it fails. It stops early after a failed write, and leaves it to the
 * caller to check the stream for errors. */
qseam_status qs_print_circuit(const qs_code *code, qs_memory_experiment experiment, FILE *stream,
                              qseam_error *error);

#endif
