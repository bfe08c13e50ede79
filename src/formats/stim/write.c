#include "base/print.h"
#include "formats/stim/formats.h"

static void write_01(FILE *stream, qs_stim_shape shape, const uint8_t *row) {
    for (qs_index i = 0; i < shape.bits; i++)
        putc_unlocked('0' + qs_bit(row, i), stream);
    putc_unlocked('\n', stream);
}

static void write_b8(FILE *stream, qs_stim_shape shape, const uint8_t *row) {
    fwrite(row, 1, qs_bytes_for(shape.bits), stream);
}

static void write_r8(FILE *stream, qs_stim_shape shape, const uint8_t *row) {
    for (qs_index from = 0; from <= shape.bits;) {
        qs_index one = qs_bits_next(row, from, shape.bits);
        for (; one - from >= UINT8_MAX; from += UINT8_MAX)
            putc_unlocked(UINT8_MAX, stream);
        putc_unlocked((int)(one - from), stream);
        from = one + 1;
    }
}

static void write_hits(FILE *stream, qs_stim_shape shape, const uint8_t *row) {
    const char *comma = "";
    QS_EACH_BIT (i, row, 0, shape.bits) {
        qs_print_number(stream, comma, i);
        comma = ",";
    }
    putc_unlocked('\n', stream);
}

static void write_dets(FILE *stream, qs_stim_shape shape, const uint8_t *row) {
    const char prefix[] = {' ', shape.letter, '\0'};
    qs_index own = shape.bits - shape.appended;
    qs_print_text(stream, "shot");
    QS_EACH_BIT (i, row, 0, shape.bits)
        qs_print_number(stream, i < own ? prefix : " L", i < own ? i : i - own);
    putc_unlocked('\n', stream);
}

static void write_ptb64(FILE *stream, qs_index bits, const uint8_t *group, size_t stride) {
    for (qs_index first = 0; first < bits; first += QS_BITS_FIELD) {
        uint64_t words[QS_BITS_FIELD] = {0};
        unsigned width = qs_field_width(bits - first);
        for (unsigned shot = 0; shot < QS_PTB64_GROUP; shot++)
            for (uint64_t set = qs_field(group + shot * stride, first, width); set; set &= set - 1)
                words[qs_lowest_bit(set)] |= UINT64_C(1) << shot;
        fwrite(words, sizeof *words, width, stream);
    }
}

void qs_stim_write(FILE *stream, qs_stim_shape shape, qs_rows rows, size_t count) {
    static void (*const writers[])(FILE *, qs_stim_shape,
                                   const uint8_t *) = {[QS_01] = write_01,
                                                       [QS_B8] = write_b8,
                                                       [QS_R8] = write_r8,
                                                       [QS_HITS] = write_hits,
                                                       [QS_DETS] = write_dets};
    for (size_t shot = 0; shot < count; shot++) {
        const uint8_t *row = rows.data + shot * rows.stride;
        if (shape.format != QS_PTB64)
            writers[shape.format](stream, shape, row);
        else if (shot % QS_PTB64_GROUP == 0)
            write_ptb64(stream, shape.bits, row, rows.stride);
    }
}
