#include "formats/stats_file.h"

#include "store/output.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

/* Hexadecimal digits in our strong_id. sinter's own have 64. */
enum { ID_DIGITS = 32 };

struct qs_stats_file {
    qs_arena *arena;
    const char *path;
    FILE *stream;
    qs_stats_columns columns; /* of its last header */

    /* The rows that may be qseam's. */
    struct kept_row {
        char id[ID_DIGITS + 1];
        qs_stats stats;
    } * rows;
    size_t count, capacity;
};

void qs_stats_add(qs_stats *total, qs_stats more) {
    total->shots += more.shots;
    total->errors += more.errors;
    total->discards += more.discards;
    total->gave_up += more.gave_up;
    total->inverted_regions += more.inverted_regions;
    total->seconds += more.seconds;
}

qseam_status qs_stats_label_of(qs_arena *arena, const char *decoder, const char *metadata,
                               const char *code_id, qs_stats_label *label, qseam_error *error) {
    const char *all = qs_arena_format(arena, "%s %s %s", code_id, decoder, metadata);
    QS_TRY(qs_arena_status(arena, error));
    XXH128_hash_t hash = XXH3_128bits(all, strlen(all));
    *label = (qs_stats_label){
        decoder, qs_arena_format(arena, "%s", metadata),
        qs_arena_format(arena, "%016" PRIx64 "%016" PRIx64, hash.high64, hash.low64)};
    return qs_arena_status(arena, error);
}

static void release(void *object) {
    qs_stats_file *file = object;
    if (file->stream)
        fclose(file->stream);
}

static qseam_status keep(qs_stats_file *file, const char *id, qs_stats stats, qseam_error *error) {
    if (strlen(id) == ID_DIGITS &&
        QS_RESERVE(file->arena, file->rows, file->capacity, file->count + 1)) {
        memcpy(file->rows[file->count].id, id, ID_DIGITS + 1);
        file->rows[file->count++].stats = stats;
    }
    return qs_arena_status(file->arena, error);
}

static qseam_status write_text(const qs_stats_file *file, const char *text, qseam_error *error) {
    int descriptor = fileno(file->stream);
    for (ssize_t written = 0; *text; text += written)
        if ((written = write(descriptor, text, strlen(text))) < 0)
            return qs_output_failure(file->path, errno, error);
    if (fdatasync(descriptor) != 0 && errno != EINVAL)
        return qs_output_failure(file->path, errno, error);
    return QSEAM_OK;
}

/* How much of the file has been read and found valid. */
typedef struct reading {
    off_t bytes;
    size_t lines;
    bool has_header, lacks_newline, torn;
} reading;

/* A row or a header, with its line end. Quotes let it run over several lines. */
typedef struct record {
    char *text;
    size_t length, capacity;
    size_t line_ends;
    bool ended;
} record;

/* Leaves the length 0 at the end of the file. */
static qseam_status next_record(qs_arena *arena, FILE *stream, record *next, qseam_error *error) {
    *next = (record){.text = next->text, .capacity = next->capacity};
    bool quoted = false, may_open = true;
    for (int byte = 0; !next->ended && (byte = getc(stream)) != EOF;) {
        if (!QS_RESERVE(arena, next->text, next->capacity, next->length + 2))
            return qs_arena_status(arena, error);
        next->text[next->length++] = (char)byte;
        next->text[next->length] = '\0';
        if (byte == '"' && (quoted || may_open))
            quoted = !quoted, may_open = true;
        else if (byte != ' ')
            may_open = byte == ',';
        bool ends_line = byte == '\n' || (byte == '\r' && ungetc(getc(stream), stream) != '\n');
        next->line_ends += ends_line;
        next->ended = ends_line && !quoted;
    }
    return QSEAM_OK;
}

/* Only the last line can lack its newline. Then either an editor saved it so, and it is kept, or a
 * run was killed while writing it. A row of qseam's that was cut at a comma may still parse, and
 * `stops_short` reveals it. */
