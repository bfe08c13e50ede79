/* The layouts of scipy.sparse.save_npz. Each has an array `data`, and index arrays that say where
 * its items lie. */
#include "formats/matrix/npy.h"
#include "formats/matrix/npz.h"
#include "formats/matrix/ones.h"

#include "base/choice.h"

#include <inttypes.h>
#include <math.h>

typedef enum layout { CSR, CSC, COO, BSR, DIA } layout;
static const char *const layout_names[] = {"csr", "csc", "coo", "bsr", "dia", NULL};

typedef struct indices {
    int32_t *at;
    uint64_t count;
} indices;

typedef struct scipy_matrix {
    layout layout;
    /* For each item along the first axis of `data`. CSC has them the other way round, BSR counts
     * in blocks, and DIA has only the offsets of its diagonals, as `minor`. */
    indices major, minor;
} scipy_matrix;

static qseam_status open_array(qs_arena *arena, qs_zip *zip, const char *name, qs_input *input,
                               qs_npy *array, qseam_error *error) {
    QS_TRY(qs_zip_member(arena, zip, name, input, error));
    return qs_npy_open(input, array, error);
}

static qseam_status read_layout(qs_arena *arena, qs_zip *zip, layout *result, qseam_error *error) {
    qs_input input;
    qs_npy array;
    char name[16];
    QS_TRY(open_array(arena, zip, "format", &input, &array, error));
    QS_TRY(qs_npy_word(&array, name, sizeof name, error));
    return qs_choose("sparse format", layout_names, name, result, error);
}

static qseam_status fill_indices(qs_arena *arena, qs_zip *zip, const char *name, indices *list,
                                 qseam_error *error) {
    qs_input input;
    qs_npy array;
    QS_TRY(open_array(arena, zip, name, &input, &array, error));
    if (array.dimensions != 1 || array.count > QS_MAX_ONES)
        return QS_BAD_INPUT(error,
                            "found %" PRIu64 " numbers in %u dimensions; expected a list, and the "
                            "limit is %u",
                            array.count, array.dimensions, QS_MAX_ONES);
    *list = (indices){QS_NEW(arena, int32_t, array.count), array.count};
    QS_TRY(qs_arena_status(arena, error));
    for (qs_npy_item item;;) {
        QS_TRY(qs_npy_next(&array, &item, error));
        if (item.value == 0)
            return QSEAM_OK;
        if (!(fabs(item.value) <= INT32_MAX) || item.value != trunc(item.value))
            return QS_BAD_INPUT(error, "item %" PRIu64 " is %.17g; expected an integer of 32 bits",
                                item.at[0], item.value);
        list->at[item.at[0]] = (int32_t)item.value;
    }
}

static qseam_status read_indices(qs_arena *arena, qs_zip *zip, const char *name, indices *list,
                                 qseam_error *error) {
    return qs_error_at(fill_indices(arena, zip, name, list, error), name, error);
}

static qseam_status read_shape(qs_arena *arena, qs_zip *zip, qs_ones *ones, qseam_error *error) {
    indices shape = {0};
    QS_TRY(read_indices(arena, zip, "shape", &shape, error));
    if (shape.count != 2 || shape.at[0] < 0 || shape.at[1] < 0)
        return QS_BAD_INPUT(error, "shape: expected the two sizes of a matrix");
    return qs_ones_set_shape(ones, shape.at[0], shape.at[1], error);
}

static qseam_status expand_pointers(qs_arena *arena, indices starts, uint64_t items, indices *major,
                                    qseam_error *error) {
    bool valid = starts.count > 0 && starts.at[0] == 0;
    for (uint64_t i = 1; valid && i < starts.count; i++)
        valid = starts.at[i - 1] <= starts.at[i];
    if (!valid || (uint64_t)starts.at[starts.count - 1] != items)
        return QS_BAD_INPUT(error, "indptr: expected numbers that ascend from 0 to %" PRIu64,
                            items);
    *major = (indices){QS_NEW(arena, int32_t, items), items};
    QS_TRY(qs_arena_status(arena, error));
    for (uint64_t i = 0; i + 1 < starts.count; i++)
        for (int32_t item = starts.at[i]; item < starts.at[i + 1]; item++)
            major->at[item] = (int32_t)i;
    return QSEAM_OK;
}

static qseam_status read_places(qs_arena *arena, qs_zip *zip, scipy_matrix *matrix,
                                qseam_error *error) {
    if (matrix->layout == DIA) {
        QS_TRY(read_indices(arena, zip, "offsets", &matrix->minor, error));
        matrix->major = matrix->minor;
        return QSEAM_OK;
    }
    if (matrix->layout == COO) {
        QS_TRY(read_indices(arena, zip, "row", &matrix->major, error));
        return read_indices(arena, zip, "col", &matrix->minor, error);
    }
    indices starts = {0};
    QS_TRY(read_indices(arena, zip, "indptr", &starts, error));
    QS_TRY(read_indices(arena, zip, "indices", &matrix->minor, error));
    return expand_pointers(arena, starts, matrix->minor.count, &matrix->major, error);
}

static qseam_status put_item(const scipy_matrix *matrix, const qs_npy *data, qs_npy_item item,
                             qs_ones *ones, qseam_error *error) {
    int64_t major = matrix->major.at[item.at[0]], minor = matrix->minor.at[item.at[0]];
    if (matrix->layout == CSC)
        return qs_ones_put(ones, minor, major, item.value, error);
    if (matrix->layout != DIA)
        return qs_ones_put(ones, major * (int64_t)data->shape[1] + (int64_t)item.at[1],
                           minor * (int64_t)data->shape[2] + (int64_t)item.at[2], item.value,
                           error);
    /* Diagonals are padded with anything where they leave the matrix. */
    int64_t column = (int64_t)item.at[1], row = column - minor;
    bool inside = row >= 0 && row < ones->rows && column < ones->columns;
    return inside ? qs_ones_put(ones, row, column, item.value, error) : QSEAM_OK;
}

static qseam_status read_data(qs_arena *arena, qs_zip *zip, const scipy_matrix *matrix,
                              qs_ones *ones, qseam_error *error) {
    qs_input input;
    qs_npy data;
    QS_TRY(open_array(arena, zip, "data", &input, &data, error));
    unsigned dimensions = matrix->layout == BSR ? 3 : matrix->layout == DIA ? 2 : 1;
    if (data.dimensions != dimensions || data.shape[0] != matrix->major.count ||
        data.shape[0] != matrix->minor.count)
        return QS_BAD_INPUT(error, "its shape does not match the index arrays");
    for (qs_npy_item item;;) {
        QS_TRY(qs_npy_next(&data, &item, error));
        if (item.value == 0)
            return QSEAM_OK;
        QS_TRY(put_item(matrix, &data, item, ones, error));
    }
}

qseam_status qs_parse_scipy(qs_arena *arena, qs_zip *zip, qs_sparse *matrix, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_ones ones = {.entries.arena = &scratch};
    scipy_matrix stored = {0};
    QS_TRY(qs_error_at(read_layout(&scratch, zip, &stored.layout, error), "format", error));
    QS_TRY(read_shape(&scratch, zip, &ones, error));
    QS_TRY(read_places(&scratch, zip, &stored, error));
    QS_TRY(qs_error_at(read_data(&scratch, zip, &stored, &ones, error), "data", error));
    return qs_ones_finish(arena, &ones, matrix, error);
}
