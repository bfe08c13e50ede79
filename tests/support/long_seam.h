/* One patch whose squares all meet at one seam, with erasures and errors along that seam. It goes
 * straight to union-find, so the seam can be thousands of qubits long. */
#ifndef QS_TESTS_SUPPORT_LONG_SEAM_H
#define QS_TESTS_SUPPORT_LONG_SEAM_H

#include "staged/patch/union_find.h"
#include "tests/support/testing.h"

typedef enum seam_pattern {
    /* Every seam qubit is erased, and the erased qubit that joins lines t and t + 1 lies in each
     * square in turn. That makes one cluster of many small fragments. */
    ZIGZAG,
    /* The same with errors beside it, whose clusters grow into the long one, one at a time. */
    ZIGZAG_AND_ERRORS,
    /* Random erasures and errors on the seam and on the three rows of checks nearest to it. */
    RANDOM_STRIP,
    SEAM_PATTERNS
} seam_pattern;

typedef struct long_seam {
    qs_sector sector;
    qs_sieve sieve;
    uint8_t *length[2], *seam_length;
    uint8_t *flips[2];
    qs_patch patch;
    qs_patch_answer answer;
    qs_clusters *clusters;
} long_seam;

/* The seam has m qubits, and m is at least 4. */
long_seam *long_seam_new(qs_arena *arena, uint32_t squares, uint32_t m);

/* Replaces the last shot. Each erased qubit is flipped with probability 1/2. */
void long_seam_sample(long_seam *s, seam_pattern pattern, qs_random *random);

void long_seam_decode(long_seam *s);

/* Whether the correction has the shot's syndrome. It uses the syndrome up. */
bool long_seam_is_corrected(long_seam *s);

#endif
