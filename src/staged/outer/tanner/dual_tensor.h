/* The code that one vertex of a quantum Tanner code checks: sums of a matrix whose columns are in
 * the left code and one whose rows are in the right code.
 *
 * A vertex's view is the qubits that it touches. They fit one word, in which row a and column b
 * are at bit a |B| + b. */
#ifndef QS_STAGED_OUTER_TANNER_DUAL_TENSOR_H
#define QS_STAGED_OUTER_TANNER_DUAL_TENSOR_H

#include "code/tanner/tanner.h"

enum { QS_MAX_VIEW = 64, QS_MAX_LOCAL_CHECKS = 20 };

typedef struct qs_dual_tensor {
    uint32_t rows, columns, checks;
    uint32_t toggles[QS_MAX_VIEW]; /* the checks on each position, in the scaffold's order */
    uint64_t *lightest;            /* a view of least weight for each syndrome */

    /* The left code in echelon form, each word written down the first column. */
    uint32_t dimension;
    uint64_t column_words[QS_MAX_LOCAL_LENGTH];
} qs_dual_tensor;

/* The checks are the products of the two bases given. Their duals are the left and right codes. */
qseam_status qs_dual_tensor_init(qs_arena *arena, const qs_local_code checks[QS_HANDS],
                                 qs_dual_tensor *code, qseam_error *error);

/* Splits a codeword. The answer has its columns in the left code, and what is left has its rows in
 * the right code. */
uint64_t qs_dual_tensor_columns(const qs_dual_tensor *code, uint64_t codeword);

#endif
