#include "formats/matrix/ones.h"

#include "code/scaffold.h"

#include <inttypes.h>

qseam_status qs_ones_set_shape(qs_ones *ones, uint64_t rows, uint64_t columns, qseam_error *error) {
    if (qs_max(rows, columns) > QS_SCAFFOLD_LIMIT)
        return QS_BAD_INPUT(error,
                            "the matrix is %" PRIu64 " x %" PRIu64 "; the limit is %u each way",
                            rows, columns, QS_SCAFFOLD_LIMIT);
    ones->rows = (uint32_t)rows;
    ones->columns = (uint32_t)columns;
    return QSEAM_OK;
}

qseam_status qs_ones_set_dense_shape(qs_ones *ones, uint64_t rows, uint64_t columns,
                                     qseam_error *error) {
    QS_TRY(qs_ones_set_shape(ones, rows, columns, error));
    if (rows * columns > QS_MAX_CELLS)
        return QS_BAD_INPUT(error,
                            "the matrix is %u x %u; the limit for a dense one is %" PRIu64
                            " entries, so save it in a sparse format",
                            ones->rows, ones->columns, QS_MAX_CELLS);
    return QSEAM_OK;
}

#define PLACE "row %" PRId64 ", column %" PRId64 " (counting from %u)"
#define PLACE_OF(ones, row, column)                                                                \
    (int64_t)(row) + (ones)->first_index, (int64_t)(column) + (ones)->first_index,                 \
        (ones)->first_index

qseam_status qs_ones_put(qs_ones *ones, int64_t row, int64_t column, double value,
                         qseam_error *error) {
    if (row < 0 || row >= ones->rows || column < 0 || column >= ones->columns)
        return QS_BAD_INPUT(error, PLACE " lies outside the %u x %u matrix",
                            PLACE_OF(ones, row, column), ones->rows, ones->columns);
    if (value == 0)
        return QSEAM_OK;
    if (value != 1)
        return QS_BAD_INPUT(error, PLACE " holds %.17g; expected 0 or 1",
                            PLACE_OF(ones, row, column), value);
    if (ones->entries.count == QS_MAX_ONES)
        return QS_BAD_INPUT(error, "the matrix has more ones than the limit of %u", QS_MAX_ONES);
    qs_entries_add(&ones->entries, (uint32_t)row, (uint32_t)column);
    return qs_arena_status(ones->entries.arena, error);
}

qseam_status qs_ones_finish(qs_arena *arena, qs_ones *ones, qs_sparse *matrix, qseam_error *error) {
    uint32_t row, column;
    if (qs_entries_find_repeat(&ones->entries, &row, &column))
        return QS_BAD_INPUT(error, PLACE " is listed twice, which adds up to 2; expected 0 or 1",
                            PLACE_OF(ones, row, column));
    return qs_sparse_from_entries(arena, &ones->entries, ones->rows, ones->columns, matrix, error);
}
