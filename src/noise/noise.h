/* Independent noise on every qubit, sampled by skipping from one hit to the next.
 *
 * The qubits are cut into fixed blocks, each with a random stream of its own. So any rank can
 * sample any range, and a hit depends on the seed, the shot and the qubit alone. */
#ifndef QS_NOISE_NOISE_H
#define QS_NOISE_NOISE_H

#include "base/random.h"
#include "code/sector.h"

typedef enum qs_channel { QS_NOISE_X, QS_NOISE_Z, QS_NOISE_XZ, QS_NOISE_DEPOLARIZING } qs_channel;

/* In the order of qs_channel, then NULL. */
extern const char *const qs_channel_names[];

typedef struct qs_noise {
    qs_channel channel;
    double p;       /* of each listed flip, or of any of X, Y and Z when depolarizing */
    double erasure; /* an erased qubit also gets a uniformly random Pauli */
    uint64_t seed;
} qs_noise;

bool qs_channel_has(qs_channel channel, qs_pauli pauli);

/* The chance that a qubit which is not erased has an error of one given type. */
double qs_channel_flip_rate(qs_channel channel, double p);

/* Walks the hits of one source of noise in one shot. */
typedef struct qs_hits {
    qs_index qubit; /* of the current hit */
    bool flips;     /* whether it holds the error type asked for */

    qs_index block, end;
    double scale; /* 1 / log(1 - rate) */
    qs_random random;
    uint64_t seed, shot;
    qs_purpose purpose;
    qs_pauli pauli;
    bool silent, pending;
} qs_hits;

qs_hits qs_pauli_hits(const qs_noise *noise, qs_pauli pauli, uint64_t shot);
qs_hits qs_erasure_hits(const qs_noise *noise, qs_pauli pauli, uint64_t shot);

/* Aims at the qubits in [from, end). Successive ranges must ascend. */
void qs_hits_seek(qs_hits *hits, qs_index from, qs_index end);

/* Moves to the next hit of the range, if there is one. */
bool qs_hits_next(qs_hits *hits);

#endif
