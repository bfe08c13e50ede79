/* A stream of bytes from a file, a pipe, memory or a decompressor. Messages leave the file's name
 * to the caller. */
#ifndef QS_FORMATS_INPUT_H
#define QS_FORMATS_INPUT_H

#include "base/arena.h"

#include <stdint.h>

enum { QS_INPUT_CAPACITY = 1 << 16 };

/* How such files start. */
#define QS_GZIP_MAGIC "\x1F\x8B"
#define QS_HDF5_MAGIC "\x89HDF"

/* Fetches up to *size bytes, and sets *size to their number, which is zero only at the end. */
typedef qseam_status qs_pull(void *source, uint8_t *bytes, size_t *size, qseam_error *error);

typedef struct qs_input {
    const uint8_t *next, *end; /* the bytes that are ready; advance `next` to consume them */
    uint8_t *memory;
    qs_pull *pull; /* NULL once the source has ended */
    void *source;
    uint64_t file_size; /* 0 if unknown, as for a pipe */
} qs_input;

/* The path "-" is standard input. */
qseam_status qs_input_open(qs_arena *arena, const char *path, qs_input *input, qseam_error *error);

qseam_status qs_input_from(qs_arena *arena, qs_pull *pull, void *source, qs_input *input,
                           qseam_error *error);

static inline qs_input qs_input_of(const void *bytes, size_t size) {
    return (qs_input){.next = bytes, .end = (const uint8_t *)bytes + size};
}

/* Makes the input yield what its gzip data holds. */
qseam_status qs_input_gunzip(qs_arena *arena, qs_input *input, qseam_error *error);

static inline size_t qs_input_ready(const qs_input *input) {
    return (size_t)(input->end - input->next);
}

/* Makes `count` bytes ready, at most QS_INPUT_CAPACITY of them, or all that remain. */
qseam_status qs_input_want(qs_input *input, size_t count, qseam_error *error);

/* Whether the bytes that are ready begin so. */
bool qs_input_starts(const qs_input *input, const char *magic);

/* Consumes *size bytes, or all that remain, and sets *size to their number. */
qseam_status qs_input_read(qs_input *input, uint8_t *bytes, size_t *size, qseam_error *error);

/* Reads the rest into new memory, but stops when that comes near `most` bytes. *has_ended says
 * whether it reached the end. */
qseam_status qs_input_take_all(qs_arena *arena, qs_input *input, size_t most, uint8_t **bytes,
                               size_t *size, bool *has_ended, qseam_error *error);

#endif
