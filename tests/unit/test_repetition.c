/* Stage T against every error of a small region. Bit 0 of an error is the centre, and bit 1 + i is
 * position i of the arms. */
#include "staged/repetition/repetition.h"
#include "tests/support/testing.h"

static uint32_t syndrome_of(const qs_region *region, uint32_t error) {
    uint32_t syndrome = 0;
    for (uint32_t i = 0; i < region->arms * region->m; i++)
        syndrome |= ((error >> (i % region->m ? i : 0) ^ error >> (i + 1)) & 1) << i;
    return syndrome;
}

static int64_t cost_of(const qs_region *region, uint32_t error) {
    int64_t cost = error & 1 ? region->centre_cost : 0;
    for (uint32_t i = 0; i < region->arms * region->m; i++)
        if (error >> (i + 1) & 1 && !(region->erased && qs_bit(region->erased, i)))
            cost += region->weights ? region->weights[i] : 1;
    return cost;
}

static void assert_lightest(const qs_region *region) {
    uint32_t bits = region->arms * region->m;
    for (uint32_t error = 0; error < 2U << bits; error++) {
        uint8_t row[4 + QS_BITS_SLACK] = {0};
        qs_xor_word(row, syndrome_of(region, error));
        qs_verdict verdict = qs_repetition_decode(region, row);
        uint32_t found = (uint32_t)qs_load_word(row) << 1 | verdict.centre;
        assert_int_equal(syndrome_of(region, found), syndrome_of(region, error));
        assert_true(cost_of(region, found) <= cost_of(region, error));
        if (found != error)
            assert_int_equal(verdict.gap, cost_of(region, error) - cost_of(region, found));
    }
}

TEST(the_answer_has_the_syndrome_and_no_error_is_lighter) {
    qs_random random = test_random();
    const uint32_t slots[] = {0, 1, 2, 3};
    for (uint32_t arms = 0; arms <= 4; arms++) {
        for (uint32_t m = 0; m <= 12 && arms * m <= 12; m++) {
            int8_t weights[12];
            uint8_t erased[2 + QS_BITS_SLACK] = {0};
            for (size_t i = 0; i < QS_COUNT(weights); i++)
                weights[i] = (int8_t)((int)qs_random_below(&random, 160) - 32);
            random_bits(&random, 0.3, erased, 12);
            assert_lightest(&(qs_region){m, arms, slots, NULL, NULL, 1});
            assert_lightest(&(qs_region){m, arms, slots, NULL, erased, 0});
            assert_lightest(&(qs_region){m, arms, slots, weights, NULL, -5});
            assert_lightest(&(qs_region){m, arms, slots, weights, erased, 20});
        }
    }
}

TEST(long_arms_recover_a_light_error) {
    QS_SCRATCH(arena);
    qs_random random = test_random();
    const uint32_t slots[] = {2, 0, 1};
    for (uint32_t m = 50; m < 180; m++) {
        qs_rows rows = qs_rows_new(&arena, 2, 3 * m);
        uint8_t *error = qs_row(rows, 0), *checks = qs_row(rows, 1);
        bool centre = m % 2;
        random_bits(&random, 0.2, error, 3 * m);
        for (uint32_t i = 0; i < 3 * m; i++)
            qs_bit_xor(checks, i, qs_bit(error, i) != (i % m ? qs_bit(error, i - 1) : centre));
        assert_int_equal(
            qs_repetition_decode(&(qs_region){m, 3, slots, NULL, NULL, 1}, checks).centre, centre);
        assert_memory_equal(checks, error, rows.stride);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_answer_has_the_syndrome_and_no_error_is_lighter),
        cmocka_unit_test(long_arms_recover_a_light_error),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
