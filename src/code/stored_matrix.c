#include "code/stored_matrix.h"

#include <inttypes.h>

qseam_status qs_store_columns(qs_arena *arena, const qs_flat_matrix *matrix, qs_sparse *columns,
                              qseam_error *error) {
    qs_index ones = qs_flat_matrix_count(matrix);
    if (qs_max(ones, qs_max(matrix->rows, matrix->columns)) > QS_SPARSE_LIMIT)
        return QS_BAD_INPUT(error,
                            "the matrix has %" PRIu64 " columns and %" PRIu64 " ones; the limit "
                            "for alist files and circuits is %u, and mtx and npz files have none",
                            matrix->columns, ones, QS_SPARSE_LIMIT);
    *columns =
        (qs_sparse){(uint32_t)matrix->columns, (uint32_t)matrix->rows,
                    QS_NEW(arena, uint32_t, matrix->columns + 1), QS_NEW(arena, uint32_t, ones)};
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t column = 0, entry = 0; column < columns->rows; column++) {
        for (uint32_t i = 0, count = qs_flat_matrix_column(matrix, column); i < count; i++)
            columns->column[entry++] = (uint32_t)matrix->ones[i];
        columns->start[column + 1] = entry;
    }
    return QSEAM_OK;
}

qseam_status qs_store_rows(qs_arena *arena, const qs_code *code, qs_pauli pauli, bool logicals,
                           qs_sparse *rows, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_flat_matrix matrix;
    qs_sparse columns;
    QS_TRY(qs_flat_matrix_init(&scratch, code, pauli, logicals, &matrix, error));
    QS_TRY(qs_store_columns(&scratch, &matrix, &columns, error));
    return qs_sparse_transpose(arena, &columns, rows, error);
}
