#include "base/dense.h"

#include "base/bits.h"

qs_dense qs_dense_new(qs_arena *arena, uint32_t rows, uint32_t columns) {
    size_t words = qs_words_for(columns);
    return (qs_dense){rows, columns, words, QS_NEW(arena, uint64_t, rows * words)};
}

uint32_t qs_dense_reduce(qs_dense *matrix, uint32_t *pivots) {
    uint32_t rank = 0;
    for (uint32_t column = 0; column < matrix->columns && rank < matrix->rows; column++) {
        uint32_t found = rank;
        while (found < matrix->rows && !qs_word_bit(qs_dense_row(matrix, found), column))
            found++;
        if (found == matrix->rows)
            continue;
        /* Rows from `rank` on are zero to the left of this column. */
        size_t first = column / 64, words = matrix->words - first;
        uint64_t *pivot = qs_dense_row(matrix, rank) + first;
        if (found != rank)
            qs_words_xor(pivot, qs_dense_row(matrix, found) + first, words);
        for (uint32_t row = 0; row < matrix->rows; row++)
            if (row != rank && qs_word_bit(qs_dense_row(matrix, row), column))
                qs_words_xor(qs_dense_row(matrix, row) + first, pivot, words);
        pivots[rank++] = column;
    }
    return rank;
}
