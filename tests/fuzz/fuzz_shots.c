/* Stim's formats: whatever is accepted survives being written and read again. The first three
 * bytes choose the format, the width and the observables. */
#include "tests/fuzz/fuzzing.h"

#include "formats/stim/formats.h"

enum { SHAPE_BYTES = 3, MOST_SHOTS = 2 * QS_PTB64_GROUP };

static bool read_shots(qs_arena *arena, qs_input bytes, qs_stim_shape shape, qs_rows *rows,
                       size_t *count) {
    qseam_error error = {""};
    qs_input pipe;
    qs_stim_reader reader;
    *rows = qs_rows_new(arena, *count = MOST_SHOTS, shape.bits);
    REQUIRE(qs_input_from(arena, trickle, &bytes, &pipe, &error) == QSEAM_OK);
    return accepted(qs_stim_open(arena, &pipe, shape, &reader, &error), &error) &&
           accepted(qs_stim_read(&reader, *rows, count, &error), &error);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < SHAPE_BYTES)
        return 0;
    QS_SCRATCH(arena);
    qs_index appended = data[2] % 4;
    qs_stim_shape shape = {data[0] % (QS_PTB64 + 1), 2 * data[1] + appended, appended, 'D'};
    qs_rows rows, again;
    size_t count, recount, length;
    if (!read_shots(&arena, qs_input_of(data + SHAPE_BYTES, size - SHAPE_BYTES), shape, &rows,
                    &count))
        return 0;
    char *written = NULL;
    FILE *stream = open_memstream(&written, &length);
    qs_stim_write(stream, shape, rows, count);
    fclose(stream);
    REQUIRE(read_shots(&arena, qs_input_of(written, length), shape, &again, &recount));
    REQUIRE(recount == count && memcmp(rows.data, again.data, count * rows.stride) == 0);
    free(written);
    return 0;
}
