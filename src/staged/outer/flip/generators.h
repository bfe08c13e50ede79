/* What small-set-flip knows of the scaffold.
 *
 * A generator is the scaffold's check that a patch was made from, and its qubits are the T-regions
 * beside that patch. The decoder flips subsets of one generator's qubits. A link is a pair of a
 * generator and a U check that have qubits in common. */
#ifndef QS_STAGED_OUTER_FLIP_GENERATORS_H
#define QS_STAGED_OUTER_FLIP_GENERATORS_H

#include "staged/outer/outer.h"

enum { QS_MAX_GENERATOR_WEIGHT = 16, QS_MAX_LINKS = 128 };

/* A bit for each link of one generator. */
__extension__ typedef unsigned __int128 qs_link_set;

typedef struct qs_generator {
    uint32_t patch, weight;
    uint32_t first_seam;        /* counting this rank's seams alone */
    uint32_t fewest_links;      /* that a subset of its qubits toggles, if it toggles any */
    const qs_link_set *toggles; /* for each qubit, the links to its U checks */
} qs_generator;

typedef struct qs_generators {
    qs_sparse links;       /* patch x U check */
    qs_sparse check_links; /* the links of each U check */
    uint32_t *link_patch;

    qs_generator *own;
    uint32_t own_count, own_seams;
    uint32_t *position; /* of each own patch in `own` */
} qs_generators;

/* Local. Every rank refuses a generator that is too large, whoever owns it. */
qseam_status qs_generators_init(qs_arena *arena, const qs_outer_setup *setup,
                                qs_generators *generators, qseam_error *error);

/* Some qubits of a generator. Its merit is how far flipping them lowers the syndrome's weight,
 * divided by their cost, in fixed point. A merit of zero means that they do not lower it. */
typedef struct qs_small_set {
    uint32_t merit, qubits;
} qs_small_set;

typedef struct qs_flip_kernels {
    /* The set of greatest merit. Costs are from 1 to 2^12. */
    qs_small_set (*best_set)(const qs_generator *generator, qs_link_set lit, const uint32_t *costs);
} qs_flip_kernels;

QS_DECLARE_KERNELS(qs_flip_kernels);

static inline uint32_t qs_link_count(qs_link_set links) {
    return qs_popcount((uint64_t)links) + qs_popcount((uint64_t)(links >> 64));
}

static inline uint32_t qs_lowest_link(qs_link_set links) {
    return (uint64_t)links ? qs_lowest_bit((uint64_t)links)
                           : 64 + qs_lowest_bit((uint64_t)(links >> 64));
}

/* A set and its complement toggle the same checks, so a Gray code over all qubits but the last
 * meets every case. Its step i changes qubit qs_lowest_bit(i). */
static inline uint32_t qs_gray_steps(const qs_generator *generator) {
    return (1U << generator->weight) / 2;
}

#endif
