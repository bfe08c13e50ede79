/* Checking a decoder's corrections against the syndromes and predictions that they belong to. */
#ifndef QS_DECODING_VERIFIER_H
#define QS_DECODING_VERIFIER_H

#include "decoding/decoder.h"
#include "model/meter.h"

typedef struct qs_verifier {
    const qs_decoder *decoder;
    qs_pauli pauli;
    qs_meter meter;
    qs_rows syndromes, observables; /* of the corrections */
    uint8_t
        *whole; /* a row of detectors, in place of the meter if the subject is a periodic model */
} qs_verifier;

/* Local. The decoder's batches must have corrections. */
qseam_status qs_verifier_init(qs_arena *arena, const qs_decoder *decoder, qs_pauli pauli,
                              qs_verifier *verifier, qseam_error *error);

/* Collective. Fails unless the correction of each solved shot of the last batch has its syndrome,
 * and flips the predicted observables. `first_shot` is for the message. */
qseam_status qs_verify(const qs_verifier *verifier, uint64_t first_shot, qseam_error *error);

#endif
