#include "store/transfer.h"

#include <inttypes.h>
#include <math.h>

/* Bytes in one HDF5 call, since MPI-IO fails near 2 GiB. */
enum { MAX_DIRECT = 1 << 28 };

qs_grid qs_table_grid(const qs_table *table) {
    return (qs_grid){&table->file,      table->path,
                     &table->data,      !table->one_row,
                     table->layers > 0, table->one_row || table->data.dimensions > 1};
}

qseam_status qs_move_checksums(const qs_table *table, qs_row_set rows, uint32_t *sums, bool writing,
                               qseam_error *error) {
    qs_grid grid = {&table->file, table->path, &table->checksums, true, table->layers > 0, false};
    return qs_block_move(&grid, rows, (qs_range){0, 1}, (qs_buffer){sums, H5T_NATIVE_UINT32, 0, 1},
                         writing, error);
}

static bool holds_bytes(const qs_table *table) {
    return H5Tget_size(table->data.type) == 1;
}

/* For a table whose values are those that memory holds. */
static qseam_status move_directly(const qs_table *table, qs_row_set rows, struct qs_span span,
                                  qs_rows memory, bool writing, qseam_error *error) {
    qs_grid grid = qs_table_grid(table);
    if (table->holds_floats) {
        qs_buffer floats = {memory.data, H5T_NATIVE_FLOAT, 0, memory.stride / sizeof(float)};
        return qs_block_move(&grid, rows, (qs_range){0, 1}, floats, writing, error);
    }
    size_t most = qs_max(1, MAX_DIRECT / qs_max(1, qs_row_count(rows)));
    for (size_t done = 0; done < span.bytes; done += most) {
        qs_range columns = {span.in_row + done, qs_min(most, span.bytes - done)};
        qs_buffer buffer = {memory.data, table->data.type, span.in_slice + done, memory.stride};
        QS_TRY(qs_block_move(&grid, rows, columns, buffer, writing, error));
    }
    return QSEAM_OK;
}

qseam_status qs_write_spans(const qs_table *table, qs_row_set rows, const qs_spans *spans,
                            qs_rows memory, qseam_error *error) {
    for (size_t i = 0; i < spans->count; i++)
        QS_TRY(move_directly(table, rows, spans->spans[i], memory, true, error));
    return QSEAM_OK;
}

typedef struct reading {
    const qs_table *table;
    qs_row_set rows;
    const qs_spans *spans;
    qs_rows memory;
} reading;

static const char *hint_at_value(const qs_table *table, double value) {
    QS_SCRATCH(scratch);
    hid_t layout = qs_h5_keep(&scratch, H5Dget_create_plist(table->data.id));
    double fill = 0;
    if (H5Pget_fill_value(layout, H5T_NATIVE_DOUBLE, &fill) >= 0 &&
        (fill == value || (isnan(fill) && isnan(value))))
        return ". That is the dataset's fill value, so it was probably never written there";
    return value == -1 ? ". If these are outcomes of +1 and -1, save (1 - outcomes) // 2" : "";
}

static qseam_status refuse_value(const reading *r, const qs_read_piece *piece, size_t at,
                                 double value, qseam_error *error) {
    const qs_table *table = r->table;
    qs_grid grid = qs_table_grid(table);
    return QS_BAD_INPUT(error, "%s: %s holds %g at %s, column %" PRIu64 "; expected %s%s",
                        table->file.path, table->path, value,
                        qs_row_words(&grid, r->rows, piece->row).text, piece->columns.first + at,
                        table->unpacked ? "0 or 1" : "a byte of packed bits",
                        hint_at_value(table, value));
}

/* Where the piece starts in memory. */
static uint8_t *place_of(const reading *r, const qs_read_piece *piece) {
    struct qs_span span = r->spans->spans[piece->range];
    size_t in_row = r->table->unpacked ? piece->columns.first / 8 : piece->columns.first;
    return qs_row(r->memory, piece->row) + span.in_slice + (in_row - span.in_row);
}

static qseam_status take_packed_bytes(void *context, const qs_read_piece *piece,
                                      qseam_error *error) {
    (void)error;
    memcpy(place_of(context, piece), piece->values, piece->columns.count);
    return QSEAM_OK;
}

