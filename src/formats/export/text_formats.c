/* Each long loop stops at a failed write, which qs_output_commit then reports. */
#include "formats/export/export.h"

#include "base/print.h"
#include "code/stored_matrix.h"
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
    QS_TRY(qs_store_columns(&scratch, matrix, &columns, error));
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
