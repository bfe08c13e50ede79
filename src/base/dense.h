/* Bit-packed matrices over GF(2), and their elimination. */
#ifndef QS_BASE_DENSE_H
#define QS_BASE_DENSE_H

#include "base/sparse.h"

typedef struct qs_dense {
    uint32_t rows, columns;
    size_t words; /* a row */
    uint64_t *data;
} qs_dense;

/* A zero matrix. Check the arena before using it. */
qs_dense qs_dense_new(qs_arena *arena, uint32_t rows, uint32_t columns);

static inline uint64_t *qs_dense_row(const qs_dense *matrix, uint32_t row) {
    return matrix->data + row * matrix->words;
}

static inline bool qs_word_bit(const uint64_t *words, uint32_t i) {
    return (words[i / 64] >> (i % 64)) & 1;
}

static inline void qs_word_flip(uint64_t *words, uint32_t i) {
    words[i / 64] ^= UINT64_C(1) << (i % 64);
}

static inline void qs_words_xor(uint64_t *restrict target, const uint64_t *restrict source,
                                size_t count) {
    for (size_t i = 0; i < count; i++)
        target[i] ^= source[i];
}

/* Brings the matrix to reduced row echelon form and returns its rank. pivots[i] becomes the
 * leading column of row i; it needs room for one a row. */
uint32_t qs_dense_reduce(qs_dense *matrix, uint32_t *pivots);

#endif
