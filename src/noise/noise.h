/* Independent noise on every qubit, sampled by skipping from one hit to the next.
 *
 * The qubits are cut into fixed blocks, each with a random stream of its own. So any rank can
 * sample any range, and a hit depends on the seed, the shot, the layer and the qubit alone. Wrong
 * outcomes of measurements are drawn in the same way, with checks in place of qubits. */
#ifndef QS_NOISE_NOISE_H
#define QS_NOISE_NOISE_H

#include "base/bits.h"
#include "base/random.h"
#include "model/code_graph.h"
#include "model/subject.h"

typedef enum qs_channel { QS_NOISE_X, QS_NOISE_Z, QS_NOISE_XZ, QS_NOISE_DEPOLARIZING } qs_channel;

/* In the order of qs_channel, then NULL. */
extern const char *const qs_channel_names[];

typedef struct qs_noise {
    qs_channel channel;
    double p;       /* of each listed flip, or of any of X, Y and Z when depolarizing */
    double erasure; /* an erased qubit also gets a uniformly random Pauli */
    uint64_t seed;
    uint64_t cycles; /* noisy measurements of all checks, before the perfect one */
    double q;        /* of a wrong outcome in those */
} qs_noise;

enum { QS_MAX_CYCLES = 1000000000 };

bool qs_channel_has(qs_channel channel, qs_pauli pauli);

/* The chance that a qubit which is not erased has an error of one given type. */
double qs_channel_flip_rate(qs_channel channel, double p);

/* Local. The faults that this noise gives a subject, without its erasures. The subject's source
 * must outlive the graph. */
qseam_status qs_graph_of_noise(qs_arena *arena, qs_subject subject, const qs_noise *noise,
                               qs_graph *graph, qseam_error *error);

/* The type of error that flips the logicals which a circuit keeps. Fails unless the channel is x or
 * z. */
qseam_status qs_kept_by_circuit(qs_channel channel, qs_pauli *kept, qseam_error *error);

/* Stored samples depend on these. */
enum { QS_NOISE_BLOCK = 1 << 14, QS_GAP_BITS = 12 };

/* One source of hits, such as the erasures. */
typedef struct qs_hits {
    qs_purpose purpose;
    bool silent;
    double scale;                    /* 1 / log(1 - rate) */
    uint16_t flips;                  /* bit k: a hit of kind k holds the sampler's type of error */
    uint16_t gaps[1 << QS_GAP_BITS]; /* for the leading bits of a uniform number, if they decide */
} qs_hits;

/* A layer of a shot, which has noise of its own. */
typedef struct qs_draw {
    uint64_t shot, layer;
} qs_draw;

/* Samples one type of error, and remembers the block that it drew last. */
typedef struct qs_sampler {
    uint64_t seed;
    qs_index qubits;
    qs_hits paulis, erasures;

    qs_draw draw;
    qs_index block;
    uint64_t flips[QS_NOISE_BLOCK / 64 + QS_BITS_SLACK / 8];
    uint64_t erased[QS_NOISE_BLOCK / 64 + QS_BITS_SLACK / 8];
} qs_sampler;

void qs_sampler_init(qs_sampler *sampler, const qs_noise *noise, qs_pauli pauli, qs_index qubits);

/* The same for the outcomes of the checks that see this type of error. */
void qs_sampler_init_measurements(qs_sampler *sampler, const qs_noise *noise, qs_pauli pauli,
                                  qs_index checks);

/* A place in a bit row. */
typedef struct qs_bits_at {
    uint8_t *row;
    qs_index at;
} qs_bits_at;

/* XORs the errors on the qubits [from, from + count) into `flips`, and their erasures into `erased`
 * unless its row is NULL. */
void qs_sampler_read(qs_sampler *sampler, qs_draw draw, qs_index from, qs_index count,
                     qs_bits_at flips, qs_bits_at erased);

#endif
