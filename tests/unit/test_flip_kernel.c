#include "staged/outer/flip/generators.h"
#include "tests/support/testing.h"

/* Checks put out, less checks lit, over the cost, in the kernel's fixed point. */
static uint32_t plain_merit(const qs_generator *generator, qs_link_set lit, const uint32_t *costs,
                            uint32_t qubits) {
    qs_link_set toggled = 0;
    uint32_t cost = 0;
    int gain = 0;
    for (uint32_t i = 0; i < generator->weight; i++) {
        if (qubits >> i & 1) {
            toggled ^= generator->toggles[i];
            cost += costs[i];
        }
    }
    for (unsigned link = 0; link < QS_MAX_LINKS; link++)
        if (toggled >> link & 1)
            gain += lit >> link & 1 ? 1 : -1;
    return gain > 0 ? ((uint32_t)gain << 24) / cost : 0;
}

static qs_link_set random_links(qs_random *random, double p) {
    qs_link_set links = 0;
    for (unsigned link = 0; link < QS_MAX_LINKS; link++)
        links |= (qs_link_set)(qs_random_unit(random) < p) << link;
    return links;
}

TEST(the_best_set_is_that_of_a_plain_search) {
    qs_random random = test_random();
    unsigned with_gain = 0;
    for (uint32_t trial = 0; trial < 160; trial++) {
        qs_link_set toggles[QS_MAX_GENERATOR_WEIGHT] = {0};
        uint32_t costs[QS_MAX_GENERATOR_WEIGHT];
        qs_generator generator = {.weight = trial ? 1 + trial % 10 : QS_MAX_GENERATOR_WEIGHT,
                                  .toggles = toggles};
        for (uint32_t i = 0; i < generator.weight; i++)
            costs[i] = 1 + qs_random_below(&random, trial % 3 ? 1 << 12 : 1);
        /* All of a generator's qubits together toggle nothing. */
        for (uint32_t i = 1; i < generator.weight; i++) {
            toggles[i] = random_links(&random, trial % 4 ? 0.05 : 0.5);
            toggles[0] ^= toggles[i];
        }
        qs_link_set lit = random_links(&random, qs_random_unit(&random));
        uint32_t best = 0;
        for (uint32_t qubits = 1; qubits < 1U << generator.weight; qubits++)
            best = (uint32_t)qs_max(best, plain_merit(&generator, lit, costs, qubits));
        with_gain += best > 0;
        qs_small_set portable = qs_flip_kernels_portable.best_set(&generator, lit, costs);
        assert_int_equal(portable.merit, best);
        assert_int_equal(plain_merit(&generator, lit, costs, portable.qubits), best);
        for (qs_isa isa = QS_ISA_PORTABLE; isa <= qs_isa_widest(); isa++) {
            qs_small_set set =
                QS_KERNELS_FOR(qs_flip_kernels, isa)->best_set(&generator, lit, costs);
            assert_memory_equal(&set, &portable, sizeof set);
        }
    }
    assert_in_range(with_gain, 30, 150);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_best_set_is_that_of_a_plain_search)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
