#include "store/transfer.h"

#include <inttypes.h>
#include <math.h>
#include <xxhash.h>
#include <zlib.h>

/* ---- One rank's spans of the rows */

/* Bytes in one HDF5 call, since MPI-IO fails near 2 GiB. */
enum { MAX_DIRECT = 1 << 28 };

static qseam_status move_checksums(const qs_table *table, qs_row_set rows, uint32_t *sums,
                                   bool writing, qseam_error *error) {
    qs_dataset_view dataset = {&table->file, table->path,       &table->checksums,
                               true,         table->layers > 0, false};
    return qs_block_move(&dataset, rows, (qs_range){0, 1},
                         (qs_buffer){sums, H5T_NATIVE_UINT32, 0, 1}, writing, error);
}

static bool holds_bytes(const qs_table *table) {
    return H5Tget_size(table->data.type) == 1;
}

/* For a table whose values are those that memory holds. */
static qseam_status move_directly(const qs_table *table, qs_row_set rows, struct qs_span span,
                                  qs_rows memory, bool writing, qseam_error *error) {
    qs_dataset_view dataset = qs_table_view(table);
    if (table->holds_floats) {
        qs_buffer floats = {memory.data, H5T_NATIVE_FLOAT, 0, memory.stride / sizeof(float)};
        return qs_block_move(&dataset, rows, (qs_range){0, 1}, floats, writing, error);
    }
    size_t most = qs_max(1, MAX_DIRECT / qs_max(1, qs_row_count(rows)));
    for (size_t done = 0; done < span.bytes; done += most) {
        qs_range columns = {span.in_row + done, qs_min(most, span.bytes - done)};
        qs_buffer buffer = {memory.data, table->data.type, span.in_slice + done, memory.stride};
        QS_TRY(qs_block_move(&dataset, rows, columns, buffer, writing, error));
    }
    return QSEAM_OK;
}

