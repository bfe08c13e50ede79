/* The paper's theorems on one patch, with seams of 2, 3 and 4 squares. */
#include "tests/support/lone_patch.h"
#include "tests/support/search.h"

static const uint32_t stars[][2] = {{2, 2}, {2, 3}, {3, 3}, {3, 4}, {4, 4}};

static lone_patch union_find_patch(qs_arena *arena, size_t star, uint32_t L, qs_pauli pauli) {
    return lone_patch_new(arena, (patch_shape){stars[star][0], stars[star][1], L}, pauli,
                          QS_UNION_FIND);
}

/* The harness checks the syndrome. */
TEST(the_answer_to_an_erasure_lies_inside_it) {
    qs_random random = test_random();
    for (size_t i = 0; i < 2 * QS_COUNT(stars); i++) {
        for (uint32_t L = 3; L <= 15; L += 4) {
            QS_SCRATCH(arena);
            lone_patch p = union_find_patch(&arena, i / 2, L, i % 2);
            for (unsigned shot = 0; shot < 60; shot++) {
                lone_patch_clear(&p);
                random_bits(&random, 0.1 * (1 + shot % 10), p.h->batch.erasures.data,
                            p.h->code->qubits);
                QS_EACH_BIT (qubit, p.h->batch.erasures.data, 0, p.h->code->qubits)
                    qs_bit_xor(p.h->error, qubit, qs_random_below(&random, 2));
                assert_int_equal(lone_patch_decode(&p), 0);
            }
        }
    }
}

/* Every square has even parity here, so one equation a square would flip no seam qubit. Yet only
 * the first square has an erased path between its two lit checks. */
TEST(a_cluster_may_meet_a_square_in_two_pieces) {
    for (size_t i = 0; i < QS_COUNT(stars); i++) {
        QS_SCRATCH(arena);
        lone_patch p = union_find_patch(&arena, i, 9, QS_X_ERRORS);
        qs_index m = 4, seam = p.h->sector.first_seam_qubit;
        qs_index along_seam = p.h->sector.first_square_qubit + m * m;
        const qs_index erased[] = {seam, seam + 2, along_seam, along_seam + m};
        for (size_t n = 0; n < QS_COUNT(erased); n++) {
            qs_bit_set(p.h->batch.erasures.data, erased[n]);
            qs_bit_xor(p.h->error, erased[n], n < 2);
        }
        assert_int_equal(lone_patch_decode(&p), 0);
        assert_memory_equal(p.h->batch.corrections.data, p.h->error,
                            qs_bytes_for(p.h->code->qubits));
    }
}

/* Takes a connected part of the residual away, and returns the regions whose arms it reaches. */
static uint32_t take_string(const lone_patch *p, const walker *w, uint32_t first, uint8_t *residual,
                            uint32_t *stack) {
    const qs_sector *sector = &p->h->sector;
    uint32_t regions = 0, depth = 0;
    qs_bit_flip(residual, stack[depth++] = first);
    while (depth) {
        uint32_t qubit = stack[--depth];
        QS_EACH_IN_ROW (entry, &w->checks_of, qubit) {
            uint32_t check = w->checks_of.column[entry];
            if (check < sector->first_square_check) {
                regions |=
                    1U << sector->arms->column[(check - sector->first_arm_check) / sector->m];
                continue;
            }
            QS_EACH_IN_ROW (other, &w->qubits_of, check)
                if (qs_bit(residual, w->qubits_of.column[other]))
                    qs_bit_flip(residual, stack[depth++] = w->qubits_of.column[other]);
        }
    }
    return regions;
}

