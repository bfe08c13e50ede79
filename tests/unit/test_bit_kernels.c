/* Code that works a word or a vector at a time, against twins that work a bit at a time. */
#include "staged/patch/sieve.h"
#include "tests/support/testing.h"

enum { BITS = 1500, BYTES = BITS / 8 + 1 + QS_BITS_SLACK };

TEST(ranges_are_copied_turned_inverted_and_walked) {
    qs_random random = test_random();
    for (unsigned trial = 0; trial < 2000; trial++) {
        uint8_t source[BYTES] = {0}, fast[BYTES] = {0}, plain[BYTES];
        random_bits(&random, trial % 3 ? 0.5 : 0.01, source, BITS);
        random_bits(&random, 0.5, fast, BITS);
        memcpy(plain, fast, BYTES);
        qs_index count = qs_random_below(&random, 500), to = qs_random_below(&random, 1000);
        qs_index from = qs_random_below(&random, 1000), next = from;
        bool reversed = trial % 2;
        qs_bits_xor_turned(fast, to, source, from, count, reversed);
        qs_bits_invert(fast, from, count);
        for (qs_index i = 0; i < count; i++) {
            qs_bit_xor(plain, to + i, qs_bit(source, from + (reversed ? count - 1 - i : i)));
            qs_bit_flip(plain, from + i);
        }
        assert_memory_equal(fast, plain, BYTES);
        QS_EACH_BIT (at, source, from, from + count) {
            assert_int_equal(at, qs_bits_next(source, next, from + count));
            for (; next <= at; next++)
                assert_int_equal(qs_bit(source, next), next == at);
        }
        for (; next < from + count; next++)
            assert_false(qs_bit(source, next));
    }
}

static bool is_unpaired(const uint8_t *lit, uint32_t m, uint32_t cell) {
    uint32_t a = cell / m % m, b = cell % m;
    int neighbours = (b > 0 && qs_bit(lit, cell - 1)) + (b + 1 < m && qs_bit(lit, cell + 1)) +
                     (a > 0 && qs_bit(lit, cell - m)) + (a + 1 < m && qs_bit(lit, cell + m));
    return qs_bit(lit, cell) && neighbours != 1;
}

TEST(the_sieve_finds_the_unpaired_checks_on_every_instruction_set) {
    qs_random random = test_random();
    const uint32_t sides[] = {1, 2, 3, 7, 15, 63, 64, 65, 128, 131};
    for (qs_isa isa = QS_ISA_PORTABLE; isa <= qs_isa_widest(); isa++) {
        for (size_t i = 0; i < 2 * QS_COUNT(sides); i++) {
            QS_SCRATCH(arena);
            uint32_t m = sides[i / 2], squares = 2 + 2000 / (m * m), cells = squares * m * m;
            qs_sieve sieve;
            assert_ok(qs_sieve_init(&arena, m, squares, isa, &sieve, &test_error));
            random_bits(&random, i % 2 ? 0.3 : 0.001, (uint8_t *)sieve.lit, cells);
            sieve.kernels->sift(&sieve, qs_sieve_words(cells));
            for (uint32_t cell = cells, next = cells; cell-- > 0;) {
                next = is_unpaired((const uint8_t *)sieve.lit, m, cell) ? cell : next;
                assert_int_equal(qs_sieve_next(&sieve, sieve.unpaired, cell, cells), next);
            }
        }
    }
}

TEST(division_by_multiplication_is_exact) {
    qs_random random = test_random();
    for (unsigned trial = 0; trial < 10000; trial++) {
        uint32_t divisor = 1 + qs_random_below(&random, UINT32_MAX >> trial % 32);
        uint32_t multiple = (uint32_t)qs_random_word(&random) / divisor * divisor;
        const uint32_t numbers[] = {0, multiple - 1, multiple, UINT32_MAX};
        for (size_t i = 0; i < QS_COUNT(numbers); i++)
            assert_int_equal(qs_divide(numbers[i], qs_divider_of(divisor)), numbers[i] / divisor);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ranges_are_copied_turned_inverted_and_walked),
        cmocka_unit_test(the_sieve_finds_the_unpaired_checks_on_every_instruction_set),
        cmocka_unit_test(division_by_multiplication_is_exact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
