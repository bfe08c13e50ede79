/* Each long loop stops at a failed write, which qs_output_commit then reports. */
#include "formats/export/export.h"

#include "formats/print.h"
#include "store/output.h"

#include <inttypes.h>

qseam_status qs_export_market(const qs_flat_matrix *matrix, const char *path, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_output *output = NULL;
    QS_TRY(qs_output_open(&scratch, path, &output, error));
    FILE *stream = output->stream;
    fputs("%%MatrixMarket matrix coordinate integer general\n", stream);
    fprintf(stream, "%" PRIu64 " %" PRIu64 " %" PRIu64 "\n", matrix->rows, matrix->columns,
            qs_flat_matrix_count(matrix));
    for (qs_index column = 0; column < matrix->used_columns && !ferror_unlocked(stream); column++) {
        for (uint32_t i = 0, count = qs_flat_matrix_column(matrix, column); i < count; i++) {
            qs_print_number(stream, "", matrix->ones[i] + 1);
            qs_print_number(stream, " ", column + 1);
            qs_print_text(stream, " 1\n");
        }
    }
    return qs_output_commit(output, error);
}

/* Row q of the result is column q. */
static qseam_status store_columns(qs_arena *arena, const qs_flat_matrix *matrix, qs_sparse *columns,
                                  qseam_error *error) {
    qs_index ones = qs_flat_matrix_count(matrix);
    if (qs_max(ones, qs_max(matrix->rows, matrix->columns)) > QS_SPARSE_LIMIT)
        return QS_BAD_INPUT(error,
                            "the matrix has %" PRIu64 " columns and %" PRIu64 " ones; the limit "
                            "for alist is %u, so choose --format mtx or npz",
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

static void print_weights(FILE *stream, const qs_sparse *lists) {
    for (uint32_t list = 0; list < lists->rows && !ferror_unlocked(stream); list++)
        qs_print_number(stream, list ? " " : "", qs_sparse_weight(lists, list));
    qs_print_text(stream, "\n");
}

static void print_lists(FILE *stream, const qs_sparse *lists) {
    uint32_t width = qs_sparse_max_weight(lists);
    for (uint32_t list = 0; list < lists->rows && !ferror_unlocked(stream); list++) {
        const uint32_t *items = lists->column + lists->start[list];
        for (uint32_t i = 0, count = qs_sparse_weight(lists, list); i < width; i++)
            qs_print_number(stream, i ? " " : "", i < count ? items[i] + 1 : 0);
        qs_print_text(stream, "\n");
    }
}

qseam_status qs_export_alist(const qs_flat_matrix *matrix, const char *path, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_sparse columns, rows;
    qs_output *output = NULL;
    QS_TRY(store_columns(&scratch, matrix, &columns, error));
    QS_TRY(qs_sparse_transpose(&scratch, &columns, &rows, error));
    QS_TRY(qs_output_open(&scratch, path, &output, error));
    fprintf(output->stream, "%u %u\n%u %u\n", columns.rows, rows.rows,
            qs_sparse_max_weight(&columns), qs_sparse_max_weight(&rows));
    print_weights(output->stream, &columns);
    print_weights(output->stream, &rows);
    print_lists(output->stream, &columns);
    print_lists(output->stream, &rows);
    return qs_output_commit(output, error);
}

static void print_targets(FILE *stream, const char *prefix, const qs_flat_matrix *matrix,
                          qs_index qubit) {
    for (uint32_t i = 0, count = qs_flat_matrix_column(matrix, qubit); i < count; i++)
        qs_print_number(stream, prefix, matrix->ones[i]);
}

qseam_status qs_export_dem(const qs_code *code, qs_pauli pauli, double p, const char *path,
                           qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_flat_matrix checks, logicals;
    qs_output *output = NULL;
    QS_TRY(qs_flat_matrix_init(&scratch, code, pauli, false, &checks, error));
    QS_TRY(qs_flat_matrix_init(&scratch, code, pauli, true, &logicals, error));
    QS_TRY(qs_output_open(&scratch, path, &output, error));
    FILE *stream = output->stream;
    char instruction[40];
    snprintf(instruction, sizeof instruction, "error(%.15g)", p);
    for (qs_index qubit = 0; qubit < code->qubits && !ferror_unlocked(stream); qubit++) {
        qs_print_text(stream, instruction);
        print_targets(stream, " D", &checks, qubit);
        print_targets(stream, " L", &logicals, qubit);
        qs_print_text(stream, "\n");
    }
    /* Stim counts up to the highest that it has seen, and the last check may be empty. */
    if (checks.rows > 0)
        fprintf(stream, "detector D%" PRIu64 "\n", checks.rows - 1);
    if (logicals.rows > 0)
        fprintf(stream, "logical_observable L%" PRIu64 "\n", logicals.rows - 1);
    return qs_output_commit(output, error);
}
