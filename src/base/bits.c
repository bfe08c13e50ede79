#include "base/bits.h"

qs_rows qs_rows_new(qs_arena *arena, size_t count, qs_index bits) {
    size_t stride = qs_bytes_for(bits);
    return (qs_rows){QS_NEW(arena, uint8_t, count * stride + QS_BITS_SLACK), stride};
}

static void xor_fields(uint8_t *target, qs_index to, const uint8_t *source, qs_index from,
                       qs_index count) {
    for (qs_index i = 0; i < count; i += QS_BITS_FIELD)
        qs_field_xor(target, to + i, qs_field(source, from + i, qs_field_width(count - i)));
}

static void xor_words(uint8_t *restrict target, const uint8_t *restrict source, unsigned shift,
                      size_t words) {
    for (size_t i = 0; i < 8 * words; i += 8)
        qs_xor_word(target + i, qs_load_word(source + i) >> shift | qs_load_word(source + i + 1)
                                                                        << (8 - shift));
}

void qs_bits_xor(uint8_t *target, qs_index to, const uint8_t *source, qs_index from,
                 qs_index count) {
    if (count < 128) {
        xor_fields(target, to, source, from, count);
        return;
    }
    qs_index head = -to % 8, words = (count - head) / 64, done = head + 64 * words;
    xor_fields(target, to, source, from, head);
    xor_words(target + (to + head) / 8, source + (from + head) / 8, (from + head) % 8, words);
    xor_fields(target, to + done, source, from + done, count - done);
}

static uint64_t reversed(uint64_t word) {
    word = (word & 0x5555555555555555U) << 1 | (word >> 1 & 0x5555555555555555U);
    word = (word & 0x3333333333333333U) << 2 | (word >> 2 & 0x3333333333333333U);
    word = (word & 0x0F0F0F0F0F0F0F0FU) << 4 | (word >> 4 & 0x0F0F0F0F0F0F0F0FU);
    return __builtin_bswap64(word);
}

void qs_bits_xor_reversed(uint8_t *target, qs_index to, const uint8_t *source, qs_index from,
                          qs_index count) {
    for (qs_index i = 0; i < count; i += QS_BITS_FIELD) {
        unsigned width = qs_field_width(count - i);
        uint64_t field = qs_field(source, from + count - i - width, width);
        if (field)
            qs_field_xor(target, to + i, reversed(field) >> (64 - width));
    }
}

qs_index qs_bits_count(const uint8_t *row, qs_index from, qs_index count) {
    qs_index set = 0;
    for (qs_index done = 0; done < count; done += QS_BITS_FIELD) {
        uint64_t field = qs_field(row, from + done, qs_field_width(count - done));
        set += field ? qs_popcount(field) : 0;
    }
    return set;
}

void qs_bits_invert(uint8_t *row, qs_index from, qs_index count) {
    for (qs_index i = 0; i < count; i += QS_BITS_FIELD)
        qs_field_xor(row, from + i, qs_low_mask(qs_field_width(count - i)));
}