/* Two regions of one star lie on opposite sides of the patch, L qubits apart. */
static bool decoding_crosses(const lone_patch *p, const walker *w) {
    QS_SCRATCH(arena);
    uint32_t *stack = QS_NEW(&arena, uint32_t, p->count);
    uint8_t *residual = p->h->batch.corrections.data;
    lone_patch_decode(p);
    qs_bits_xor(residual, 0, p->h->error, 0, p->h->code->qubits);
    for (uint32_t i = 0; i < p->count; i++) {
        if (!qs_bit(residual, p->qubits[i]))
            continue;
        uint32_t regions = take_string(p, w, p->qubits[i], residual, stack);
        if (qs_popcount(regions & qs_low_mask(p->shape.a)) > 1 ||
            qs_popcount(regions >> p->shape.a) > 1)
            return true;
    }
    return false;
}

/* A straight way across the patch, through a random seam qubit and two of its squares. */
static void straight_line(const lone_patch *p, qs_random *random, uint32_t *line) {
    const qs_sector *sector = &p->h->sector;
    const qs_sparse *sides = &sector->seam_sides;
    uint32_t m = sector->m, seam = qs_random_below(random, sides->rows);
    uint32_t t = qs_random_below(random, m), turn = qs_random_below(random, 12);
    *line++ = (uint32_t)(sector->first_seam_qubit + seam * m + qs_sector_turn(sector, t, m));
    for (uint32_t i = 0; i < 2; i++) {
        uint32_t side =
            sides->column[sides->start[seam] + (turn + i) % qs_sparse_weight(sides, seam)];
        uint32_t axis = side % 2, square = sector->faces[side / 2].square;
        for (uint32_t step = 0; step < m; step++) {
            uint32_t at = axis * m * m + t * qs_line_step(m, axis) + step * qs_axis_step(m, axis);
            *line++ = (uint32_t)(sector->first_square_qubit + 2 * m * m * square +
                                 qs_sector_turn(sector, at, 2 * m * m));
        }
    }
}

/* Spends the budget t + 2s on random qubits of a string, straight or crooked. */
static void strike(const lone_patch *p, const walker *w, qs_random *random, uint32_t budget) {
    uint32_t path[32], length = p->shape.L, erasures_in_4 = qs_random_below(random, 4);
    if (qs_random_below(random, 2))
        straight_line(p, random, path);
    else
        length = walk(w, random, p->qubits[qs_random_below(random, p->count)], length + 2, path);
    qs_random_shuffle(random, path, length);
    lone_patch_clear(p);
    for (uint32_t i = 0; i < length && budget; i++) {
        bool erased = budget == 1 || qs_random_below(random, 4) < erasures_in_4;
        qs_bit_xor(p->h->batch.erasures.data, path[i], erased);
        qs_bit_xor(p->h->error, path[i], !erased || qs_random_below(random, 2));
        budget -= erased ? 1 : 2;
    }
}

TEST(t_erasures_and_s_errors_cross_only_once_t_plus_2s_reaches_L) {
    qs_random random = test_random();
    for (size_t i = 0; i < 2 * QS_COUNT(stars); i++) {
        unsigned crossings_at_L = 0;
        for (uint32_t L = 3; L <= 11; L += 2) {
            QS_SCRATCH(arena);
            lone_patch p = union_find_patch(&arena, i / 2, L, i % 2);
            walker w = walker_new(&arena, &p.h->sector, p.qubits, p.count);
            for (unsigned shot = 0; shot < 800; shot++) {
                strike(&p, &w, &random, L - 1);
                assert_false(decoding_crosses(&p, &w));
            }
            for (unsigned shot = 0; shot < 100; shot++) {
                strike(&p, &w, &random, L);
                crossings_at_L += decoding_crosses(&p, &w);
            }
        }
        /* A line through a wider seam must branch to cross, so there the bound is slack. */
        assert_true(crossings_at_L > 0 || stars[i / 2][0] > 2);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_answer_to_an_erasure_lies_inside_it),
        cmocka_unit_test(a_cluster_may_meet_a_square_in_two_pieces),
        cmocka_unit_test(t_erasures_and_s_errors_cross_only_once_t_plus_2s_reaches_L),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
