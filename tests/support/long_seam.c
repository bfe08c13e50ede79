#include "tests/support/long_seam.h"

#include "tests/support/lone_patch.h"

enum { STRIP_ROWS = 3 };

static size_t cells_of(const long_seam *s) {
    return (size_t)s->sector.code->square_count * s->sector.m * s->sector.m;
}

long_seam *long_seam_new(qs_arena *arena, uint32_t squares, uint32_t m) {
    long_seam *s = QS_NEW(arena, long_seam, 1);
    qs_code *code = product_of_stars(arena, (patch_shape){1, squares, 2 * m + 1}, QS_X_ERRORS);
    assert_ok(qs_sector_init(arena, code, QS_X_ERRORS, &s->sector, &test_error));
    qs_patch_bounds bounds = {squares, squares + 1};
    assert_ok(qs_sieve_init(arena, m, squares, QS_ISA_PORTABLE, &s->sieve, &test_error));
    assert_ok(qs_union_find_new(arena, &s->sector, bounds, &s->clusters, &test_error));
    for (unsigned axis = 0; axis < 2; axis++) {
        s->length[axis] = QS_NEW(arena, uint8_t, cells_of(s));
        s->flips[axis] = qs_rows_new(arena, 1, cells_of(s)).data;
    }
    s->seam_length = QS_NEW(arena, uint8_t, (size_t)bounds.seams * m);
    s->answer = qs_patch_answer_new(arena, m, bounds);
    s->patch = (qs_patch){.sieve = &s->sieve,
                          .length = {s->length[0], s->length[1]},
                          .seam_length = s->seam_length,
                          .has_erasures = true,
                          .flips = {s->flips[0], s->flips[1]}};
    assert_ok(qs_arena_status(arena, &test_error));
    return s;
}

static qs_index first_cell_of_line(const long_seam *s, uint32_t side, uint32_t t) {
    qs_index m = s->sector.m;
    return side / 2 * m * m + (qs_index)t * qs_line_step(s->sector.m, side % 2);
}

/* These two toggle the checks of one qubit. Checks on arms are not the patch's. */

static void flip_seam_qubit(long_seam *s, uint32_t seam, uint32_t t) {
    const qs_sparse *sides = &s->sector.seam_sides;
    QS_EACH_IN_ROW (entry, sides, seam)
        qs_bit_flip((uint8_t *)s->sieve.lit, first_cell_of_line(s, sides->column[entry], t));
}

static void flip_square_qubit(long_seam *s, qs_index cell, unsigned axis) {
    uint32_t m = s->sector.m, step = qs_axis_step(m, axis);
    qs_bit_flip((uint8_t *)s->sieve.lit, cell);
    if (cell / step % m + 1 < m)
        qs_bit_flip((uint8_t *)s->sieve.lit, cell + step);
}

static bool happens(qs_random *random, uint32_t percent) {
    return qs_random_below(random, 100) < percent;
}

static void sample_square_qubit(long_seam *s, qs_random *random, qs_index cell, unsigned axis,
                                bool erased, uint32_t error_percent) {
    s->length[axis][cell] = erased ? 0 : QS_UNIT_LENGTH;
    if (happens(random, erased ? 50 : error_percent))
        flip_square_qubit(s, cell, axis);
}

/* The qubits near the seam on line t of the seam's i-th square, and from there to line t + 1. */
static void sample_line(long_seam *s, seam_pattern pattern, qs_random *random, uint32_t i,
                        uint32_t t) {
    uint32_t side = s->sector.seam_sides.column[i], away = side % 2;
    uint32_t error_percent = pattern == ZIGZAG ? 0 : 5;
    for (uint32_t row = 0; row < STRIP_ROWS; row++) {
        qs_index cell = first_cell_of_line(s, side, t) + row * qs_axis_step(s->sector.m, away);
        bool in_strip = pattern == RANDOM_STRIP;
        bool in_zigzag = !in_strip && row == 0 && t % s->sector.code->square_count == i;
        sample_square_qubit(s, random, cell, away, in_strip && happens(random, 40), error_percent);
        if (t + 1 < s->sector.m)
            sample_square_qubit(s, random, cell, !away,
                                in_zigzag || (in_strip && happens(random, 40)),
                                in_strip ? error_percent : 0);
    }
}

void long_seam_sample(long_seam *s, seam_pattern pattern, qs_random *random) {
    uint32_t squares = s->sector.code->square_count, m = s->sector.m;
    memset(s->sieve.lit, 0, qs_bytes_for(cells_of(s)));
    memset(s->seam_length, QS_UNIT_LENGTH, (size_t)(squares + 1) * m);
    for (unsigned axis = 0; axis < 2; axis++) {
        memset(s->length[axis], QS_UNIT_LENGTH, cells_of(s));
        memset(s->flips[axis], 0, qs_bytes_for(cells_of(s)));
    }
    for (uint32_t t = 0; t < m; t++) {
        if (pattern != RANDOM_STRIP || happens(random, 90)) {
            s->seam_length[t] = 0;
            if (happens(random, 50))
                flip_seam_qubit(s, 0, t);
        }
        for (uint32_t i = 0; i < squares; i++)
            sample_line(s, pattern, random, i, t);
    }
}

void long_seam_decode(long_seam *s) {
    s->answer.push_count = s->answer.crossing_count = 0;
    assert_ok(qs_union_find_decode(s->clusters, &s->patch, &s->answer, &test_error));
}

bool long_seam_is_corrected(long_seam *s) {
    for (uint32_t i = 0; i < s->answer.crossing_count; i++)
        flip_seam_qubit(s, s->answer.crossings[i].edge, s->answer.crossings[i].t);
    for (unsigned axis = 0; axis < 2; axis++)
        QS_EACH_BIT (cell, s->flips[axis], 0, cells_of(s))
            flip_square_qubit(s, cell, axis);
    return count_bits((const uint8_t *)s->sieve.lit, cells_of(s)) == 0;
}
