/* The sieve finds, 64 or more cells at a time, the lit checks that need union-find.
 *
 * At low error rates nearly every lit check has exactly one lit neighbour. Two such checks form
 * an even cluster, which never grows. A patch with nothing else is decoded already. */
#ifndef QS_STAGED_PATCH_SIEVE_H
#define QS_STAGED_PATCH_SIEVE_H

#include "base/bits.h"
#include "base/isa.h"

/* Directions 0 and 1 lead along an axis towards its arm, and 2 and 3 back towards its seam. */
enum { QS_DIRECTIONS = 4, QS_TO_ARMS = 3, QS_TO_SEAMS = 12, QS_ALL_DIRECTIONS = 15 };

/* Bit planes over a run of whole squares, with a bit for each cell. */
typedef struct qs_sieve {
    uint32_t m;
    const struct qs_sieve_kernels *kernels;
    uint64_t *lit;                  /* m / 64 + 2 zero words lie on either side */
    uint64_t *unpaired;             /* lit, with other than one lit neighbour in its square */
    uint64_t *inner[QS_DIRECTIONS]; /* the neighbour in this direction is in the same square */
} qs_sieve;

typedef struct qs_sieve_kernels {
    /* Fills the first `words` of `unpaired`, which is a multiple of QS_SIEVE_WORDS. */
    void (*sift)(const qs_sieve *sieve, size_t words);
    /* The first word in [from, words) that is not zero, or `words`. */
    size_t (*skip_zeros)(const uint64_t *plane, size_t from, size_t words);
} qs_sieve_kernels;

QS_DECLARE_KERNELS(qs_sieve_kernels);

enum { QS_SIEVE_WORDS = 8 };

/* How many words the kernels process for this many cells. */
static inline size_t qs_sieve_words(qs_index cells) {
    return qs_ceil_div(qs_words_for(cells), QS_SIEVE_WORDS) * QS_SIEVE_WORDS;
}

qseam_status qs_sieve_init(qs_arena *arena, uint32_t m, uint32_t max_squares, qs_isa isa,
                           qs_sieve *sieve, qseam_error *error);

/* The first cell in [from, cells) that is set in `lit` or `unpaired`, or else `cells`. */
qs_index qs_sieve_next(const qs_sieve *sieve, const uint64_t *plane, qs_index from, qs_index cells);

/* For each lit cell in [from, end) with a lit neighbour further along an axis, flips the qubit
 * between them. This corrects isolated pairs. */
void qs_sieve_join_pairs(const qs_sieve *sieve, qs_index from, qs_index end,
                         uint8_t *const flips[2]);

#endif
