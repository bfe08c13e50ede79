#include "store/transfer.h"

#include <inttypes.h>

/* Row bytes in one HDF5 call: MPI-IO fails near 2 GiB, and converted values take up to 64 times
 * their packed size. */
enum { MAX_DIRECT = 1 << 28, MAX_CONVERTED = 1 << 17 };

/* A rectangle of a dataset, and where it lies in rows of `stride` values in memory. */
typedef struct block {
    hsize_t start[2], size[2];
    hsize_t offset, stride;
    hid_t type;
    void *memory;
} block;

static qseam_status move(const qs_table *table, const qs_h5_dataset *dataset, block b, bool writing,
                         qseam_error *error) {
    QS_SCRATCH(scratch);
    if (b.size[0] * b.size[1] == 0)
        return QSEAM_OK;
    unsigned axis = dataset == &table->data && table->one_row;
    hid_t in_file = qs_h5_keep(&scratch, H5Dget_space(dataset->id));
    hid_t in_memory =
        qs_h5_keep(&scratch, H5Screate_simple(2, (hsize_t[]){b.size[0], b.stride}, NULL));
    H5Sselect_hyperslab(in_file, H5S_SELECT_SET, b.start + axis, NULL, b.size + axis, NULL);
    H5Sselect_hyperslab(in_memory, H5S_SELECT_SET, (hsize_t[]){0, b.offset}, NULL, b.size, NULL);
    if (writing)
        return qs_h5_write_status(
            H5Dwrite(dataset->id, b.type, in_memory, in_file, H5P_DEFAULT, b.memory), &table->file,
            error);
    return qs_h5_read_status(
        H5Dread(dataset->id, b.type, in_memory, in_file, H5P_DEFAULT, b.memory), &table->file,
        table->path, error);
}

qseam_status qs_move_checksums(const qs_table *table, const qs_window *window, uint32_t *sums,
                               bool writing, qseam_error *error) {
    block b = {{window->first}, {window->count, 1}, 0, 1, H5T_NATIVE_UINT32, sums};
    return move(table, &table->checksums, b, writing, error);
}

static bool holds_bytes(const qs_table *table) {
    return H5Tget_size(table->data.type) == 1;
}

static qseam_status refuse_value(const qs_table *table, block b, size_t at, double value,
                                 qseam_error *error) {
    return QS_BAD_INPUT(
        error, "%s: %s holds %g at shot %" PRIu64 ", column %" PRIu64 "; expected %s",
        table->file.path, table->path, value, (uint64_t)(b.start[0] + at / b.stride),
        (uint64_t)(b.start[1] + at % b.stride),
        table->unpacked ? "0 or 1" : "a byte of packed bits");
}

/* Turns the block's values into bytes, in place. */
static qseam_status narrow(const qs_table *table, block b, qseam_error *error) {
    uint8_t *bytes = b.memory, most = table->unpacked ? 1 : UINT8_MAX, all = 0;
    size_t count = b.size[0] * b.stride;
    bool wide = !holds_bytes(table);
    for (size_t i = 0; i < count && !wide; i++)
        all |= bytes[i];
    for (size_t i = 0; i < count && (wide || all > most); i++) {
        double value = wide ? ((const double *)b.memory)[i] : bytes[i];
        if (!(value >= 0 && value <= most && value == (uint8_t)value))
            return refuse_value(table, b, i, value, error);
        bytes[i] = (uint8_t)value;
    }
    return QSEAM_OK;
}

static void pack(uint8_t *row, const uint8_t *values, size_t count) {
    for (size_t i = 0; i < count; i += 8) {
        uint64_t eight = qs_load_word(values + i);
        if (count - i < 8)
            eight &= qs_low_mask(8 * (unsigned)(count - i));
        row[i / 8] = (uint8_t)(eight * UINT64_C(0x0102040810204080) >> 56);
    }
}

static qseam_status read_converted(const qs_table *table, const qs_window *window,
                                   struct qs_span span, qseam_error *error) {
    QS_SCRATCH(scratch);
    size_t scale = table->unpacked ? 8 : 1, first = scale * span.in_row;
    size_t width = table->unpacked ? qs_min(8 * span.bytes, table->bits - first) : span.bytes;
    bool wide = !holds_bytes(table);
    uint8_t *values =
        qs_arena_alloc(&scratch, window->count * width + 8, wide ? sizeof(double) : 1);
    QS_TRY(qs_arena_status(&scratch, error));
    block b = {{window->first, first},
               {window->count, width},
               0,
               width,
               wide ? H5T_NATIVE_DOUBLE : table->data.type,
               values};
    QS_TRY(move(table, &table->data, b, false, error));
    QS_TRY(narrow(table, b, error));
    for (size_t shot = 0; shot < window->count; shot++) {
        uint8_t *row = qs_row(window->rows, shot) + span.in_slice;
        if (table->unpacked)
            pack(row, values + shot * width, width);
        else
            memcpy(row, values + shot * width, width);
    }
    return QSEAM_OK;
}

static qseam_status move_span(const qs_table *table, const qs_window *window, struct qs_span span,
                              bool writing, qseam_error *error) {
    bool direct = writing || (!table->unpacked && holds_bytes(table));
    size_t most = qs_max(1, (direct ? MAX_DIRECT : MAX_CONVERTED) / qs_max(1, window->count));
    for (size_t done = 0; done < span.bytes; done += most) {
        struct qs_span part = {span.in_row + done, span.in_slice + done,
                               qs_min(most, span.bytes - done)};
        block b = {{window->first, part.in_row},
                   {window->count, part.bytes},
                   part.in_slice,
                   window->rows.stride,
                   table->data.type,
                   window->rows.data};
        QS_TRY(direct ? move(table, &table->data, b, writing, error)
                      : read_converted(table, window, part, error));
    }
    return QSEAM_OK;
}

qseam_status qs_write_span(const qs_table *table, const qs_window *window, struct qs_span span,
                           qseam_error *error) {
    return move_span(table, window, span, true, error);
}

qseam_status qs_read_span(const qs_table *table, const qs_window *window, struct qs_span span,
                          qseam_error *error) {
    QS_TRY(move_span(table, window, span, false, error));
    bool has_padding = 8 * (span.in_row + span.bytes) > table->bits;
    for (size_t shot = 0; has_padding && shot < window->count; shot++)
        if (qs_row(window->rows, shot)[span.in_slice + span.bytes - 1] >> table->bits % 8)
            return QS_BAD_INPUT(error,
                                "%s: shot %" PRIu64
                                " of %s has stray padding bits after its %" PRIu64
                                " bits; pack rows with bitorder=\"little\"",
                                table->file.path, window->first + shot, table->path, table->bits);
    return QSEAM_OK;
}
