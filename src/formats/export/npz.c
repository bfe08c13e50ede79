/* libzip pulls each array through a callback, which makes its items as they are asked for. */
#include "formats/export/export.h"

#include "store/output.h"

#include <inttypes.h>
#include <string.h>
#include <zip.h>

enum {
    HEADER_BYTES = 128,
    FASTEST = 1,
    FIXED_TIME = 946728000 /* the first day of 2000, so that a file depends on its matrix alone */
};

typedef struct array {
    const char *name, *type;
    size_t item_size;
    uint64_t count; /* a string is a scalar, and has no shape */
    uint64_t (*next_item)(struct array *from);

    const qs_flat_matrix *matrix;
    uint64_t made, sum;    /* the items so far, and the ones before `column` */
    qs_index column;       /* the next to visit */
    uint32_t weight, used; /* of the latest column */
    uint8_t pending[HEADER_BYTES];
    size_t pending_at, pending_end;
} array;

static uint64_t next_format(array *from) {
    (void)from;
    return 'c' | 's' << 8 | 'c' << 16;
}

static uint64_t next_shape(array *from) {
    return from->made == 0 ? from->matrix->rows : from->matrix->columns;
}

static uint64_t next_pointer(array *from) {
    if (from->made > 0)
        from->sum += qs_flat_matrix_column(from->matrix, from->column++);
    return from->sum;
}

static uint64_t next_index(array *from) {
    for (; from->used == from->weight; from->used = 0)
        from->weight = qs_flat_matrix_column(from->matrix, from->column++);
    return from->matrix->ones[from->used++];
}

static uint64_t next_one(array *from) {
    (void)from;
    return 1;
}

static void rewind_array(array *from) {
    char shape[32] = "", dictionary[HEADER_BYTES], header[HEADER_BYTES + 1];
    if (from->next_item != next_format)
        snprintf(shape, sizeof shape, "%" PRIu64 ",", from->count);
    snprintf(dictionary, sizeof dictionary,
             "{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", from->type, shape);
    /* The magic, version 1.0, the length of the rest, and the dictionary padded with spaces. */
    snprintf(header, sizeof header, "\x93NUMPY%c%c%c%c%-117.117s\n", 1, 0, HEADER_BYTES - 10, 0,
             dictionary);
    *from = (array){from->name,
                    from->type,
                    from->item_size,
                    from->count,
                    from->next_item,
                    from->matrix,
                    .pending_end = HEADER_BYTES};
    memcpy(from->pending, header, HEADER_BYTES);
}

static size_t make_bytes(array *from, uint8_t *bytes, size_t size) {
    size_t done = 0;
    while (done < size && (from->pending_at < from->pending_end || from->made < from->count)) {
        if (from->pending_at == from->pending_end) {
            uint64_t item = from->next_item(from);
            memcpy(from->pending, &item, sizeof item);
            from->made++;
            from->pending_at = 0;
            from->pending_end = from->item_size;
        }
        bytes[done++] = from->pending[from->pending_at++];
    }
    return done;
}

static zip_int64_t serve(void *state, void *data, zip_uint64_t size, zip_source_cmd_t command) {
    array *from = state;
    zip_stat_t *status = data;
    switch (command) {
    case ZIP_SOURCE_SUPPORTS:
        return ZIP_SOURCE_SUPPORTS_READABLE;
    case ZIP_SOURCE_STAT:
        status->size = HEADER_BYTES + from->count * from->item_size;
        status->mtime = FIXED_TIME;
        status->valid |= ZIP_STAT_SIZE | ZIP_STAT_MTIME;
        return sizeof *status;
    case ZIP_SOURCE_OPEN:
        rewind_array(from);
        return 0;
    case ZIP_SOURCE_READ:
        return (zip_int64_t)make_bytes(from, data, size);
    default:
        return 0;
    }
}

static bool add_array(zip_t *zip, array *from) {
    zip_source_t *source = zip_source_function(zip, serve, from);
    zip_int64_t index = source ? zip_file_add(zip, from->name, source, 0) : -1;
    if (index < 0)
        zip_source_free(source);
    return index >= 0 && zip_set_file_compression(zip, index, ZIP_CM_DEFLATE, FASTEST) == 0;
}

static qseam_status write_archive(const qs_output *output, array *arrays, size_t count,
                                  qseam_error *error) {
    zip_t *zip = zip_open(output->partial, ZIP_CREATE | ZIP_TRUNCATE, NULL);
    if (!zip)
        return QS_FAILED(error, "cannot write %s: cannot start a zip archive", output->path);
    bool added = true;
    for (size_t i = 0; i < count && added; i++)
        added = add_array(zip, &arrays[i]);
    if (added && zip_close(zip) == 0)
        return QSEAM_OK;
    int cause = zip_error_code_system(zip_get_error(zip));
    qseam_status status = QS_FAILED(error, "cannot write %s: %s", output->path, zip_strerror(zip));
    if (zip_error_system_type(zip_get_error(zip)) == ZIP_ET_SYS && cause)
        status = qs_output_failure(output->path, cause, error);
    zip_discard(zip);
    return status;
}

qseam_status qs_export_npz(const qs_flat_matrix *matrix, const char *path, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_output *output = NULL;
    QS_TRY(qs_output_new(&scratch, path, &output, error));
    qs_index ones = qs_flat_matrix_count(matrix);
    bool wide = qs_max(ones, qs_max(matrix->rows, matrix->columns)) > INT32_MAX;
    const char *index = wide ? "<i8" : "<i4";
    array arrays[] = {
        {"format.npy", "|S3", 3, 1, next_format, .matrix = matrix},
        {"shape.npy", "<i8", 8, 2, next_shape, .matrix = matrix},
        {"indptr.npy", index, wide ? 8 : 4, matrix->columns + 1, next_pointer, .matrix = matrix},
        {"indices.npy", index, wide ? 8 : 4, ones, next_index, .matrix = matrix},
        {"data.npy", "|u1", 1, ones, next_one, .matrix = matrix},
    };
    QS_TRY(write_archive(output, arrays, QS_COUNT(arrays), error));
    return qs_output_commit(output, error);
}
