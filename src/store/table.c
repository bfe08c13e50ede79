#include "store/table.h"

#include <inttypes.h>

const char *const qs_layout_names[] = {"auto", "packed", "unpacked", NULL};

qs_dataset_view qs_table_view(const qs_table *table) {
    return (qs_dataset_view){&table->file,      table->path,
                             &table->data,      !table->one_row,
                             table->layers > 0, table->one_row || table->data.dimensions > 1};
}

static const char *checksums_path(qs_arena *arena, const char *path) {
    return qs_arena_format(arena, "/checksums/%s", path + (*path == '/'));
}

static qseam_status create_checksums(const qs_h5 *file, const char *path, uint64_t shots,
                                     uint64_t layers, qseam_error *error) {
    QS_SCRATCH(scratch);
    const char *sums = checksums_path(&scratch, path);
    hid_t dataset = 0;
    QS_TRY(qs_arena_status(&scratch, error));
    return qs_h5_new_dataset(&scratch, file, sums, H5T_NATIVE_UINT32, shots,
                             layers ? layers : QS_H5_VECTOR, NULL, &dataset, error);
}

qseam_status qs_table_create(const qs_h5 *file, const char *path, uint64_t shots, uint64_t layers,
                             qs_index bits, qseam_error *error) {
    QS_SCRATCH(scratch);
    hsize_t bytes = qs_bytes_for(bits), shape[] = {shots, layers ? layers : bytes, bytes};
    hid_t dataset = 0;
    QS_TRY(qs_h5_new_array(&scratch, file, path, H5T_NATIVE_UINT8, layers ? 3 : 2, shape, NULL,
                           &dataset, error));
    return create_checksums(file, path, shots, layers, error);
}

qseam_status qs_table_create_vector(const qs_h5 *file, const char *path, uint64_t shots, hid_t type,
                                    const void *fill, qseam_error *error) {
    QS_SCRATCH(scratch);
    hid_t dataset = 0;
    QS_TRY(
        qs_h5_new_dataset(&scratch, file, path, type, shots, QS_H5_VECTOR, fill, &dataset, error));
    return create_checksums(file, path, shots, 0, error);
}

static bool could_be_row(const qs_table *table, int axis) {
    uint64_t length = table->data.shape[axis];
    return length == table->bits || (length == qs_bytes_for(table->bits) && !table->data.is_bool);
}

static const char swapped_axes[] =
    ". Its layer and check axes look swapped: expected [shot, layer, "
    "row], as array.transpose(0, 2, 1) would give";

static const char *hint_at_axes(const qs_table *table) {
    if (table->data.dimensions == 3 && could_be_row(table, 1))
        return swapped_axes;
    if (table->data.dimensions == 1 || !could_be_row(table, 0))
        return "";
    return table->layers ? ". It looks transposed: expected [shot, layer, row]"
                         : ". It looks transposed: expected a row for each shot, as array.T "
                           "would give";
}

static qseam_status refuse_width(const qs_table *table, qs_layout layout, qseam_error *error) {
    const qs_h5_dataset *data = &table->data;
    return QS_BAD_INPUT(error,
                        "%s: %s has rows of width %" PRIu64 "; this code needs %" PRIu64
                        " packed bytes or %" PRIu64 " unpacked bits%s%s",
                        table->file.path, table->path, (uint64_t)data->shape[data->dimensions - 1],
                        (uint64_t)qs_bytes_for(table->bits), table->bits,
                        layout == QS_LAYOUT_UNPACKED ? ", and --layout says unpacked" : "",
                        hint_at_axes(table));
}

/* Decides whether the table is packed. A dataset of one dimension is a single shot, or, if a packed
 * row is one byte, a byte for each shot. */
static qseam_status find_layout(qs_table *table, qs_layout layout, qseam_error *error) {
    const qs_h5_dataset *data = &table->data;
    uint64_t bytes = qs_bytes_for(table->bits), width = data->shape[data->dimensions - 1];
    bool is_vector = data->dimensions == 1, byte_a_shot = is_vector && bytes == 1;
    bool packed = layout != QS_LAYOUT_UNPACKED && !data->is_bool && (width == bytes || byte_a_shot);
    bool unpacked = width == table->bits && !(packed && layout == QS_LAYOUT_PACKED);
    if (packed && unpacked && table->bits > 1)
        return QS_BAD_INPUT(error,
                            "%s: %s could be one shot of %" PRIu64 " bits, or that many shots of "
                            "one byte; say which with --layout unpacked or --layout packed",
                            table->file.path, table->path, width);
    if (is_vector && width == 0)
        return QSEAM_OK;
    if (!packed && !unpacked)
        return refuse_width(table, layout, error);
    table->unpacked = unpacked;
    table->one_row = is_vector && (unpacked || !byte_a_shot);
    table->shots = table->one_row ? 1 : data->shape[0];
    return QSEAM_OK;
}

typedef struct value_counts {
    uint64_t ones;
    bool has_others;
} value_counts;

/* Stops the reading at the first value that is neither 0 nor 1. */
static qseam_status count_values(void *context, const qs_read_values *read, qseam_error *error) {
    value_counts *seen = context;
    const double *values = read->values;
    for (size_t i = 0; i < read->columns.count; i++) {
        seen->ones += values[i] == 1;
        seen->has_others |= values[i] != 0 && values[i] != 1;
    }
    return seen->has_others ? QS_FAILED(error, "not bits") : QSEAM_OK;
}

