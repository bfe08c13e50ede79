#include "code/flat_matrix.h"

qseam_status qs_flat_matrix_init(qs_arena *arena, const qs_code *code, qs_pauli pauli,
                                 bool logicals, qs_flat_matrix *matrix, qseam_error *error) {
    *matrix = (qs_flat_matrix){.columns = code->qubits, .is_logicals = logicals};
    const qs_incidence *incidence = &matrix->incidence;
    QS_TRY(qs_incidence_init(arena, code, pauli, &matrix->incidence, error));
    matrix->rows = logicals ? incidence->logicals_of.columns : incidence->checks;
    matrix->used_columns = logicals ? incidence->first_grid_qubit : code->qubits;
    matrix->ones = QS_NEW(arena, qs_index, logicals ? matrix->rows : incidence->most_checks);
    return qs_arena_status(arena, error);
}

uint32_t qs_flat_matrix_column(const qs_flat_matrix *matrix, qs_index column) {
    if (!matrix->is_logicals)
        return qs_checks_of(&matrix->incidence, column, matrix->ones);
    const uint32_t *logicals = NULL;
    uint32_t count = qs_logicals_of(&matrix->incidence, column, &logicals);
    for (uint32_t i = 0; i < count; i++)
        matrix->ones[i] = logicals[i];
    return count;
}

qs_index qs_flat_matrix_count(const qs_flat_matrix *matrix) {
    /* A qubit of a grid has two checks. */
    qs_index interior = matrix->incidence.first_grid_qubit;
    qs_index count = 2 * (matrix->used_columns - interior);
    for (qs_index column = 0; column < interior; column++)
        count += qs_flat_matrix_column(matrix, column);
    return count;
}
