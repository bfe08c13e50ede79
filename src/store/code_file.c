#include "store/code_file.h"

#include "base/choice.h"
#include "code/geometry.h"
#include "store/arrays.h"
#include "store/replacing.h"
#include "store/tanner_file.h"

#include <string.h>

static const char *const groups[] = {"/scaffold/hx", "/scaffold/hz", "/scaffold/lx",
                                     "/scaffold/lz"};

static qseam_status write_shape(const qs_h5 *file, const qs_code *code, qseam_error *error) {
    QS_TRY(qs_h5_set_number(file, "L", H5T_NATIVE_INT64, &(int64_t){code->L}, error));
    if (code->family == QS_SUBDIVIDED)
        return QSEAM_OK;
    QS_TRY(qs_h5_raise_version(file, QS_GEOMETRY_VERSION, error));
    QS_TRY(qs_h5_set_text(file, "geometry", qs_geometry_names[code->family], error));
    return qs_h5_set_number(file, code->geometry->size_name, H5T_NATIVE_INT64,
                            &(int64_t){qs_shape_of(code).size}, error);
}

static qseam_status read_shape(const qs_h5 *file, qs_shape *shape, qseam_error *error) {
    QS_SCRATCH(scratch);
    const char *name = qs_geometry_names[QS_SUBDIVIDED];
    unsigned family = 0;
    QS_TRY(qs_h5_get_text(&scratch, file, "geometry", &name, error));
    QS_TRY(qs_error_at(qs_choose("geometry", qs_geometry_names, name, &family, error), file->path,
                       error));
    *shape = (qs_shape){.family = family};
    return qs_h5_get_number(file, qs_geometry_of(family)->size_name, H5T_NATIVE_INT64, &shape->size,
                            error);
}

static qseam_status write_partial(const qs_output *output, const qs_code *code, const char *origin,
                                  qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_scaffold *scaffold = &code->scaffold;
    const qs_sparse *matrices[] = {&scaffold->hx, &scaffold->hz, &scaffold->lx, &scaffold->lz};
    double indices = 4.0 * code->square_count + (double)qs_tanner_file_indices(scaffold);
    for (size_t i = 0; i < QS_COUNT(groups); i++)
        indices += matrices[i]->rows + qs_sparse_entries(matrices[i]);
    qs_h5 file;
    QS_TRY(qs_h5_create(&scratch, output, indices * sizeof(uint32_t), QS_CODE_FORMAT, code->id,
                        &file, error));
    QS_TRY(write_shape(&file, code, error));
    QS_TRY(qs_h5_set_text(&file, "scaffold", origin, error));
    for (size_t i = 0; i < QS_COUNT(groups); i++)
        QS_TRY(qs_sparse_write(&file, groups[i], matrices[i], error));
    QS_TRY(qs_indices_write(&file, "/squares", (const uint32_t *)code->squares, code->square_count,
                            4, error));
    QS_TRY(qs_tanner_file_write(&file, scaffold, error));
    return qs_h5_flush(&file, error);
}

qseam_status qs_code_overwrite(const qs_code *code, const char *origin, const char *path,
                               qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_output *output = NULL;
    QS_TRY(qs_output_new(&scratch, path, &output, error));
    QS_TRY(write_partial(output, code, origin, error));
    return qs_output_commit(output, error);
}

qseam_status qs_code_write(const qs_code *code, const char *origin, const char *path,
                           qseam_error *error) {
    QS_TRY(qs_may_replace(path, QS_CODE_FORMAT, false, error));
    return qs_code_overwrite(code, origin, path, error);
}

static qseam_status compare_squares(const qs_h5 *file, const qs_code *code, qseam_error *error) {
    QS_SCRATCH(scratch);
    uint32_t *stored = NULL;
    QS_TRY(qs_indices_read(&scratch, file, "/squares", code->square_count, 4, QS_SCAFFOLD_LIMIT,
                           &stored, error));
    for (size_t i = 0; i < code->square_count; i++) {
        qs_square square = code->squares[i];
        if (memcmp(&square, stored + 4 * i, sizeof square) != 0)
            return QS_BAD_INPUT(error,
                                "%s: row %zu of /squares does not fit the scaffold; expected "
                                "%u %u %u %u",
                                file->path, i, square.x, square.q1, square.q2, square.z);
    }
    return QSEAM_OK;
}

qseam_status qs_code_read(qs_arena *arena, const char *path, qs_code *code, const char **origin,
                          qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_h5 file;
    const char *format = NULL, *id = NULL;
    qs_shape shape;
    *origin = "";
    QS_TRY(qs_h5_open(&scratch, path, &file, error));
    QS_TRY(qs_h5_expect(&file, QS_CODE_FORMAT, error));
    QS_TRY(qs_h5_get_text(&scratch, &file, "format", &format, error));
    QS_TRY(qs_h5_get_text(&scratch, &file, "code_id", &id, error));
    if (!format || !id)
        return QS_BAD_INPUT(
            error, "%s is not a code file: it has no attribute '%s'. `qseam build` makes one", path,
            format ? "code_id" : "format");
    QS_TRY(read_shape(&file, &shape, error));
    QS_TRY(qs_h5_get_text(arena, &file, "scaffold", origin, error));

    qs_scaffold scaffold = {0};
    qs_sparse *matrices[] = {&scaffold.hx, &scaffold.hz, &scaffold.lx, &scaffold.lz};
    for (size_t i = 0; i < QS_COUNT(groups); i++)
        QS_TRY(qs_sparse_read(arena, &file, groups[i], QS_SCAFFOLD_LIMIT, matrices[i], error));
    QS_TRY(qs_error_at(qs_scaffold_validate(&scaffold, error), path, error));
    QS_TRY(qs_tanner_file_read(arena, &file, &scaffold, error));
    QS_TRY(qs_error_at(qs_code_of_shape(arena, &scaffold, shape, code, error), path, error));
    QS_TRY(compare_squares(&file, code, error));
    if (strcmp(id, code->id) != 0)
        return QS_BAD_INPUT(
            error, "%s is damaged or was edited: its contents do not match its code_id", path);
    return QSEAM_OK;
}
