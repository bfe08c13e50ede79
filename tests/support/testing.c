#include "tests/support/testing.h"

#include "base/dense.h"
#include "code/spec/spec.h"
#include "formats/matrix/matrix.h"

#include <stdlib.h>

qseam_error test_error;

void check_status(qseam_status found, qseam_status expected, const char *words, const char *file,
                  int line) {
    if (found == expected && (found == QSEAM_OK || strstr(test_error.message, words)))
        return;
    print_error("status %d (%s); expected %d (%s)\n", found, found ? test_error.message : "",
                expected, words);
    _fail(file, line);
}

qs_random test_random(void) {
    const char *text = getenv("QSEAM_TEST_SEED");
    unsigned long long seed = text ? strtoull(text, NULL, 10) : 1;
    print_message("QSEAM_TEST_SEED=%llu\n", seed);
    return qs_random_stream(seed, QS_FOR_LAYOUT, 0, 0);
}

void random_bits(qs_random *random, double p, uint8_t *row, qs_index bits) {
    for (qs_index i = 0; i < bits; i++)
        qs_bit_xor(row, i, qs_bit(row, i) != (qs_random_unit(random) <= p));
}

qs_index count_bits(const uint8_t *row, qs_index bits) {
    qs_index count = 0;
    QS_EACH_BIT (i, row, 0, bits)
        count++;
    return count;
}

qs_sparse matrix_from_text(qs_arena *arena, const char *text) {
    qs_entries entries = {.arena = arena};
    uint32_t columns = (uint32_t)strcspn(text, " "), length = (uint32_t)strlen(text);
    for (uint32_t i = 0; i < length; i++)
        if (text[i] == '1')
            qs_entries_add(&entries, i / (columns + 1), i % (columns + 1));
    qs_sparse matrix;
    assert_ok(qs_sparse_from_entries(arena, &entries, (length + 1) / (columns + 1), columns,
                                     &matrix, &test_error));
    return matrix;
}

uint32_t rank_of(qs_arena *arena, const qs_sparse *matrix) {
    qs_dense dense = qs_dense_new(arena, matrix->rows, matrix->columns);
    for (uint32_t row = 0; row < matrix->rows; row++)
        QS_EACH_IN_ROW (entry, matrix, row)
            qs_word_flip(qs_dense_row(&dense, row), matrix->column[entry]);
    return qs_dense_reduce(&dense, QS_NEW(arena, uint32_t, matrix->rows));
}

static qs_code *subdivide(qs_arena *arena, qs_scaffold scaffold, int64_t L) {
    qs_code *code = QS_NEW(arena, qs_code, 1);
    assert_ok(qs_scaffold_complete(arena, &scaffold, &test_error));
    assert_ok(qs_code_init(arena, &scaffold, L, code, &test_error));
    return code;
}

qs_code *code_from_checks(qs_arena *arena, qs_sparse hx, qs_sparse hz, int64_t L) {
    return subdivide(arena, (qs_scaffold){.hx = hx, .hz = hz}, L);
}

qs_code *code_from_spec(qs_arena *arena, const char *spec, int64_t L) {
    if (strcmp(spec, "steane") == 0) {
        qs_sparse hamming = matrix_from_text(arena, "1010101 0110011 0001111");
        return code_from_checks(arena, hamming, hamming, L);
    }
    if (strcmp(spec, "shor") == 0)
        return code_from_checks(
            arena, matrix_from_text(arena, "111111000 000111111"),
            matrix_from_text(arena, "110000000 011000000 000110000 000011000 000000110 000000011"),
            L);
    qs_scaffold scaffold = {0};
    assert_ok(qs_scaffold_from_spec(arena, spec, qs_read_matrix, &scaffold, &test_error));
    return subdivide(arena, scaffold, L);
}

qs_code *layer_code_from_spec(qs_arena *arena, const char *spec, int64_t spacing) {
    qs_code *code = QS_NEW(arena, qs_code, 1);
    assert_ok(qs_code_of_shape(arena, &code_from_spec(arena, spec, 1)->scaffold,
                               (qs_shape){.family = QS_LAYER_CODE, .size = spacing}, code,
                               &test_error));
    return code;
}
