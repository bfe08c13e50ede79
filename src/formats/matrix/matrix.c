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

static qseam_status pick_paulis(const qs_matrix_file *file, qs_matrix_role role,
                                qs_stored_matrix *stored, qseam_error *error) {
    bool wants_x = role == QS_HX || role == QS_LX;
    *stored = file->as[wants_x ? QS_HX : QS_HZ];
    if (stored->matrix.rows == 0 && file->as[wants_x ? QS_HZ : QS_HX].matrix.rows > 0)
        return QS_BAD_INPUT(error, "found only %c strings; expected %c strings for %s",
                            wants_x ? 'Z' : 'X', wants_x ? 'X' : 'Z', qs_matrix_role_names[role]);
    return QSEAM_OK;
}

qseam_status qs_matrix_file_pick(const qs_matrix_file *file, qs_matrix_role role,
                                 qs_stored_matrix *stored, qseam_error *error) {
    if (file->by_position)
        return QS_BAD_INPUT(error,
                            "found two matrices; expected only %s. If they are Hx and then Hz, "
                            "give the file to --scaffold",
                            qs_matrix_role_names[role]);
    if (file->from_paulis && role != QS_UNNAMED && (role < QS_LX || !file->as[role].matrix.start))
        return pick_paulis(file, role, stored, error);
    *stored = file->as[role];
    if (stored->matrix.start)
        return QSEAM_OK;
    unsigned count = 0;
    for (qs_matrix_role other = 0; other < QS_MATRIX_ROLES; other++) {
        if (file->as[other].matrix.start) {
            *stored = file->as[other];
            count++;
        }
    }
    if (count != 1)
        return QS_BAD_INPUT(error, "found %s; expected one matrix, or one named %s",
                            *file->names ? file->names : "no matrix", qs_matrix_role_names[role]);
    return QSEAM_OK;
}

qseam_status qs_read_matrix(qs_arena *arena, const char *path, qs_sparse *matrix,
                            qseam_error *error) {
    qs_matrix_file file;
    qs_stored_matrix stored = {0};
    QS_TRY(qs_matrix_file_read(arena, path, &file, error));
    QS_TRY(qs_error_at(qs_matrix_file_pick(&file, QS_UNNAMED, &stored, error), path, error));
    *matrix = stored.matrix;
    if (stored.either_way && matrix->rows >= matrix->columns)
        return qs_sparse_transpose(arena, &stored.matrix, matrix, error);
    return QSEAM_OK;
}
