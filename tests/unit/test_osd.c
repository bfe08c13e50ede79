/* Ordered statistics against every error of a small matrix. */
#include "staged/outer/osd.h"
#include "tests/support/testing.h"

enum { CHECKS = 9, QUBITS = 11 };

static uint32_t syndrome_of(const qs_sparse *checks, uint32_t error) {
    uint32_t syndrome = 0;
    for (uint32_t check = 0; check < CHECKS; check++)
        QS_EACH_IN_ROW (entry, checks, check)
            syndrome ^= (error >> checks->column[entry] & 1) << check;
    return syndrome;
}

static int32_t cost_of(const int32_t *costs, uint32_t error) {
    int32_t cost = 0;
    for (; error; error &= error - 1)
        cost += costs[qs_lowest_bit(error)];
    return cost;
}

/* With at most two qubits off the pivots, the sweep tries every solution. */
TEST(it_solves_what_can_be_solved_and_is_cheapest_when_the_sweep_is_whole) {
    qs_random random = test_random();
    for (unsigned trial = 0; trial < 40; trial++) {
        QS_SCRATCH(arena);
        qs_entries entries = {.arena = &arena};
        int32_t costs[QUBITS], beliefs[QUBITS], cheapest[1 << CHECKS];
        for (uint32_t i = 0; i < 4 * QUBITS; i++) {
            qs_entries_add(&entries, qs_random_below(&random, CHECKS), i % QUBITS);
            costs[i % QUBITS] = 1 + (int32_t)qs_random_below(&random, 50);
            beliefs[i % QUBITS] = (int32_t)qs_random_below(&random, 50) - 25;
        }
        qs_sparse checks;
        qs_osd *osd = NULL;
        assert_ok(qs_sparse_from_entries(&arena, &entries, CHECKS, QUBITS, &checks, &test_error));
        assert_ok(qs_osd_new(&arena, &checks, &osd, &test_error));
        uint32_t silent_errors = 0;
        memset(cheapest, -1, sizeof cheapest);
        for (uint32_t error = 0; error < 1U << QUBITS; error++) {
            int32_t *least = &cheapest[syndrome_of(&checks, error)];
            *least = (int32_t)qs_min((uint32_t)*least, cost_of(costs, error));
            silent_errors += least == cheapest;
        }
        for (uint32_t syndrome = 0; syndrome < 1U << CHECKS; syndrome++) {
            uint8_t row[2 + QS_BITS_SLACK] = {0}, flips[2 + QS_BITS_SLACK] = {0};
            qs_xor_word(row, syndrome);
            bool solved = qs_osd_solve(osd, row, beliefs, costs, 2, flips);
            uint32_t found = (uint32_t)qs_load_word(flips);
            assert_int_equal(solved, cheapest[syndrome] >= 0);
            assert_int_equal(syndrome_of(&checks, found), solved ? syndrome : 0);
            if (solved && silent_errors <= 4)
                assert_int_equal(cost_of(costs, found), cheapest[syndrome]);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_solves_what_can_be_solved_and_is_cheapest_when_the_sweep_is_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