/* A table of unpacked bits may by accident have the width of packed rows: it has too few bits, or
 * its layers are its last axis. If its type or shape suggests that, this reads it, and takes
 * nothing but 0s and 1s as proof. A column of uint8 is how packed rows normally look, so it gets a
 * warning at most. */
static qseam_status doubt_packing(qs_table *table, qseam_error *error) {
    enum { TELLING_ONES = 20 };
    const qs_h5_dataset *data = &table->data;
    bool is_uint8 = H5Tget_size(data->type) == 1 && H5Tget_sign(data->type) == H5T_SGN_NONE;
    bool may_be_swapped = table->layers == table->bits;
    bool looks_packed = is_uint8 && !may_be_swapped;
    if (table->unpacked || table->checksums.id || table->bits < 2 ||
        (looks_packed && table->bits > 8))
        return QSEAM_OK;
    value_counts seen = {0};
    qs_dataset_view dataset = qs_table_view(table);
    qs_range row = {0, qs_bytes_for(table->bits)};
    qs_row_set rows = {{0, table->shots}, {0, qs_max(1, table->layers)}};
    qseam_status status = qs_block_gather(
        &dataset, rows, &(qs_column_reading){&row, 1, H5T_NATIVE_DOUBLE, count_values, &seen},
        error);
    if (seen.has_others)
        return QSEAM_OK;
    table->only_first_bit = seen.ones >= TELLING_ONES;
    if (status != QSEAM_OK || seen.ones == 0 || looks_packed)
        return status;
    return QS_BAD_INPUT(error,
                        "%s: %s has rows of width %" PRIu64 " that hold only 0s and 1s, but this "
                        "code needs %" PRIu64 " bits a row%s. If the values are bytes of packed "
                        "bits, say so with --layout packed",
                        table->file.path, table->path, row.count, table->bits,
                        may_be_swapped ? swapped_axes : "");
}

static qseam_status open_checksums(qs_arena *arena, qs_table *table, qseam_error *error) {
    const char *sums = checksums_path(arena, table->path);
    QS_TRY(qs_arena_status(arena, error));
    if (!qs_h5_has(&table->file, sums))
        return QSEAM_OK;
    const qs_h5_dataset *stored = &table->checksums;
    QS_TRY(qs_h5_open_dataset(arena, &table->file, sums, &table->checksums, error));
    if (stored->dimensions != (table->layers ? 2 : 1) || stored->shape[0] != table->shots ||
        stored->shape[1] != qs_max(1, table->layers))
        return QS_BAD_INPUT(
            error, "%s: %s and its checksums differ in their number of shots%s" QS_IF_EDITED,
            table->file.path, table->path, table->layers ? " or layers" : "");
    return QSEAM_OK;
}

static qseam_status finish_opening(qs_arena *arena, qs_table *table, qs_layout layout,
                                   qseam_error *error) {
    QS_TRY(find_layout(table, layout, error));
    QS_TRY(open_checksums(arena, table, error));
    return layout == QS_LAYOUT_AUTO ? doubt_packing(table, error) : QSEAM_OK;
}

qseam_status qs_table_open(qs_arena *arena, const qs_h5 *file, const char *path, qs_index bits,
                           qs_layout layout, qs_table *table, qseam_error *error) {
    *table = (qs_table){.file = *file, .path = path, .bits = bits};
    QS_TRY(qs_h5_open_dataset(arena, file, path, &table->data, error));
    return finish_opening(arena, table, layout, error);
}

qseam_status qs_table_open_layered(qs_arena *arena, const qs_h5 *file, const char *path,
                                   qs_index bits, qs_layout layout, qs_table *table,
                                   qseam_error *error) {
    *table = (qs_table){.file = *file, .path = path, .bits = bits};
    QS_TRY(qs_h5_open_array(arena, file, path, 3, &table->data, error));
    if (table->data.dimensions != 3 || table->data.shape[1] == 0)
        return QS_BAD_INPUT(
            error, "%s: %s has the shape %s; expected [shot, layer, row], with at least one layer",
            file->path, path, qs_h5_shape_words(&table->data).text);
    table->layers = table->data.shape[1];
    return finish_opening(arena, table, layout, error);
}

qseam_status qs_table_open_floats(qs_arena *arena, const qs_h5 *file, const char *path,
                                  qs_table *table, qseam_error *error) {
    *table = (qs_table){.file = *file, .path = path, .bits = 32, .holds_floats = true};
    QS_TRY(qs_h5_open_dataset(arena, file, path, &table->data, error));
    if (table->data.dimensions != 1 || table->data.is_integer || table->data.is_bool)
        return QS_BAD_INPUT(error, "%s: %s does not hold one float for each shot", file->path,
                            path);
    table->shots = table->data.shape[0];
    return open_checksums(arena, table, error);
}

void qs_table_warn(const qs_table *table, qs_warnings *warnings) {
    qs_warn_unwritten(warnings, &table->file, table->path, &table->data, !table->one_row);
    if (table->only_first_bit)
        qs_warn(warnings,
                "%s: %s is read as packed rows of %" PRIu64 " bits, but only the first bit is ever "
                "set. If a column is missing, add it; if not, give --layout packed",
                table->file.path, table->path, table->bits);
}