static qseam_status take_unpacked_bytes(void *context, const qs_read_piece *piece,
                                        qseam_error *error) {
    const reading *r = context;
    const uint8_t *values = piece->values;
    uint8_t *row = place_of(r, piece);
    size_t count = piece->columns.count, at = 0;
    uint64_t all = 0;
    for (size_t i = 0; i < count; i += 8) {
        uint64_t eight = qs_load_word(values + i);
        if (count - i < 8)
            eight &= qs_low_mask(8 * (unsigned)(count - i));
        all |= eight;
        row[i / 8] = (uint8_t)(eight * UINT64_C(0x0102040810204080) >> 56);
    }
    if (!(all & ~UINT64_C(0x0101010101010101)))
        return QSEAM_OK;
    while (values[at] <= 1)
        at++;
    bool is_signed = r->table->data.is_integer && H5Tget_sign(r->table->data.type) == H5T_SGN_2;
    return refuse_value(r, piece, at, is_signed ? (int8_t)values[at] : values[at], error);
}

static qseam_status take_doubles(void *context, const qs_read_piece *piece, qseam_error *error) {
    const reading *r = context;
    const double *values = piece->values;
    uint8_t *row = place_of(r, piece);
    bool unpacked = r->table->unpacked;
    double most = unpacked ? 1 : UINT8_MAX;
    for (size_t i = 0; i < piece->columns.count; i++) {
        double value = values[i];
        if (!(value >= 0 && value <= most && value == (uint8_t)value))
            return refuse_value(r, piece, i, value, error);
        if (unpacked)
            row[i / 8] = (uint8_t)((i % 8 ? row[i / 8] : 0) | (uint8_t)value << i % 8);
        else
            row[i] = (uint8_t)value;
    }
    return QSEAM_OK;
}

static qseam_status gather(reading *r, qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_table *table = r->table;
    qs_range *ranges = QS_NEW(&scratch, qs_range, r->spans->count);
    QS_TRY(qs_arena_status(&scratch, error));
    for (size_t i = 0; i < r->spans->count; i++) {
        struct qs_span span = r->spans->spans[i];
        ranges[i] =
            table->unpacked
                ? (qs_range){8 * span.in_row, qs_min(8 * span.bytes, table->bits - 8 * span.in_row)}
                : (qs_range){span.in_row, span.bytes};
    }
    qs_grid grid = qs_table_grid(table);
    qs_column_reading job = {ranges, r->spans->count, H5T_NATIVE_DOUBLE, take_doubles, r};
    if (holds_bytes(table)) {
        job.type = table->data.type;
        job.take = table->unpacked ? take_unpacked_bytes : take_packed_bytes;
    }
    return qs_block_gather(&grid, r->rows, &job, error);
}

static qseam_status require_zero_padding(const reading *r, qseam_error *error) {
    const qs_table *table = r->table;
    qs_grid grid = qs_table_grid(table);
    struct qs_span last = r->spans->spans[r->spans->count - 1];
    bool has_padding = 8 * (last.in_row + last.bytes) > table->bits;
    for (size_t row = 0; has_padding && row < qs_row_count(r->rows); row++)
        if (qs_row(r->memory, row)[last.in_slice + last.bytes - 1] >> table->bits % 8)
            return QS_BAD_INPUT(error,
                                "%s: %s of %s has stray padding bits after its %" PRIu64
                                " bits; pack rows with bitorder=\"little\"",
                                table->file.path, qs_row_words(&grid, r->rows, row).text,
                                table->path, table->bits);
    return QSEAM_OK;
}

qseam_status qs_read_spans(const qs_table *table, qs_row_set rows, const qs_spans *spans,
                           qs_rows memory, qseam_error *error) {
    if (spans->count == 0)
        return QSEAM_OK;
    reading r = {table, rows, spans, memory};
    bool whole = spans->spans[0].bytes == qs_bytes_for(table->bits);
    if (table->holds_floats || (whole && !table->unpacked && holds_bytes(table)))
        QS_TRY(move_directly(table, rows, spans->spans[0], memory, false, error));
    else
        QS_TRY(gather(&r, error));
    return require_zero_padding(&r, error);
}