static qseam_status read_record(qs_stats_file *file, const record *next, reading *read,
                                qseam_error *error) {
    static const char byte_order_mark[] = "\xEF\xBB\xBF";
    char *line = next->text;
    bool unfinished = next->line_ends == 0;
    if (strlen(line) < next->length) { /* a power cut can leave zeros at the end */
        read->torn = unfinished && read->has_header;
        return read->torn ? QSEAM_OK
                          : QS_BAD_INPUT(error, "found a zero byte; expected UTF-8 text");
    }
    if (strncmp(line, byte_order_mark, strlen(byte_order_mark)) == 0)
        line += strlen(byte_order_mark);
    if (!read->has_header && unfinished && *line && strlen(line) < strlen(qs_stats_header) &&
        strncmp(line, qs_stats_header, strlen(line)) == 0) {
        read->torn = true;
        return QSEAM_OK;
    }
    if (read->has_header && !unfinished && !line[strspn(line, ", \t\r\n")])
        return QSEAM_OK;
    qseam_status status = qs_stats_header_parse(line, &file->columns, error);
    if (status != QSEAM_BAD_INPUT || !read->has_header) {
        read->has_header = true;
        return status;
    }
    qs_stats_row row;
    status = qs_stats_row_parse(line, &file->columns, &row, error);
    read->torn =
        unfinished && (status != QSEAM_OK || (strlen(row.id) <= ID_DIGITS && row.stops_short));
    if (read->torn)
        return QSEAM_OK;
    return status == QSEAM_OK ? keep(file, row.id, row.stats, error) : status;
}

static qseam_status read_records(qs_stats_file *file, reading *read, qseam_error *error) {
    QS_SCRATCH(scratch);
    record next = {0};
    QS_TRY(next_record(&scratch, file->stream, &next, error));
    while (next.length > 0) {
        qseam_error cause;
        qseam_status status = read_record(file, &next, read, &cause);
        if (status != QSEAM_OK) {
            qs_error_set(error, "cannot continue %s: line %zu: %s", file->path, read->lines + 1,
                         cause.message);
            return status;
        }
        read->lines += next.line_ends;
        read->bytes += read->torn ? 0 : (off_t)next.length;
        read->lacks_newline = !next.ended && !read->torn;
        QS_TRY(next_record(&scratch, file->stream, &next, error));
    }
    return feof(file->stream) ? QSEAM_OK
                              : QS_FAILED(error, "cannot read %s: %s", file->path, strerror(errno));
}

/* Some cluster file systems have no locks. There the file is used without one. */
static qseam_status open_locked(qs_stats_file *file, qseam_error *error) {
    struct stat status;
    if (strcmp(file->path, "-") == 0 ||
        (stat(file->path, &status) == 0 && !S_ISREG(status.st_mode)))
        return QS_BAD_INPUT(error, "cannot write to '%s': expected the name of a regular file",
                            file->path);
    file->stream = fopen(file->path, "a+e");
    if (!file->stream)
        return qs_output_failure(file->path, errno, error);
    if (flock(fileno(file->stream), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return QS_BAD_INPUT(error, "another run is writing %s; give this one its own file and seed",
                            file->path);
    rewind(file->stream);
    return QSEAM_OK;
}

qseam_status qs_stats_file_open(qs_arena *arena, const char *path, qs_stats_file **file, bool *torn,
                                qseam_error *error) {
    qs_stats_file *f = *file = qs_arena_resource(arena, sizeof *f, release);
    QS_TRY(qs_arena_status(arena, error));
    *f = (qs_stats_file){.arena = arena, .path = path};
    reading read = {0};
    QS_TRY(open_locked(f, error));
    QS_TRY(read_records(f, &read, error));
    *torn = read.torn;
    if (read.torn && ftruncate(fileno(f->stream), read.bytes) != 0)
        return qs_output_failure(path, errno, error);
    if (!read.has_header) {
        QS_TRY(qs_stats_header_parse(qs_stats_header, &f->columns, error));
        QS_TRY(write_text(f, qs_stats_header, error));
    }
    return !read.has_header || read.lacks_newline ? write_text(f, "\n", error) : QSEAM_OK;
}

qs_stats qs_stats_file_total(const qs_stats_file *file, const char *id) {
    qs_stats total = {0};
    for (size_t i = 0; file && i < file->count; i++)
        if (strcmp(file->rows[i].id, id) == 0)
            qs_stats_add(&total, file->rows[i].stats);
    return total;
}

qseam_status qs_stats_file_append(qs_stats_file *file, const qs_stats_label *label, qs_stats stats,
                                  qseam_error *error) {
    QS_SCRATCH(scratch);
    if (!file)
        return QSEAM_OK;
    const char *line = qs_stats_row_format(&scratch, &file->columns, label, stats);
    QS_TRY(qs_arena_status(&scratch, error));
    QS_TRY(write_text(file, line, error));
    return keep(file, label->id, stats, error);
}
