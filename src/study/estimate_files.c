#include "study/estimate_files.h"

#include "options/flag.h"
#include "store/output.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

static const char header[] = "strong_id,decodes,rate,low,high,converged,populations,"
                             "lightest_faults,seconds,decoder,doubt,json_metadata";

/* A state file is these little-endian words, and then the ledger's. */
enum { MAGIC, VERSION, CHECKSUM, SECONDS, HEAD_WORDS };
enum { STATE_VERSION = 1 };
static const char magic[8] = {'q', 's', 'e', 'a', 'm', 'e', 's', 't'};

struct qs_estimate_files {
    const char *path, *folder;
    int lock;
};

/* A missing file reads as an empty one. The bytes end with a zero, which is not counted. */
static qseam_status read_whole(qs_arena *arena, const char *path, char **bytes, size_t *size,
                               qseam_error *error) {
    struct stat facts = {0};
    bool exists = stat(path, &facts) == 0;
    if (strcmp(path, "-") == 0 || (exists && !S_ISREG(facts.st_mode)))
        return QS_BAD_INPUT(error, "cannot write to '%s': expected the name of a regular file",
                            path);
    *size = (size_t)facts.st_size;
    *bytes = QS_NEW(arena, char, *size + 1);
    QS_TRY(qs_arena_status(arena, error));
    FILE *stream = exists ? fopen(path, "rbe") : NULL;
    bool failed = exists && (!stream || fread(*bytes, 1, *size, stream) != *size);
    int cause = errno;
    if (stream)
        fclose(stream);
    return failed ? QS_FAILED(error, "cannot read %s: %s", path, strerror(cause)) : QSEAM_OK;
}

static qseam_status read_rows(qs_arena *arena, const char *path, const char **rows,
                              qseam_error *error) {
    char *text = NULL;
    size_t size = 0;
    QS_TRY(read_whole(arena, path, &text, &size, error));
    size_t length = strcspn(text, "\r\n");
    if (size &&
        (strlen(text) < size || length != strlen(header) || memcmp(text, header, length) != 0))
        return QS_BAD_INPUT(error,
                            "cannot continue %s: its first line is not the header of `qseam "
                            "estimate`; choose another output, remove that file, or give --force",
                            path);
    *rows = text + length + strspn(text + length, "\r\n");
    return QSEAM_OK;
}

static void unlock(void *object) {
    const qs_estimate_files *files = object;
    if (files->lock >= 0)
        close(files->lock);
}

