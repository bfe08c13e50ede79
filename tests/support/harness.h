/* The whole pipeline on one rank, beside the plain flat matrices that check it. */
#ifndef QS_TESTS_SUPPORT_HARNESS_H
#define QS_TESTS_SUPPORT_HARNESS_H

#include "staged/decoder.h"
#include "tests/support/testing.h"

typedef struct harness {
    const qs_code *code;
    qs_sector sector;
    qs_ownership owners;
    qs_team team;
    qs_subdomain subdomain;
    qs_staged_decoder decoder;

    /* One shot. Fill in `error`, and `batch.erasures` if the options have them. */
    uint8_t *error;
    qs_batch batch;
    uint8_t *syndrome, *logicals; /* work space */
} harness;

/* Corrections are always on. */
harness *harness_new(qs_arena *arena, const qs_code *code, qs_pauli pauli,
                     qs_staged_options options);

/* The syndrome and logical flips of a row over the qubits, one qubit at a time. */
void flat_measure(const qs_sector *sector, const uint8_t *flips, uint8_t *syndrome,
                  uint8_t *logicals);

/* Decodes `error`. Asserts that a solved shot's correction has the syndrome and the predicted
 * logicals. Returns whether the shot was solved with the error's logicals. */
bool harness_corrects(harness *h);

#endif