static qseam_status write_spans(const qs_table *table, qs_row_set rows, const qs_spans *spans,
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

static qseam_status refuse_value(const reading *r, const qs_read_values *read, size_t at,
                                 double value, qseam_error *error) {
    const qs_table *table = r->table;
    qs_dataset_view dataset = qs_table_view(table);
    return QS_BAD_INPUT(error, "%s: %s holds %g at %s, column %" PRIu64 "; expected %s%s",
                        table->file.path, table->path, value,
                        qs_row_words(&dataset, r->rows, read->row).text, read->columns.first + at,
                        table->unpacked ? "0 or 1" : "a byte of packed bits",
                        hint_at_value(table, value));
}

/* Where the read starts in memory. */
static uint8_t *place_of(const reading *r, const qs_read_values *read) {
    struct qs_span span = r->spans->spans[read->range];
    size_t in_row = r->table->unpacked ? read->columns.first / 8 : read->columns.first;
    return qs_row(r->memory, read->row) + span.in_slice + (in_row - span.in_row);
}

static qseam_status take_packed_bytes(void *context, const qs_read_values *read,
                                      qseam_error *error) {
    (void)error;
    memcpy(place_of(context, read), read->values, read->columns.count);
    return QSEAM_OK;
}

static qseam_status take_unpacked_bytes(void *context, const qs_read_values *read,
                                        qseam_error *error) {
    const reading *r = context;
    const uint8_t *values = read->values;
    uint8_t *row = place_of(r, read);
    size_t count = read->columns.count, at = 0;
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
    return refuse_value(r, read, at, is_signed ? (int8_t)values[at] : values[at], error);
}

static qseam_status take_doubles(void *context, const qs_read_values *read, qseam_error *error) {
    const reading *r = context;
    const double *values = read->values;
    uint8_t *row = place_of(r, read);
    bool unpacked = r->table->unpacked;
    double most = unpacked ? 1 : UINT8_MAX;
    for (size_t i = 0; i < read->columns.count; i++) {
        double value = values[i];
        if (!(value >= 0 && value <= most && value == (uint8_t)value))
            return refuse_value(r, read, i, value, error);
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
    qs_dataset_view dataset = qs_table_view(table);
    qs_column_reading job = {ranges, r->spans->count, H5T_NATIVE_DOUBLE, take_doubles, r};
    if (holds_bytes(table)) {
        job.type = table->data.type;
        job.take = table->unpacked ? take_unpacked_bytes : take_packed_bytes;
    }
    return qs_block_gather(&dataset, r->rows, &job, error);
}

static qseam_status require_zero_padding(const reading *r, qseam_error *error) {
    const qs_table *table = r->table;
    qs_dataset_view dataset = qs_table_view(table);
    struct qs_span last = r->spans->spans[r->spans->count - 1];
    bool has_padding = 8 * (last.in_row + last.bytes) > table->bits;
    for (size_t row = 0; has_padding && row < qs_row_count(r->rows); row++)
        if (qs_row(r->memory, row)[last.in_slice + last.bytes - 1] >> table->bits % 8)
            return QS_BAD_INPUT(error,
                                "%s: %s of %s has stray padding bits after its %" PRIu64
                                " bits; pack rows with bitorder=\"little\"",
                                table->file.path, qs_row_words(&dataset, r->rows, row).text,
                                table->path, table->bits);
    return QSEAM_OK;
}

/* Packs what is unpacked, and refuses values that are not bits and stray padding bits. */
static qseam_status read_spans(const qs_table *table, qs_row_set rows, const qs_spans *spans,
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

/* ---- Excerpts, with their checksums */

/* What one rank reads or writes of an excerpt. It holds pointers into itself, so do not copy it. */
typedef struct view {
    qs_excerpt excerpt;
    qs_row_set rows;
    size_t row_count;
    qs_spans reads, writes;
    struct qs_span whole;
    uint32_t *found, *stored; /* checksums */
} view;

static qs_range all_layers(const qs_table *table) {
    return (qs_range){0, qs_max(1, table->layers)};
}

static qseam_status open_view(qs_arena *arena, const qs_table *table, qs_excerpt excerpt,
                              qs_range layers, view *v, qseam_error *error) {
    qs_spans whole = {.count = table->bits > 0 && excerpt.team->rank == 0, .spans = &v->whole};
    size_t row_count = excerpt.count * layers.count;
    *v = (view){.excerpt = excerpt,
                .rows = {{excerpt.first, excerpt.count}, layers},
                .row_count = row_count,
                .reads = excerpt.slice ? excerpt.slice->reads : whole,
                .writes = excerpt.slice ? excerpt.slice->writes : whole,
                .whole = {.bytes = qs_bytes_for(table->bits)},
                .found = QS_NEW(arena, uint32_t, row_count),
                .stored = QS_NEW(arena, uint32_t, row_count)};
    if (layers.first + layers.count > all_layers(table).count)
        return QS_FAILED(error, "%s: %s has no layer %" PRIu64, table->file.path, table->path,
                         layers.first + layers.count - 1);
    return qs_arena_status(arena, error);
}

/* Advancing a CRC gives what it would be with so many zero bytes appended. Since zlib 1.2.12, most
 * of that work can be done once for all rows. One rank holds whole rows and gains nothing, so a
 * build without MPI keeps to an older zlib. */
#if ZLIB_VERNUM >= 0x12c0 && !defined(QS_NO_MPI)
#define PREPARE_ADVANCE(bytes) crc32_combine_gen((z_off_t)(bytes))
#define ADVANCE(sum, prepared) crc32_combine_op(sum, 0, prepared)
#else
#define PREPARE_ADVANCE(bytes) (bytes)
#define ADVANCE(sum, prepared) crc32_combine(sum, 0, (z_off_t)(prepared))
#endif

/* A CRC is linear, so a row's is the XOR of its spans', each advanced to the row's end. */
static void find_checksums(view *v) {
    for (size_t i = 0; i < v->writes.count; i++) {
        struct qs_span span = v->writes.spans[i];
        size_t rest = v->whole.bytes - span.in_row - span.bytes;
        uLong advance = PREPARE_ADVANCE(rest);
        for (size_t row = 0; row < v->row_count; row++) {
            uLong sum = crc32_z(0, qs_row(v->excerpt.rows, row) + span.in_slice, span.bytes);
            v->found[row] ^= (uint32_t)(rest ? ADVANCE(sum, advance) : sum);
        }
    }
    qs_team_reduce(v->excerpt.team, QS_XOR_BYTES, v->found, v->row_count * sizeof *v->found);
}

static qseam_status read_view(const qs_table *table, const view *v, qseam_error *error) {
    return read_spans(table, v->rows, &v->reads, v->excerpt.rows, error);
}

static qseam_status read_stored(const qs_table *table, const view *v, qseam_error *error) {
    return table->checksums.id ? move_checksums(table, v->rows, v->stored, false, error) : QSEAM_OK;
}

qseam_status qs_table_read_layers(const qs_table *table, qs_excerpt excerpt, qs_range layers,
                                  qseam_error *error) {
    QS_SCRATCH(scratch);
    view v;
    qseam_status status = open_view(&scratch, table, excerpt, layers, &v, error);
    status = status ? status : read_view(table, &v, error);
    status = status ? status : read_stored(table, &v, error);
    QS_TRY(qs_team_agree(excerpt.team, status, error));
    if (!table->checksums.id)
        return QSEAM_OK;
    find_checksums(&v);
    qs_dataset_view dataset = qs_table_view(table);
    for (size_t row = 0; row < v.row_count; row++)
        if (v.found[row] != v.stored[row])
            return QS_BAD_INPUT(error, "%s is damaged: %s of %s fails its checksum" QS_IF_EDITED,
                                table->file.path, qs_row_words(&dataset, v.rows, row).text,
                                table->path);
    return QSEAM_OK;
}

qseam_status qs_table_digest_layers(const qs_table *table, qs_excerpt excerpt, qs_range layers,
                                    uint64_t *digest, qseam_error *error) {
    QS_SCRATCH(scratch);
    view v;
    qseam_status status = open_view(&scratch, table, excerpt, layers, &v, error);
    if (status == QSEAM_OK)
        status = table->checksums.id ? read_stored(table, &v, error) : read_view(table, &v, error);
    QS_TRY(qs_team_agree(excerpt.team, status, error));
    if (!table->checksums.id)
        find_checksums(&v);
    for (size_t shot = 0, row = 0; shot < excerpt.count && excerpt.team->rank == 0; shot++) {
        uint64_t first_row = (excerpt.first + shot) * all_layers(table).count + layers.first;
        for (uint64_t layer = 0; layer < layers.count; layer++, row++) {
            uint64_t place[2] = {first_row + layer, v.found[row] | v.stored[row]};
            *digest += XXH3_64bits(place, sizeof place);
        }
    }
    return QSEAM_OK;
}

/* Independent writes of disjoint bytes avoid Open MPI's collective path, whose unlocked
 * read-modify-write can corrupt data before version 4.1.7. */
qseam_status qs_table_write_layers(const qs_table *table, qs_excerpt excerpt, qs_range layers,
                                   qseam_error *error) {
    QS_SCRATCH(scratch);
    view v;
    qseam_status status = open_view(&scratch, table, excerpt, layers, &v, error);
    QS_TRY(qs_team_agree(excerpt.team, status, error));
    if (excerpt.slice)
        QS_TRY(qs_slice_merge(excerpt.slice, excerpt.team, excerpt.rows, v.row_count, error));
    find_checksums(&v);
    status = write_spans(table, v.rows, &v.writes, excerpt.rows, error);
    if (status == QSEAM_OK && excerpt.team->rank == 0)
        status = move_checksums(table, v.rows, v.found, true, error);
    return qs_team_agree(excerpt.team, status, error);
}

qseam_status qs_table_read(const qs_table *table, qs_excerpt excerpt, qseam_error *error) {
    return qs_table_read_layers(table, excerpt, all_layers(table), error);
}

qseam_status qs_table_digest(const qs_table *table, qs_excerpt excerpt, uint64_t *digest,
                             qseam_error *error) {
    return qs_table_digest_layers(table, excerpt, all_layers(table), digest, error);
}

qseam_status qs_table_write(const qs_table *table, qs_excerpt excerpt, qseam_error *error) {
    return qs_table_write_layers(table, excerpt, all_layers(table), error);
}
