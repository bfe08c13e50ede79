#include "formats/matrix/matrix.h"

#include "formats/matrix/readers.h"

#include <string.h>

qseam_status qs_matrix_file_read(qs_arena *arena, const char *path, qs_matrix_file *file,
                                 qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_input input;
    QS_TRY(qs_error_at(qs_input_open(&scratch, path, &input, error), path, error));
    const char *regular = input.file_size && strcmp(path, "-") != 0 ? path : NULL;
    QS_TRY(qs_error_at(qs_input_want(&input, strlen(QS_HDF5_MAGIC), error), path, error));
    if (regular && qs_input_starts(&input, QS_HDF5_MAGIC))
        return qs_read_datasets(arena, path, file, error);
    return qs_error_at(qs_matrix_file_parse(arena, &input, regular, file, error), path, error);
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
