/* Finding Hx and Hz in a file that is meant to hold both. */
#include "formats/matrix/matrix.h"

#include "formats/matrix/stabilizers.h"

#define HOW_ELSE "or else use --hx and --hz with a file for each"

static qseam_status take_rows(qs_arena *arena, const qs_sparse *matrix, uint32_t first,
                              uint32_t end, qs_sparse *part, qseam_error *error) {
    *part = (qs_sparse){end - first, matrix->columns, QS_NEW(arena, uint32_t, end - first + 1),
                        matrix->column + matrix->start[first]};
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t row = first; row <= end; row++)
        part->start[row - first] = matrix->start[row] - matrix->start[first];
    return QSEAM_OK;
}

static qseam_status split_symplectic(qs_arena *arena, const qs_stored_matrix *only, qs_sparse *hx,
                                     qs_sparse *hz, qseam_error *error) {
    qs_sparse matrix = only->matrix;
    if (only->either_way && matrix.rows > matrix.columns)
        QS_TRY(qs_sparse_transpose(arena, &only->matrix, &matrix, error));
    if (matrix.columns % 2)
        return QS_BAD_INPUT(error, "its %u columns are not two halves", matrix.columns);
    QS_TRY(qs_split_symplectic(arena, &matrix, hx, hz, error));
    if (hx->rows == 0 || hz->rows == 0)
        return QS_BAD_INPUT(error, "one of its halves is zero");
    return QSEAM_OK;
}

qseam_status qs_matrix_file_pair(qs_arena *arena, qs_matrix_file *file, qseam_error *error) {
    qs_sparse *hx = &file->as[QS_HX].matrix, *hz = &file->as[QS_HZ].matrix;
    const qs_sparse *only = &file->as[QS_UNNAMED].matrix;
    if (hx->start && hz->start)
        return QSEAM_OK;
    if (hx->start || hz->start || !only->start)
        return QS_BAD_INPUT(error, "found %s; expected matrices named Hx and Hz, " HOW_ELSE,
                            *file->names ? file->names : "no matrix");
    qseam_error cause;
    qseam_status status = split_symplectic(arena, &file->as[QS_UNNAMED], hx, hz, &cause);
    if (status == QSEAM_BAD_INPUT && file->rows_before_gap) {
        bool z_first = file->first_seems_z && file->second_seems_x;
        QS_TRY(take_rows(arena, only, 0, file->rows_before_gap, z_first ? hz : hx, error));
        return take_rows(arena, only, file->rows_before_gap, only->rows, z_first ? hx : hz, error);
    }
    if (status != QSEAM_OK)
        qs_error_set(error,
                     "found one matrix; expected matrices named Hx and Hz, " HOW_ELSE
                     ". Read as a symplectic [X|Z], %s",
                     cause.message);
    return status;
}
