/* The subdivided matrices, as arithmetic gives them. */
#include "code/flat.h"
#include "tests/support/testing.h"

/* One sector's checks and logicals over all the qubits. */
static void flatten(qs_arena *arena, const qs_code *code, qs_pauli pauli, qs_sparse *checks,
                    qs_sparse *logicals) {
    qs_sector sector;
    assert_ok(qs_sector_init(arena, code, pauli, &sector, &test_error));
    qs_entries of_checks = {.arena = arena}, of_logicals = {.arena = arena};
    qs_index *lit = QS_NEW(arena, qs_index, qs_flat_max_checks(&sector));
    for (uint32_t qubit = 0; qubit < code->qubits; qubit++) {
        for (uint32_t i = qs_flat_checks(&sector, qubit, lit); i-- > 0;)
            qs_entries_add(&of_checks, (uint32_t)lit[i], qubit);
        uint32_t region = qs_flat_region(&sector, qubit);
        for (uint32_t k = 0; region != QS_NONE && k < sector.logicals->rows; k++)
            if (qs_sparse_find(sector.logicals, k, region) != QS_NONE)
                qs_entries_add(&of_logicals, k, qubit);
    }
    uint32_t qubits = (uint32_t)code->qubits;
    assert_ok(qs_sparse_from_entries(arena, &of_checks, (uint32_t)sector.checks, qubits, checks,
                                     &test_error));
    assert_ok(qs_sparse_from_entries(arena, &of_logicals, sector.logicals->rows, qubits, logicals,
                                     &test_error));
}

static qs_scaffold flat_code(qs_arena *arena, const qs_code *code) {
    qs_scaffold flat = {0};
    flatten(arena, code, QS_X_ERRORS, &flat.hz, &flat.lz);
    flatten(arena, code, QS_Z_ERRORS, &flat.hx, &flat.lx);
    return flat;
}

TEST(checks_commute_and_k_stays_the_scaffolds) {
    const struct {
        const char *spec;
        uint32_t k, largest_L;
    } cases[] = {{"toric:3", 2, 9}, {"surface:3", 1, 9}, {"steane", 1, 9}, {"gross", 12, 5}};
    for (size_t i = 0; i < QS_COUNT(cases); i++) {
        for (int64_t L = 1; L <= cases[i].largest_L; L += 2) {
            QS_SCRATCH(arena);
            qs_scaffold flat = flat_code(&arena, code_from_spec(&arena, cases[i].spec, L));
            assert_ok(qs_scaffold_validate(&flat, &test_error));
            assert_int_equal(flat.lx.rows, cases[i].k);
            assert_int_equal(flat.hx.columns - rank_of(&arena, &flat.hx) -
                                 rank_of(&arena, &flat.hz),
                             cases[i].k);
        }
    }
}

/* The shortest cycle of qubits that flips a logical: a search of the graph's double cover. */
static uint32_t shortest_logical(qs_arena *arena, const qs_sparse *checks,
                                 const qs_sparse *logicals, uint32_t logical) {
    qs_sparse ends;
    assert_ok(qs_sparse_transpose(arena, checks, &ends, &test_error));
    uint32_t *steps = QS_NEW(arena, uint32_t, 2 * checks->rows),
             *queue = QS_NEW(arena, uint32_t, 2 * checks->rows);
    uint32_t shortest = QS_NONE;
    for (uint32_t start = 0; start < checks->rows; start++) {
        memset(steps, 0xFF, 2 * checks->rows * sizeof *steps);
        steps[queue[0] = 2 * start] = 0;
        for (uint32_t i = 0, count = 1; i < count; i++) {
            QS_EACH_IN_ROW (entry, checks, queue[i] / 2) {
                uint32_t qubit = checks->column[entry], *pair = ends.column + ends.start[qubit];
                assert_int_equal(qs_sparse_weight(&ends, qubit), 2);
                uint32_t flips = qs_sparse_find(logicals, logical, qubit) != QS_NONE;
                uint32_t next = 2 * (pair[0] ^ pair[1] ^ queue[i] / 2) + (queue[i] % 2 ^ flips);
                if (steps[next] == QS_NONE)
                    steps[queue[count++] = next] = steps[queue[i]] + 1;
            }
        }
        shortest = (uint32_t)qs_min(shortest, steps[2 * start + 1]);
    }
    return shortest;
}

/* A square tiling of a torus with (DL)^2 squares, and no cycle round it shorter than DL. */
TEST(a_subdivided_toric_code_is_the_toric_code_of_distance_d_l) {
    const char *specs[] = {"toric:2", "toric:3", "toric:4"};
    for (uint32_t D = 2; D <= 4; D++) {
        for (uint32_t L = 1; L <= 5; L += 2) {
            QS_SCRATCH(arena);
            qs_scaffold flat = flat_code(&arena, code_from_spec(&arena, specs[D - 2], L));
            const qs_sparse *checks[] = {&flat.hz, &flat.hx}, *logicals[] = {&flat.lz, &flat.lx};
            assert_int_equal(flat.hx.columns, 2 * D * L * D * L);
            for (unsigned i = 0; i < 4; i++) {
                assert_int_equal(checks[i / 2]->rows, D * L * D * L);
                assert_int_equal(qs_sparse_max_weight(checks[i / 2]), 4);
                assert_int_equal(shortest_logical(&arena, checks[i / 2], logicals[i / 2], i % 2),
                                 D * L);
            }
        }
    }
}

TEST(indices_pass_32_bits) {
    QS_SCRATCH(arena);
    qs_code *code = code_from_spec(&arena, "gross", 8001);
    qs_sector sector;
    qs_index checks[8], m = code->m;
    assert_ok(qs_sector_init(&arena, code, QS_X_ERRORS, &sector, &test_error));
    assert_int_equal(qs_flat_checks(&sector, code->qubits - m - 1, checks), 2);
    assert_true(qs_min(checks[0], checks[1]) > UINT32_MAX);
    assert_int_equal(qs_min(checks[0], checks[1]), code->z_checks - m - 1);
    assert_int_equal(qs_max(checks[0], checks[1]), code->z_checks - 1);
}

TEST(the_shor_code_has_a_torn_patch_and_the_gross_code_none) {
    QS_SCRATCH(arena);
    for (unsigned torn = 0; torn < 2; torn++) {
        qs_sector sector;
        uint32_t patch = 0;
        assert_ok(qs_sector_init(&arena, code_from_spec(&arena, torn ? "shor" : "gross", 3),
                                 QS_X_ERRORS, &sector, &test_error));
        assert_ok(qs_sector_find_torn_patch(&sector, &patch, &test_error));
        assert_int_equal(patch, torn ? 0 : QS_NONE);
    }
}

TEST(checks_that_do_not_commute_are_named) {
    QS_SCRATCH(arena);
    qs_sparse hx = matrix_from_text(&arena, "1111 1100"),
              hz = matrix_from_text(&arena, "1100 0011 0110");
    assert_refused(qs_checks_validate(&hx, &hz, &test_error), "X check 1 and Z check 2");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(checks_commute_and_k_stays_the_scaffolds),
        cmocka_unit_test(a_subdivided_toric_code_is_the_toric_code_of_distance_d_l),
        cmocka_unit_test(indices_pass_32_bits),
        cmocka_unit_test(the_shor_code_has_a_torn_patch_and_the_gross_code_none),
        cmocka_unit_test(checks_that_do_not_commute_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
