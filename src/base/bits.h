/* Bit rows: bit i is row[i / 8] >> (i % 8).
 *
 * These functions load whole words at any byte, so QS_BITS_SLACK bytes must follow a row. */
#ifndef QS_BASE_BITS_H
#define QS_BASE_BITS_H

#include "base/arena.h"
#include "base/integers.h"

#include <string.h>

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "qseam reads bit rows as little-endian words"
#endif

enum {
    QS_BITS_SLACK = 16,
    QS_BITS_FIELD = 56 /* the most bits that one load reaches from any starting bit */
};

/* Equal rows, back to back. A NULL `data` stands for rows that are absent or not wanted. */
typedef struct qs_rows {
    uint8_t *data;
    size_t stride; /* bytes */
} qs_rows;

qs_rows qs_rows_new(qs_arena *arena, size_t count, qs_index bits);

static inline uint8_t *qs_row(qs_rows rows, size_t i) {
    return rows.data ? rows.data + i * rows.stride : NULL;
}

/* The same rows, from one of them on. */
static inline qs_rows qs_rows_from(qs_rows rows, size_t first) {
    return (qs_rows){qs_row(rows, first), rows.stride};
}

static inline void qs_rows_clear(qs_rows rows, size_t count) {
    if (rows.data)
        memset(rows.data, 0, count * rows.stride);
}

static inline size_t qs_bytes_for(qs_index bits) {
    return (bits + 7) / 8;
}

static inline size_t qs_words_for(qs_index bits) {
    return (bits + 63) / 64;
}

static inline bool qs_bit(const uint8_t *row, qs_index i) {
    return (row[i / 8] >> (i % 8)) & 1;
}

static inline void qs_bit_xor(uint8_t *row, qs_index i, bool value) {
    row[i / 8] ^= (uint8_t)(value << (i % 8));
}

static inline void qs_bit_flip(uint8_t *row, qs_index i) {
    qs_bit_xor(row, i, true);
}

static inline void qs_bit_set(uint8_t *row, qs_index i) {
    row[i / 8] |= (uint8_t)(1U << (i % 8));
}

static inline uint64_t qs_load_word(const uint8_t *bytes) {
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return word;
}

static inline void qs_xor_word(uint8_t *bytes, uint64_t word) {
    word ^= qs_load_word(bytes);
    memcpy(bytes, &word, sizeof word);
}

/* The lowest `count` bits, for a count below 64. */
static inline uint64_t qs_low_mask(unsigned count) {
    return (UINT64_C(1) << count) - 1;
}

/* How many of `left` bits the next field takes. */
static inline unsigned qs_field_width(qs_index left) {
    return (unsigned)qs_min(left, QS_BITS_FIELD);
}

/* Bits [at, at + count), for a count of at most QS_BITS_FIELD. */
static inline uint64_t qs_field(const uint8_t *row, qs_index at, unsigned count) {
    return (qs_load_word(row + at / 8) >> (at % 8)) & qs_low_mask(count);
}

static inline void qs_field_xor(uint8_t *row, qs_index at, uint64_t field) {
    qs_xor_word(row + at / 8, field << (at % 8));
}

/* The first set bit in [from, end), or `end`. */
static inline qs_index qs_bits_next(const uint8_t *row, qs_index from, qs_index end) {
    while (from < end) {
        uint64_t word = qs_load_word(row + from / 8) >> (from % 8);
        if (word)
            return qs_min(from + qs_lowest_bit(word), end);
        from += 64 - from % 8;
    }
    return end;
}

/* Walks the set bits of a range, a field at a time. */
typedef struct qs_bit_walk {
    const uint8_t *row;
    qs_index at, next, end; /* `at` is where the field starts */
    uint64_t field;
} qs_bit_walk;

static inline bool qs_bit_walk_step(qs_bit_walk *walk, qs_index *position) {
    for (; !walk->field; walk->next += QS_BITS_FIELD) {
        if (walk->next >= walk->end)
            return false;
        walk->at = walk->next;
        walk->field = qs_field(walk->row, walk->at, qs_field_width(walk->end - walk->at));
    }
    *position = walk->at + qs_lowest_bit(walk->field);
    walk->field &= walk->field - 1;
    return true;
}

/* Visits the set bits in [from, end). The body must not change the bits that are still to come. */
#define QS_EACH_BIT(i, row, from, end)                                                             \
    for (qs_bit_walk i##_walk = {row, 0, from, end, 0}, *i##_once = &i##_walk; i##_once;           \
         i##_once = NULL)                                                                          \
        for (qs_index i = 0; qs_bit_walk_step(&i##_walk, &(i));)

/* target[to + i] ^= source[from + i] for i < count. The rows must not overlap. */
void qs_bits_xor(uint8_t *target, qs_index to, const uint8_t *source, qs_index from,
                 qs_index count);

/* target[to + i] ^= source[from + count - 1 - i] for i < count. */
void qs_bits_xor_reversed(uint8_t *target, qs_index to, const uint8_t *source, qs_index from,
                          qs_index count);

static inline void qs_bits_xor_turned(uint8_t *target, qs_index to, const uint8_t *source,
                                      qs_index from, qs_index count, bool reversed) {
    (reversed ? qs_bits_xor_reversed : qs_bits_xor)(target, to, source, from, count);
}

/* How many of the bits [from, from + count) are set. */
qs_index qs_bits_count(const uint8_t *row, qs_index from, qs_index count);

void qs_bits_invert(uint8_t *row, qs_index from, qs_index count);

#endif
