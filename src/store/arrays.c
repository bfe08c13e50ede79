#include "store/arrays.h"

#include <inttypes.h>

/* Deflate shrinks data by at most this factor. */
enum { BEST_COMPRESSION = 1032 };

static uint64_t width_of(uint64_t columns) {
    return columns == QS_H5_VECTOR ? 1 : columns;
}

/* Signed 32-bit integers are what scipy takes without a copy. */
qseam_status qs_indices_write(const qs_h5 *file, const char *path, const uint32_t *values,
                              uint64_t rows, uint64_t columns, qseam_error *error) {
    QS_SCRATCH(scratch);
    hid_t dataset = 0, type = H5T_NATIVE_INT32;
    QS_TRY(qs_h5_new_dataset(&scratch, file, path, type, rows, columns, NULL, &dataset, error));
    if (rows * width_of(columns) == 0)
        return QSEAM_OK;
    return qs_h5_write_status(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values), file,
                              error);
}

qseam_status qs_indices_read(qs_arena *arena, const qs_h5 *file, const char *path, uint64_t rows,
                             uint64_t columns, uint32_t bound, uint32_t **values,
                             qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_h5_dataset dataset;
    uint64_t count = rows * width_of(columns);
    QS_TRY(qs_h5_open_dataset(&scratch, file, path, &dataset, error));
    if (!dataset.is_integer || dataset.shape[0] != rows || dataset.shape[1] != width_of(columns))
        return QS_BAD_INPUT(
            error, "%s: %s has %llu x %llu values; expected %" PRIu64 " x %" PRIu64 " integers",
            file->path, path, (unsigned long long)dataset.shape[0],
            (unsigned long long)dataset.shape[1], rows, width_of(columns));
    hsize_t file_bytes = 0;
    if (H5Fget_filesize(file->id, &file_bytes) < 0 || count / BEST_COMPRESSION > file_bytes ||
        count / BEST_COMPRESSION > H5Dget_storage_size(dataset.id))
        return QS_BAD_INPUT(error, "%s: %s promises %" PRIu64 " values, more than the file holds",
                            file->path, path, count);
    /* HDF5 clamps a value that does not fit 32 bits, so it is still out of range afterwards. */
    int32_t *read = QS_NEW(arena, int32_t, count);
    QS_TRY(qs_arena_status(arena, error));
    QS_TRY(qs_h5_read_status(
        H5Dread(dataset.id, H5T_NATIVE_INT32, H5S_ALL, H5S_ALL, H5P_DEFAULT, read), file, path,
        error));
    for (uint64_t i = 0; i < count; i++)
        if ((uint32_t)read[i] >= bound)
            return QS_BAD_INPUT(error, "%s: value %" PRIu64 " of %s is %d; expected one below %u",
                                file->path, i, path, read[i], bound);
    *values = (uint32_t *)read;
    return QSEAM_OK;
}

qseam_status qs_sparse_write(const qs_h5 *file, const char *group, const qs_sparse *matrix,
                             qseam_error *error) {
    QS_SCRATCH(scratch);
    const char *starts = qs_arena_format(&scratch, "%s/indptr", group);
    const char *columns = qs_arena_format(&scratch, "%s/indices", group);
    QS_TRY(qs_arena_status(&scratch, error));
    QS_TRY(qs_indices_write(file, starts, matrix->start, matrix->rows + 1, QS_H5_VECTOR, error));
    QS_TRY(qs_indices_write(file, columns, matrix->column, qs_sparse_entries(matrix), QS_H5_VECTOR,
                            error));
    const int64_t shape[2] = {matrix->rows, matrix->columns};
    hid_t space = qs_h5_keep(&scratch, H5Screate_simple(1, &(hsize_t){2}, NULL));
    hid_t id =
        qs_h5_keep(&scratch, H5Acreate_by_name(file->id, group, "shape", H5T_NATIVE_INT64, space,
                                               H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
    return qs_h5_write_status(id < 0 ? id : H5Awrite(id, H5T_NATIVE_INT64, shape), file, error);
}

static qseam_status read_shape(const qs_h5 *file, const char *group, uint32_t limit,
                               qs_sparse *matrix, qseam_error *error) {
    QS_SCRATCH(scratch);
    if (!qs_h5_has(file, group))
        return QS_BAD_INPUT(error, "%s has no group %s", file->path, group);
    int64_t shape[2] = {-1, -1};
    hid_t id =
        qs_h5_keep(&scratch, H5Aopen_by_name(file->id, group, "shape", H5P_DEFAULT, H5P_DEFAULT));
    QS_TRY(qs_h5_read_status(id, file, group, error));
    if (H5Sget_simple_extent_npoints(qs_h5_keep(&scratch, H5Aget_space(id))) == 2)
        QS_TRY(qs_h5_read_status(H5Aread(id, H5T_NATIVE_INT64, shape), file, group, error));
    if (shape[0] < 0 || shape[1] < 0 || shape[0] > limit || shape[1] > limit)
        return QS_BAD_INPUT(error, "%s: the shape of %s is not two numbers from 0 to %u",
                            file->path, group, limit);
    *matrix = (qs_sparse){.rows = (uint32_t)shape[0], .columns = (uint32_t)shape[1]};
    return QSEAM_OK;
}

qseam_status qs_sparse_read(qs_arena *arena, const qs_h5 *file, const char *group, uint32_t limit,
                            qs_sparse *matrix, qseam_error *error) {
    const char *starts = qs_arena_format(arena, "%s/indptr", group);
    const char *columns = qs_arena_format(arena, "%s/indices", group);
    QS_TRY(qs_arena_status(arena, error));
    QS_TRY(read_shape(file, group, limit, matrix, error));
    QS_TRY(qs_indices_read(arena, file, starts, matrix->rows + 1, QS_H5_VECTOR, QS_SPARSE_LIMIT + 1,
                           &matrix->start, error));
    for (uint32_t row = 0; row <= matrix->rows; row++)
        if (row ? matrix->start[row] < matrix->start[row - 1] : matrix->start[0] != 0)
            return QS_BAD_INPUT(error, "%s: %s does not rise from 0, at value %u", file->path,
                                starts, row);
    QS_TRY(qs_indices_read(arena, file, columns, qs_sparse_entries(matrix), QS_H5_VECTOR,
                           matrix->columns, &matrix->column, error));
    for (uint32_t row = 0; row < matrix->rows; row++)
        QS_EACH_IN_ROW (entry, matrix, row)
            if (entry > matrix->start[row] && matrix->column[entry] <= matrix->column[entry - 1])
                return QS_BAD_INPUT(error, "%s: %s does not ascend within row %u", file->path,
                                    columns, row);
    return QSEAM_OK;
}
