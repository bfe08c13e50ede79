/* A memory experiment on a code, as the text of a Stim circuit. docs/circuits.md states its gates,
 * its noise and its numbering. */
#ifndef QS_MODEL_CIRCUIT_TEXT_H
#define QS_MODEL_CIRCUIT_TEXT_H

#include "model/circuit/circuit.h"

#include <stdio.h>

/* Local. Prints nothing if it fails. It stops early after a failed write, and leaves it to the
 * caller to check the stream for errors. */
qseam_status qs_print_circuit(const qs_code *code, const qs_memory_experiment *experiment,
                              uint64_t cycles, FILE *stream, qseam_error *error);

#endif
