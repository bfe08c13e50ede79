#include "staged/patch/sieve.h"

static void mark_inner_cells(const qs_sieve *sieve, uint32_t squares) {
    qs_index m = sieve->m;
    for (qs_index first = 0; first < squares * m * m; first += m * m) {
        for (qs_index line = first; line < first + m * m; line += m) {
            qs_bits_invert((uint8_t *)sieve->inner[0], line, m - 1);
            qs_bits_invert((uint8_t *)sieve->inner[2], line + 1, m - 1);
        }
        qs_bits_invert((uint8_t *)sieve->inner[1], first, m * m - m);
        qs_bits_invert((uint8_t *)sieve->inner[3], first + m, m * m - m);
    }
}

qseam_status qs_sieve_init(qs_arena *arena, uint32_t m, uint32_t max_squares, qs_isa isa,
                           qs_sieve *sieve, qseam_error *error) {
    size_t words = qs_sieve_words((qs_index)max_squares * m * m) + QS_BITS_SLACK / 8;
    size_t guard = qs_sieve_words(m + 128);
    *sieve = (qs_sieve){.m = m,
                        .kernels = QS_KERNELS_FOR(qs_sieve_kernels, isa),
                        .lit = QS_NEW(arena, uint64_t, words + 2 * guard),
                        .unpaired = QS_NEW(arena, uint64_t, words)};
    for (unsigned direction = 0; direction < QS_DIRECTIONS; direction++)
        sieve->inner[direction] = QS_NEW(arena, uint64_t, words);
    QS_TRY(qs_arena_status(arena, error));
    sieve->lit += guard;
    mark_inner_cells(sieve, max_squares);
    return QSEAM_OK;
}

qs_index qs_sieve_next(const qs_sieve *sieve, const uint64_t *plane, qs_index from,
                       qs_index cells) {
    if (from >= cells)
        return cells;
    uint64_t rest = plane[from / 64] >> (from % 64);
    if (rest)
        return from + qs_lowest_bit(rest);
    size_t words = qs_sieve_words(cells);
    size_t word = sieve->kernels->skip_zeros(plane, from / 64 + 1, words);
    return word < words ? 64 * word + qs_lowest_bit(plane[word]) : cells;
}

void qs_sieve_join_pairs(const qs_sieve *sieve, qs_index from, qs_index end,
                         uint8_t *const flips[2]) {
    const uint8_t *lit = (const uint8_t *)sieve->lit;
    for (qs_index at = from; at < end; at += QS_BITS_FIELD) {
        unsigned width = qs_field_width(end - at);
        uint64_t here = qs_field(lit, at, width);
        for (unsigned axis = 0; here && axis < 2; axis++)
            qs_field_xor(flips[axis], at,
                         here & qs_field(lit, at + (axis ? sieve->m : 1), width) &
                             qs_field((const uint8_t *)sieve->inner[axis], at, width));
    }
}
