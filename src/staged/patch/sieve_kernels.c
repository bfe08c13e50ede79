#include "staged/patch/sieve.h"

/* One machine vector of words. The compiler splits it where vectors are narrower. */
#if defined(__AVX512F__)
enum { VECTOR_WORDS = 8 };
#elif defined(__AVX2__)
enum { VECTOR_WORDS = 4 };
#else
enum { VECTOR_WORDS = 2 };
#endif
typedef uint64_t word_vector __attribute__((vector_size(8 * VECTOR_WORDS)));

static inline word_vector load(const uint64_t *words) {
    word_vector result;
    memcpy(&result, words, sizeof result);
    return result;
}

/* The bits that start `shift` bits, from 0 to 63, into these words. */
static inline word_vector load_shifted(const uint64_t *words, unsigned shift) {
    return load(words) >> shift | load(words + 1) << 1 << (63 - shift);
}

static void sift(const qs_sieve *sieve, size_t words) {
    const uint64_t *lit = sieve->lit, *next_line = lit + sieve->m / 64;
    const uint64_t *last_line = lit - qs_words_for(sieve->m);
    const uint64_t *inner0 = sieve->inner[0], *inner1 = sieve->inner[1];
    const uint64_t *inner2 = sieve->inner[2], *inner3 = sieve->inner[3];
    uint64_t *unpaired = sieve->unpaired;
    unsigned ahead = sieve->m % 64, behind = -sieve->m % 64;
    for (size_t i = 0; i < words; i += VECTOR_WORDS) {
        word_vector here = load(lit + i);
        word_vector a = (here >> 1 | load(lit + i + 1) << 63) & load(inner0 + i);
        word_vector b = (here << 1 | load(lit + i - 1) >> 63) & load(inner2 + i);
        word_vector c = load_shifted(next_line + i, ahead) & load(inner1 + i);
        word_vector d = load_shifted(last_line + i, behind) & load(inner3 + i);
        word_vector exactly_one = (a ^ b ^ c ^ d) & ~((a & b) | (c & d));
        word_vector result = here & ~exactly_one;
        memcpy(unpaired + i, &result, sizeof result);
    }
}

#if defined(__AVX2__)
#include <immintrin.h>
#endif

/* A bit for each of QS_SIEVE_WORDS words that is not zero. */
static inline unsigned nonzero_words(const uint64_t *words) {
#if defined(__AVX512F__)
    return _mm512_test_epi64_mask((__m512i)load(words), (__m512i)load(words));
#elif defined(__AVX2__)
    return (unsigned)(_mm256_movemask_pd((__m256d)(load(words) != 0)) |
                      _mm256_movemask_pd((__m256d)(load(words + VECTOR_WORDS) != 0))
                          << VECTOR_WORDS);
#else
    word_vector any = load(words) | load(words + 2) | load(words + 4) | load(words + 6);
    unsigned mask = 0;
    if (any[0] | any[1])
        for (unsigned i = 0; i < QS_SIEVE_WORDS; i++)
            mask |= (unsigned)(words[i] != 0) << i;
    return mask;
#endif
}

static size_t skip_zeros(const uint64_t *plane, size_t from, size_t words) {
    unsigned wanted = ~0U << from % QS_SIEVE_WORDS;
    for (size_t i = from - from % QS_SIEVE_WORDS; i < words; i += QS_SIEVE_WORDS, wanted = ~0U) {
        unsigned mask = nonzero_words(plane + i) & wanted;
        if (mask)
            return i + qs_lowest_bit(mask);
    }
    return words;
}

const qs_sieve_kernels QS_KERNELS_HERE(qs_sieve_kernels) = {sift, skip_zeros};
