#include "formats/input.h"

#include "base/integers.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define ZLIB_CONST
#include <zlib.h>

qseam_status qs_input_from(qs_arena *arena, qs_pull *pull, void *source, qs_input *input,
                           qseam_error *error) {
    uint8_t *memory = QS_NEW(arena, uint8_t, QS_INPUT_CAPACITY);
    *input = (qs_input){memory, memory, memory, pull, source, 0};
    return qs_arena_status(arena, error);
}

static qseam_status pull_file(void *source, uint8_t *bytes, size_t *size, qseam_error *error) {
    ssize_t count;
    do
        count = read(*(int *)source, bytes, *size);
    while (count < 0 && errno == EINTR);
    if (count < 0)
        return QS_FAILED(error, "cannot read it: %s", strerror(errno));
    *size = (size_t)count;
    return QSEAM_OK;
}

static void close_file(void *object) {
    if (*(int *)object >= 0)
        close(*(int *)object);
}

qseam_status qs_input_open(qs_arena *arena, const char *path, qs_input *input, qseam_error *error) {
    int *file = qs_arena_resource(arena, sizeof *file, close_file);
    if (!file)
        return qs_arena_status(arena, error);
    *file = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    struct stat status;
    if (*file < 0 || fstat(*file, &status) != 0)
        return QS_BAD_INPUT(error, "cannot open it: %s", strerror(errno));
    if (S_ISDIR(status.st_mode))
        return QS_BAD_INPUT(error, "found a folder; expected a file");
    QS_TRY(qs_input_from(arena, pull_file, file, input, error));
    input->file_size = S_ISREG(status.st_mode) ? (uint64_t)status.st_size : 0;
    return QSEAM_OK;
}

typedef struct gunzipper {
    qs_input packed;
    z_stream stream;
    bool between_members;
} gunzipper;

static qseam_status pull_gzip(void *source, uint8_t *bytes, size_t *size, qseam_error *error) {
    gunzipper *gzip = source;
    z_stream *stream = &gzip->stream;
    stream->next_out = bytes;
    stream->avail_out = (uInt)*size;
    while (stream->next_out == bytes) {
        QS_TRY(qs_input_want(&gzip->packed, 1, error));
        stream->next_in = gzip->packed.next;
        stream->avail_in = (uInt)qs_min(qs_input_ready(&gzip->packed), QS_INPUT_CAPACITY);
        if (gzip->between_members && stream->avail_in == 0)
            break;
        int outcome = inflate(stream, Z_NO_FLUSH);
        gzip->packed.next = stream->next_in;
        gzip->between_members = outcome == Z_STREAM_END;
        if (gzip->between_members)
            inflateReset(stream);
        else if (outcome != Z_OK)
            return QS_BAD_INPUT(error, "the gzip data is damaged: %s",
                                stream->msg ? stream->msg : "it ends early");
    }
    *size -= stream->avail_out;
    return QSEAM_OK;
}

static void close_gzip(void *object) {
    inflateEnd(&((gunzipper *)object)->stream);
}

qseam_status qs_input_gunzip(qs_arena *arena, qs_input *input, qseam_error *error) {
    enum { GZIP_WRAPPER = 16 };
    gunzipper *gzip = qs_arena_resource(arena, sizeof *gzip, close_gzip);
    if (!gzip || inflateInit2(&gzip->stream, MAX_WBITS + GZIP_WRAPPER) != Z_OK)
        return QS_FAILED(error, "out of memory: could not start zlib");
    gzip->packed = *input;
    return qs_input_from(arena, pull_gzip, gzip, input, error);
}

qseam_status qs_input_want(qs_input *input, size_t count, qseam_error *error) {
    while (qs_input_ready(input) < count && input->pull) {
        size_t ready = qs_input_ready(input), fetched = QS_INPUT_CAPACITY - ready;
        input->next = memmove(input->memory, input->next, ready);
        input->end = input->next + ready;
        QS_TRY(input->pull(input->source, input->memory + ready, &fetched, error));
        input->end += fetched;
        if (fetched == 0)
            input->pull = NULL;
    }
    return QSEAM_OK;
}

bool qs_input_starts(const qs_input *input, const char *magic) {
    return qs_input_ready(input) >= strlen(magic) && memcmp(input->next, magic, strlen(magic)) == 0;
}

qseam_status qs_input_read(qs_input *input, uint8_t *bytes, size_t *size, qseam_error *error) {
    size_t done = 0;
    while (done < *size) {
        QS_TRY(qs_input_want(input, 1, error));
        size_t count = qs_min(*size - done, qs_input_ready(input));
        if (count == 0)
            break;
        memcpy(bytes + done, input->next, count);
        input->next += count;
        done += count;
    }
    *size = done;
    return QSEAM_OK;
}

qseam_status qs_input_take_all(qs_arena *arena, qs_input *input, size_t most, uint8_t **bytes,
                               size_t *size, bool *has_ended, qseam_error *error) {
    size_t capacity = 0, count = QS_INPUT_CAPACITY;
    *bytes = NULL;
    for (*size = 0; count > 0 && *size + QS_INPUT_CAPACITY <= most; *size += count) {
        count = QS_INPUT_CAPACITY;
        if (!QS_RESERVE(arena, *bytes, capacity, *size + count))
            return qs_arena_status(arena, error);
        QS_TRY(qs_input_read(input, *bytes + *size, &count, error));
    }
    *has_ended = count == 0;
    return QSEAM_OK;
}
