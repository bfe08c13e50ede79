/* The reading and writing of store/table.h. */
#include "store/transfer.h"

#include <inttypes.h>
#include <xxhash.h>
#include <zlib.h>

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

static qseam_status read_spans(const qs_table *table, const view *v, qseam_error *error) {
    return qs_read_spans(table, v->rows, &v->reads, v->excerpt.rows, error);
}

static qseam_status read_stored(const qs_table *table, const view *v, qseam_error *error) {
    return table->checksums.id ? qs_move_checksums(table, v->rows, v->stored, false, error)
                               : QSEAM_OK;
}

qseam_status qs_table_read_layers(const qs_table *table, qs_excerpt excerpt, qs_range layers,
                                  qseam_error *error) {
    QS_SCRATCH(scratch);
    view v;
    qseam_status status = open_view(&scratch, table, excerpt, layers, &v, error);
    status = status ? status : read_spans(table, &v, error);
    status = status ? status : read_stored(table, &v, error);
    QS_TRY(qs_team_agree(excerpt.team, status, error));
    if (!table->checksums.id)
        return QSEAM_OK;
    find_checksums(&v);
    qs_grid grid = qs_table_grid(table);
    for (size_t row = 0; row < v.row_count; row++)
        if (v.found[row] != v.stored[row])
            return QS_BAD_INPUT(error, "%s is damaged: %s of %s fails its checksum" QS_IF_EDITED,
                                table->file.path, qs_row_words(&grid, v.rows, row).text,
                                table->path);
    return QSEAM_OK;
}

qseam_status qs_table_digest_layers(const qs_table *table, qs_excerpt excerpt, qs_range layers,
                                    uint64_t *digest, qseam_error *error) {
    QS_SCRATCH(scratch);
    view v;
    qseam_status status = open_view(&scratch, table, excerpt, layers, &v, error);
    if (status == QSEAM_OK)
        status = table->checksums.id ? read_stored(table, &v, error) : read_spans(table, &v, error);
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
    status = qs_write_spans(table, v.rows, &v.writes, excerpt.rows, error);
    if (status == QSEAM_OK && excerpt.team->rank == 0)
        status = qs_move_checksums(table, v.rows, v.found, true, error);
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