/* Some cluster file systems have no locks. There the files are used without one. */
static qseam_status lock(qs_estimate_files *files, qseam_error *error) {
    if (mkdir(files->folder, 0777) != 0 && errno != EEXIST)
        return qs_output_failure(files->folder, errno, error);
    files->lock = open(files->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (files->lock < 0)
        return qs_output_failure(files->folder, errno, error);
    if (flock(files->lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return QS_BAD_INPUT(error, "another run is writing %s; give this one its own file",
                            files->path);
    return QSEAM_OK;
}

qseam_status qs_estimate_files_open(qs_arena *arena, const char *path, bool force,
                                    qs_estimate_files **files, qseam_error *error) {
    qs_estimate_files *f = *files = qs_arena_resource(arena, sizeof *f, unlock);
    if (!f)
        return QS_FAILED(error, "out of memory");
    *f = (qs_estimate_files){
        .path = path, .folder = qs_arena_format(arena, "%s.state", path), .lock = -1};
    QS_TRY(qs_arena_status(arena, error));
    QS_SCRATCH(scratch);
    const char *rows = "";
    struct stat facts;
    qseam_status status = read_rows(&scratch, path, &rows, error);
    if (status != QSEAM_OK &&
        !(status == QSEAM_BAD_INPUT && force && stat(path, &facts) == 0 && S_ISREG(facts.st_mode)))
        return status;
    QS_TRY(lock(f, error));
    if (*rows)
        return QSEAM_OK;
    qs_output *output = NULL;
    QS_TRY(qs_output_open(&scratch, path, &output, error));
    fprintf(output->stream, "%s\n", header);
    return qs_output_commit(output, error);
}

/* ---- States */

static uint64_t checksum_of(const char *id, uint64_t seconds, const qs_word_list *ledger) {
    return XXH3_64bits_withSeed(ledger->items, ledger->count * sizeof *ledger->items,
                                XXH3_64bits_withSeed(id, strlen(id), seconds));
}

qseam_status qs_point_state_load(qs_arena *arena, const qs_estimate_files *files, const char *id,
                                 qs_point_state *state, qseam_error *error) {
    *state = (qs_point_state){0};
    if (!files)
        return QSEAM_OK;
    const char *path = qs_arena_format(arena, "%s/%s", files->folder, id);
    QS_TRY(qs_arena_status(arena, error));
    char *bytes = NULL;
    size_t size = 0;
    QS_TRY(read_whole(arena, path, &bytes, &size, error));
    if (size == 0)
        return QSEAM_OK;
    uint64_t *words = (void *)bytes;
    size_t count = size / sizeof *words;
    bool is_ours = count >= HEAD_WORDS && memcmp(&words[MAGIC], magic, sizeof magic) == 0;
    if (is_ours && words[VERSION] > STATE_VERSION)
        return QS_BAD_INPUT(error, "%s has the version %" PRIu64 ", and this qseam reads up to %d",
                            path, words[VERSION], STATE_VERSION);
    if (is_ours)
        state->ledger = (qs_word_list){.items = words + HEAD_WORDS, .count = count - HEAD_WORDS};
    if (!is_ours || words[CHECKSUM] != checksum_of(id, words[SECONDS], &state->ledger))
        return QS_BAD_INPUT(error, "%s is damaged; remove it to start its point afresh", path);
    memcpy(&state->seconds, &words[SECONDS], sizeof state->seconds);
    return QSEAM_OK;
}

qseam_status qs_point_state_save(const qs_estimate_files *files, const char *id,
                                 const qs_point_state *state, qseam_error *error) {
    if (!files || !state->ledger.count)
        return QSEAM_OK;
    QS_SCRATCH(scratch);
    const char *path = qs_arena_format(&scratch, "%s/%s", files->folder, id);
    QS_TRY(qs_arena_status(&scratch, error));
    uint64_t head[HEAD_WORDS] = {[VERSION] = STATE_VERSION};
    memcpy(&head[MAGIC], magic, sizeof magic);
    memcpy(&head[SECONDS], &state->seconds, sizeof state->seconds);
    head[CHECKSUM] = checksum_of(id, head[SECONDS], &state->ledger);
    qs_output *output = NULL;
    QS_TRY(qs_output_open(&scratch, path, &output, error));
    fwrite(head, sizeof *head, HEAD_WORDS, output->stream);
    fwrite(state->ledger.items, sizeof *head, state->ledger.count, output->stream);
    return qs_output_commit(output, error);
}

/* ---- Rows */

static void print_quoted(FILE *stream, const char *text, char end) {
    putc('"', stream);
    for (; *text; text++) {
        if (*text == '"')
            putc('"', stream);
        putc(*text, stream);
    }
    fprintf(stream, "\"%c", end);
}

static void print_row(FILE *stream, const qs_estimate_row *row) {
    const qs_conclusion *c = &row->conclusion;
    fprintf(stream, "%s,%" PRIu64 ",%s,%s,%s,%s,%" PRIu64 ",", row->label.id, c->decodes,
            isnan(c->rate) ? "" : qs_digits_of(c->rate, 6).text, qs_digits_of(c->low, 6).text,
            qs_digits_of(c->high, 6).text, c->doubt == QS_CONVERGED ? "true" : "false",
            c->populations);
    if (row->lightest)
        fprintf(stream, "%zu", row->lightest->count);
    fprintf(stream, ",%s,%s,", qs_digits_of(row->seconds, 4).text, row->label.decoder);
    print_quoted(stream, qs_doubt_phrases[c->doubt], ',');
    print_quoted(stream, row->label.metadata, '\n');
}

qseam_status qs_estimate_row_save(const qs_estimate_files *files, const qs_estimate_row *row,
                                  qseam_error *error) {
    if (!files)
        return QSEAM_OK;
    QS_SCRATCH(scratch);
    const char *line = NULL;
    qs_output *output = NULL;
    QS_TRY(read_rows(&scratch, files->path, &line, error));
    QS_TRY(qs_output_open(&scratch, files->path, &output, error));
    fprintf(output->stream, "%s\n", header);
    size_t id_length = strlen(row->label.id);
    bool has_row = false;
    for (size_t length = 0; *line; line += length + strspn(line + length, "\r\n")) {
        length = strcspn(line, "\r\n");
        bool is_same = strncmp(line, row->label.id, id_length) == 0 && line[id_length] == ',';
        has_row |= is_same;
        if (is_same && strtoull(line + id_length + 1, NULL, 10) <= row->conclusion.decodes)
            print_row(output->stream, row);
        else
            fprintf(output->stream, "%.*s\n", (int)length, line);
    }
    if (!has_row)
        print_row(output->stream, row);
    return qs_output_commit(output, error);
}
