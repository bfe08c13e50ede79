#include "store/table.h"

#include "store/transfer.h"

#include <inttypes.h>
#include <xxhash.h>
#include <zlib.h>

const char *const qs_layout_names[] = {"auto", "packed", "unpacked", NULL};

/* A vector is one shot, or else a byte a shot if the rows are that short. */
static qseam_status find_layout(qs_table *table, qs_layout layout, qseam_error *error) {
    const qs_h5_dataset *data = &table->data;
    uint64_t bytes = qs_bytes_for(table->bits), width = data->shape[data->dimensions - 1];
    bool is_vector = data->dimensions == 1, byte_a_shot = is_vector && bytes == 1;
    bool packed = layout != QS_LAYOUT_UNPACKED && !data->is_bool && (width == bytes || byte_a_shot);
    bool unpacked = layout != QS_LAYOUT_PACKED && width == table->bits;
    if (packed && unpacked && table->bits > 1)
        return QS_BAD_INPUT(error,
                            "%s: %s could be one shot of %" PRIu64 " bits, or that many shots of "
                            "one byte; say which with --layout unpacked or --layout packed",
                            table->file.path, table->path, width);
    if (is_vector && width == 0)
        return QSEAM_OK;
    if (!packed && !unpacked)
        return QS_BAD_INPUT(error,
                            "%s: %s has rows of width %" PRIu64 "; this code needs %" PRIu64
                            " packed bytes or %" PRIu64 " unpacked bits%s",
                            table->file.path, table->path, width, bytes, table->bits,
                            layout ? ", as --layout says" : "");
    table->unpacked = unpacked;
    table->one_row = is_vector && (unpacked || !byte_a_shot);
    table->shots = table->one_row ? 1 : data->shape[0];
    return QSEAM_OK;
}

#define IF_EDITED "; if you edited it on purpose, delete the group /checksums"

qseam_status qs_table_open(qs_arena *arena, const qs_h5 *file, const char *path, qs_index bits,
                           qs_layout layout, qs_table *table, qseam_error *error) {
    *table = (qs_table){.file = *file, .path = path, .bits = bits};
    const char *sums = qs_arena_format(arena, "/checksums/%s", path + (*path == '/'));
    QS_TRY(qs_arena_status(arena, error));
    QS_TRY(qs_h5_open_dataset(arena, file, path, &table->data, error));
    QS_TRY(find_layout(table, layout, error));
    if (!qs_h5_has(file, sums))
        return QSEAM_OK;
    QS_TRY(qs_h5_open_dataset(arena, file, sums, &table->checksums, error));
    if (table->checksums.dimensions != 1 || table->checksums.shape[0] != table->shots)
        return QS_BAD_INPUT(error,
                            "%s: %s and its checksums differ in their number of shots" IF_EDITED,
                            file->path, path);
    return QSEAM_OK;
}

/* What one rank does for a window. It points into itself. */
typedef struct view {
    qs_window window;
    qs_spans reads, writes;
    struct qs_span whole;
    uint32_t *found, *stored; /* checksums */
} view;

static qseam_status open_view(qs_arena *arena, const qs_table *table, qs_window window, view *v,
                              qseam_error *error) {
    qs_spans whole = {.count = table->bits > 0 && window.team->rank == 0, .spans = &v->whole};
    *v = (view){.window = window,
                .reads = window.slice ? window.slice->reads : whole,
                .writes = window.slice ? window.slice->writes : whole,
                .whole = {.bytes = qs_bytes_for(table->bits)},
                .found = QS_NEW(arena, uint32_t, window.count),
                .stored = QS_NEW(arena, uint32_t, window.count)};
    return qs_arena_status(arena, error);
}

/* A CRC is linear, so a row's is the XOR of its spans', each advanced to the row's end. */
static void find_checksums(view *v) {
    const qs_window *window = &v->window;
    for (size_t i = 0; i < v->writes.count; i++) {
        struct qs_span span = v->writes.spans[i];
        z_off_t rest = (z_off_t)(v->whole.bytes - span.in_row - span.bytes);
        for (size_t shot = 0; shot < window->count; shot++) {
            uLong sum = crc32_z(0, qs_row(window->rows, shot) + span.in_slice, span.bytes);
            v->found[shot] ^= (uint32_t)(rest ? crc32_combine(sum, 0, rest) : sum);
        }
    }
    qs_team_reduce(window->team, QS_XOR_BYTES, v->found, window->count * sizeof *v->found);
}

static qseam_status read_spans(const qs_table *table, const view *v, qseam_error *error) {
    for (size_t i = 0; i < v->reads.count; i++)
        QS_TRY(qs_read_span(table, &v->window, v->reads.spans[i], error));
    return QSEAM_OK;
}

static qseam_status read_stored(const qs_table *table, const view *v, qseam_error *error) {
    return table->checksums.id ? qs_move_checksums(table, &v->window, v->stored, false, error)
                               : QSEAM_OK;
}

qseam_status qs_table_read(const qs_table *table, qs_window window, qseam_error *error) {
    QS_SCRATCH(scratch);
    view v;
    qseam_status status = open_view(&scratch, table, window, &v, error);
    status = status ? status : read_spans(table, &v, error);
    status = status ? status : read_stored(table, &v, error);
    QS_TRY(qs_team_agree(window.team, status, error));
    if (!table->checksums.id)
        return QSEAM_OK;
    find_checksums(&v);
    for (size_t shot = 0; shot < window.count; shot++)
        if (v.found[shot] != v.stored[shot])
            return QS_BAD_INPUT(
                error, "%s is damaged: shot %" PRIu64 " of %s fails its checksum" IF_EDITED,
                table->file.path, window.first + shot, table->path);
    return QSEAM_OK;
}

qseam_status qs_table_digest(const qs_table *table, qs_window window, uint64_t *digest,
                             qseam_error *error) {
    QS_SCRATCH(scratch);
    view v;
    qseam_status status = open_view(&scratch, table, window, &v, error);
    if (status == QSEAM_OK)
        status = table->checksums.id ? read_stored(table, &v, error) : read_spans(table, &v, error);
    QS_TRY(qs_team_agree(window.team, status, error));
    if (!table->checksums.id)
        find_checksums(&v);
    for (size_t shot = 0; shot < window.count && window.team->rank == 0; shot++) {
        uint64_t place[2] = {window.first + shot, v.found[shot] | v.stored[shot]};
        *digest += XXH3_64bits(place, sizeof place);
    }
    return QSEAM_OK;
}

/* Independent writes of disjoint bytes avoid Open MPI's collective path, whose unlocked
 * read-modify-write can corrupt data before version 4.1.7. */
qseam_status qs_table_write(const qs_table *table, qs_window window, qseam_error *error) {
    QS_SCRATCH(scratch);
    view v;
    qseam_status status = open_view(&scratch, table, window, &v, error);
    QS_TRY(qs_team_agree(window.team, status, error));
    if (window.slice)
        QS_TRY(qs_slice_merge(window.slice, window.team, window.rows, window.count, error));
    find_checksums(&v);
    for (size_t i = 0; i < v.writes.count && status == QSEAM_OK; i++)
        status = qs_write_span(table, &window, v.writes.spans[i], error);
    if (status == QSEAM_OK && window.team->rank == 0)
        status = qs_move_checksums(table, &window, v.found, true, error);
    return qs_team_agree(window.team, status, error);
}
