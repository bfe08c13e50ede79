#include "code/flat_matrix.h"

#include "base/sort.h"
#include "code/flat.h"

qseam_status qs_flat_matrix_init(qs_arena *arena, const qs_code *code, qs_pauli pauli,
                                 bool logicals, qs_flat_matrix *matrix, qseam_error *error) {
    *matrix = (qs_flat_matrix){.columns = code->qubits};
    const qs_sector *sector = &matrix->sector;
    QS_TRY(qs_sector_init(arena, code, pauli, &matrix->sector, error));
    if (logicals)
        QS_TRY(qs_sparse_transpose(arena, sector->logicals, &matrix->logicals_of, error));
    matrix->rows = logicals ? sector->logicals->rows : sector->checks;
    matrix->used_columns = logicals ? sector->first_square_qubit : code->qubits;
    matrix->ones = QS_NEW(arena, qs_index, logicals ? matrix->rows : qs_flat_max_checks(sector));
    return qs_arena_status(arena, error);
}

uint32_t qs_flat_matrix_column(const qs_flat_matrix *matrix, qs_index column) {
    uint32_t count = 0;
    if (!matrix->logicals_of.start) {
        count = qs_flat_checks(&matrix->sector, column, matrix->ones);
        qs_sort_by_insertion(matrix->ones, count);
        return count;
    }
    uint32_t region = qs_flat_region(&matrix->sector, column);
    if (region != QS_NONE)
        QS_EACH_IN_ROW (entry, &matrix->logicals_of, region)
            matrix->ones[count++] = matrix->logicals_of.column[entry];
    return count;
}

qs_index qs_flat_matrix_count(const qs_flat_matrix *matrix) {
    /* A qubit inside a square has two checks. */
    qs_index interior = matrix->sector.first_square_qubit;
    qs_index count = 2 * (matrix->used_columns - interior);
    for (qs_index column = 0; column < interior; column++)
        count += qs_flat_matrix_column(matrix, column);
    return count;
}
