#include "staged/outer/tanner/dual_tensor.h"

#include "base/bits.h"

static void fill_toggles(qs_dual_tensor *code, const qs_local_code *left,
                         const qs_local_code *right) {
    for (uint32_t at = 0; at < code->rows * code->columns; at++)
        for (uint32_t check = 0; check < code->checks; check++)
            code->toggles[at] |= (left->basis[check / right->dimension] >> at / code->columns &
                                  right->basis[check % right->dimension] >> at % code->columns & 1)
                                 << check;
}

/* Breadth first from the empty view, which reaches each syndrome by a shortest way. */
static void fill_lightest(const qs_dual_tensor *code, uint32_t *queue) {
    for (uint32_t i = 0, count = 1; count < 1U << code->checks; i++) {
        for (uint32_t at = 0; at < code->rows * code->columns; at++) {
            uint32_t syndrome = queue[i] ^ code->toggles[at];
            if (syndrome && !code->lightest[syndrome]) {
                code->lightest[syndrome] = code->lightest[queue[i]] | UINT64_C(1) << at;
                queue[count++] = syndrome;
            }
        }
    }
}

/* Each word is zero at the lowest bits of those before it. */
static void fill_column_words(qs_dual_tensor *code, const qs_local_code *left) {
    code->dimension = left->dimension;
    for (uint32_t i = 0; i < left->dimension; i++) {
        uint64_t word = 0;
        for (uint32_t a = 0; a < code->rows; a++)
            word |= (uint64_t)(left->basis[i] >> a & 1) << a * code->columns;
        for (uint32_t earlier = 0; earlier < i; earlier++)
            if (word >> qs_lowest_bit(code->column_words[earlier]) & 1)
                word ^= code->column_words[earlier];
        code->column_words[i] = word;
    }
}

qseam_status qs_dual_tensor_init(qs_arena *arena, const qs_local_code checks[QS_HANDS],
                                 qs_dual_tensor *code, qseam_error *error) {
    const qs_local_code *left = &checks[QS_LEFT], *right = &checks[QS_RIGHT];
    *code = (qs_dual_tensor){.rows = left->length,
                             .columns = right->length,
                             .checks = left->dimension * right->dimension};
    if (code->rows * code->columns > QS_MAX_VIEW || code->checks > QS_MAX_LOCAL_CHECKS)
        return QS_BAD_INPUT(error,
                            "a vertex of this Tanner code has %u qubits and %u checks; the tanner "
                            "decoder's limits are %d and %d",
                            code->rows * code->columns, code->checks, QS_MAX_VIEW,
                            QS_MAX_LOCAL_CHECKS);
    QS_SCRATCH(scratch);
    uint32_t *queue = QS_NEW(&scratch, uint32_t, 1U << code->checks);
    code->lightest = QS_NEW(arena, uint64_t, 1U << code->checks);
    QS_TRY(qs_arena_status(&scratch, error));
    QS_TRY(qs_arena_status(arena, error));
    fill_toggles(code, left, right);
    fill_lightest(code, queue);
    qs_local_code column_code = qs_local_code_dual(left);
    fill_column_words(code, &column_code);
    return QSEAM_OK;
}

/* Clears the rows of an information set. A codeword that is zero there has no column part. */
uint64_t qs_dual_tensor_columns(const qs_dual_tensor *code, uint64_t codeword) {
    uint64_t rest = codeword;
    for (uint32_t i = 0; i < code->dimension; i++) {
        uint64_t word = code->column_words[i];
        rest ^= word * (rest >> qs_lowest_bit(word) & qs_low_mask(code->columns));
    }
    return codeword ^ rest;
}
