#include "partition/division.h"
#include "partition/partition.h"
#include "tests/support/testing.h"

#include "code/products.h"

/* A hypergraph product whose checks have from 2 to 9 bits, so that patches differ severalfold. */
static qs_code *irregular_code(qs_arena *arena, qs_random *random) {
    enum { CHECKS = 12, BITS = 20 };
    qs_entries entries = {.arena = arena};
    uint32_t bits[BITS];
    for (uint32_t bit = 0; bit < BITS; bit++)
        bits[bit] = bit;
    for (uint32_t check = 0; check < CHECKS; check++) {
        qs_random_shuffle(random, bits, BITS);
        for (uint32_t i = 0; i < 2 + check % 8; i++)
            qs_entries_add(&entries, check, bits[i]);
    }
    qs_sparse factor;
    qs_scaffold product = {0};
    assert_ok(qs_sparse_from_entries(arena, &entries, CHECKS, BITS, &factor, &test_error));
    assert_ok(qs_hypergraph_product(arena, &factor, &factor, &product, &test_error));
    return code_from_checks(arena, product.hx, product.hz, 3);
}

static qs_sector sector_of(qs_arena *arena, const qs_code *code) {
    qs_sector sector;
    assert_ok(qs_sector_init(arena, code, QS_X_ERRORS, &sector, &test_error));
    return sector;
}

static qs_partition_quality quality_of(const qs_sector *sector, uint32_t parts,
                                       qs_partitioner method) {
    QS_SCRATCH(arena);
    qs_ownership owners;
    qs_partition_quality quality;
    assert_ok(qs_partition(&arena, sector, parts, method, &owners, &test_error));
    assert_ok(qs_partition_measure(sector, &owners, parts, &quality, &test_error));
    /* This is the least that any choice of the regions' owners could reach. */
    assert_int_equal(quality.pushed_arms,
                     qs_division_traffic(&(qs_division){sector, parts, .part_of = owners.patch}));
    for (uint32_t check = 0; check < sector->u_checks; check++)
        assert_in_range(owners.u_check[check], 0, parts - 1);
    return quality;
}

TEST(twenty_patches_a_rank_are_within_five_per_cent) {
    QS_SCRATCH(arena);
    qs_random random = test_random();
    const char *const specs[] = {"gross", "toric:11", "surface:13", "expander:16:3:4", NULL, NULL};
    for (size_t i = 0; i < QS_COUNT(specs); i++) {
        qs_sector sector = sector_of(&arena, specs[i] ? code_from_spec(&arena, specs[i], 3)
                                                      : irregular_code(&arena, &random));
        for (uint32_t parts = sector.patches / 20; parts > 1; parts = parts * 2 / 3)
            assert_true(quality_of(&sector, parts, QS_BY_METIS).imbalance <= 0.05);
    }
}

TEST(even_blocks_never_send_less) {
    QS_SCRATCH(arena);
    qs_sector gross = sector_of(&arena, code_from_spec(&arena, "gross", 3));
    const uint32_t divisors[] = {2, 3, 4, 6, 8, 12};
    for (size_t i = 0; i < QS_COUNT(divisors); i++)
        assert_true(quality_of(&gross, divisors[i], QS_BY_METIS).pushed_arms <=
                    quality_of(&gross, divisors[i], QS_BY_BLOCKS).pushed_arms);
}

TEST(a_torus_is_cut_into_tiles_and_not_strips) {
    QS_SCRATCH(arena);
    qs_sector torus = sector_of(&arena, code_from_spec(&arena, "toric:16", 3));
    assert_true(3 * quality_of(&torus, 16, QS_BY_METIS).pushed_arms <
                2 * quality_of(&torus, 16, QS_BY_BLOCKS).pushed_arms);
}

TEST(parts_are_empty_only_for_want_of_patches) {
    QS_SCRATCH(arena);
    qs_sector sector = sector_of(&arena, code_from_spec(&arena, "surface:5", 3));
    for (uint32_t parts = 1; parts <= sector.patches + 2; parts++)
        assert_int_equal(quality_of(&sector, parts, QS_BY_METIS).empty_parts,
                         parts - qs_min(parts, sector.patches));
}

TEST(a_move_changes_the_traffic_by_its_cost) {
    QS_SCRATCH(arena);
    enum { PARTS = 5 };
    qs_random random = test_random();
    qs_sector sector = sector_of(&arena, irregular_code(&arena, &random));
    qs_division division;
    assert_ok(qs_division_balance(&arena, &sector, PARTS, QS_NEW(&arena, uint32_t, sector.patches),
                                  &division, &test_error));
    for (uint32_t patch = 0; patch < sector.patches; patch++) {
        uint32_t to = (division.part_of[patch] + 1 + qs_random_below(&random, PARTS - 1)) % PARTS;
        int64_t expected =
            (int64_t)qs_division_traffic(&division) + qs_division_move_cost(&division, patch, to);
        qs_division_move(&division, patch, to);
        assert_int_equal(qs_division_traffic(&division), expected);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(twenty_patches_a_rank_are_within_five_per_cent),
        cmocka_unit_test(even_blocks_never_send_less),
        cmocka_unit_test(a_torus_is_cut_into_tiles_and_not_strips),
        cmocka_unit_test(parts_are_empty_only_for_want_of_patches),
        cmocka_unit_test(a_move_changes_the_traffic_by_its_cost)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
