#include "io/matrix/matrix.h"

#include "io/matrix/readers.h"

const char *const qs_role_names[] = {"Hx", "Hz", "Lx", "Lz", "H"};

/* Stops at the first line that shows the format. A MatrixMarket banner looks like a comment. */
static qseam_status skip_comments(qs_text_reader *text, qseam_error *error) {
    do
        QS_TRY(qs_text_next_line(text, error));
    while (text->line && !qs_starts_market(text->line) &&
           qs_chars_length(qs_uncommented(text->line)) == 0);
    return text->line ? QSEAM_OK : QS_BAD_INPUT(error, "the file is empty; expected a matrix");
}

static qseam_status parse_text(qs_arena *arena, qs_input *input, qs_matrix_file *file,
                               qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_text_reader text;
    QS_TRY(qs_text_open(&scratch, input, QS_LONGEST_MATRIX_LINE, &text, error));
    QS_TRY(qs_text_blame(skip_comments(&text, error), &text, error));
    qs_stored_matrix *stored = &file->as[QS_UNNAMED];
    qs_ones ones = {.entries.arena = &scratch, .first_index = 1};
    stored->either_way = qs_starts_alist(text.line);
    qseam_status status = stored->either_way            ? qs_parse_alist(&text, &ones, error)
                          : qs_starts_market(text.line) ? qs_parse_market(&text, &ones, error)
                                                        : qs_parse_grid(&text, &ones, error);
    QS_TRY(qs_text_blame(status, &text, error));
    return qs_ones_finish(arena, &ones, &stored->matrix, error);
}

qseam_status qs_matrix_file_parse(qs_arena *arena, qs_input *input, const char *path,
                                  qs_matrix_file *file, qseam_error *error) {
    (void)path;
    *file = (qs_matrix_file){0};
    return parse_text(arena, input, file, error);
}

qseam_status qs_matrix_file_read(qs_arena *arena, const char *path, qs_matrix_file *file,
                                 qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_input input;
    QS_TRY(qs_error_at(qs_input_open(&scratch, path, &input, error), path, error));
    return qs_error_at(qs_matrix_file_parse(arena, &input, path, file, error), path, error);
}

qseam_status qs_matrix_file_pick(const qs_matrix_file *file, qs_role role, qs_stored_matrix *stored,
                                 qseam_error *error) {
    *stored = file->as[role];
    if (stored->matrix.start)
        return QSEAM_OK;
    unsigned count = 0;
    for (qs_role other = 0; other < QS_ROLES; other++) {
        if (file->as[other].matrix.start) {
            *stored = file->as[other];
            count++;
        }
    }
    if (count != 1)
        return QS_BAD_INPUT(error, "found %s; expected one matrix, or one named %s",
                            *file->names ? file->names : "no matrix", qs_role_names[role]);
    return QSEAM_OK;
}

qseam_status qs_read_matrix(qs_arena *arena, const char *path, qs_sparse *matrix,
                            qseam_error *error) {
    qs_matrix_file file;
    qs_stored_matrix stored;
    QS_TRY(qs_matrix_file_read(arena, path, &file, error));
    QS_TRY(qs_error_at(qs_matrix_file_pick(&file, QS_UNNAMED, &stored, error), path, error));
    *matrix = stored.matrix;
    if (stored.either_way && matrix->rows >= matrix->columns)
        return qs_sparse_transpose(arena, &stored.matrix, matrix, error);
    return QSEAM_OK;
}
