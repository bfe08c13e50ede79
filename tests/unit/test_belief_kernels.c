/* Every build of the sum-product kernels against plain arithmetic. */
#include "staged/prepass/propagation.h"
#include "tests/support/testing.h"

#include <math.h>
#include <stdlib.h>

enum { COUNT = 8 * QS_NODE_BATCH, MAX_DEGREE = 7 };

static int clamp(int value) {
    return value > 127 ? 127 : value < -127 ? -127 : value;
}

static int combine(int c, int a, int b) {
    int mean = (abs(a) + abs(b) + 1) / 2;
    int size = (int)fmax(0, fmin(fmin(abs(a), abs(b)), mean - c));
    return (a < 0) != (b < 0) ? -size : size;
}

/* Small values, which soften, among large ones, which saturate. */
static void random_messages(qs_random *random, int8_t *messages, size_t count) {
    for (size_t i = 0; i < count; i++) {
        int most = qs_random_below(random, 2) ? 127 : 20;
        messages[i] = (int8_t)((int)qs_random_below(random, 2 * most + 1) - most);
    }
}

TEST(the_check_rule_stays_near_the_exact_one) {
    for (int percent = 1; percent <= 20; percent++) {
        double p = percent / 100.0, unit = log((1 - p) / p) / QS_PRIOR;
        for (int a = 0; a <= 127; a++) {
            for (int b = 0; b <= a && (a + b) * unit < 30; b++) {
                double exact = 2 * atanh(tanh(a * unit / 2) * tanh(b * unit / 2));
                assert_true(fabs(combine(qs_softening_for(p), a, b) * unit - exact) < 0.4);
            }
        }
    }
}

TEST(cells_equal_their_plain_twin) {
    qs_random random = test_random();
    for (qs_isa isa = QS_ISA_PORTABLE; isa <= qs_isa_widest(); isa++) {
        int8_t in[4][COUNT], out[4][COUNT], flags[COUNT], c = (int8_t)qs_random_below(&random, 12);
        random_messages(&random, flags, COUNT);
        for (unsigned d = 0; d < 4; d++)
            random_messages(&random, in[d], COUNT);
        memcpy(out, in, sizeof in);
        QS_KERNELS_FOR(qs_node_kernels, isa)
            ->cells(c, (int8_t *[]){out[0], out[1], out[2], out[3]}, flags, COUNT);
        for (size_t i = 0; i < COUNT; i++) {
            for (unsigned d = 0; d < 4; d++) {
                int message = combine(c, in[d][i], combine(c, in[d ^ 1][i], in[d ^ 3][i]));
                int prior = flags[i] >> d & 1 ? 0 : QS_PRIOR;
                assert_int_equal(out[d][i],
                                 clamp((flags[i] & QS_LIT ? -message : message) + prior));
            }
        }
    }
}

/* Folds the ports before `port` forwards and those after it backwards, as the kernels do. */
static int check_message(int c, const qs_node_set *group, uint32_t port, size_t node) {
    const int8_t *in = group->in + node;
    int before = (int)in[0], after = (int)in[(group->degree - 1) * COUNT];
    for (uint32_t i = 1; i < port; i++)
        before = combine(c, before, in[i * COUNT]);
    for (uint32_t i = group->degree - 1; i-- > port + 1;)
        after = combine(c, after, in[i * COUNT]);
    int message = group->degree == 1          ? 127
                  : port == 0                 ? after
                  : port == group->degree - 1 ? before
                                              : combine(c, before, after);
    return clamp((group->own[node] & QS_LIT ? -message : message) +
                 group->port_priors[port * COUNT + node]);
}

static int qubit_message(const qs_node_set *group, uint32_t port, size_t node) {
    int before = (int)group->own[node], after = 0;
    for (uint32_t i = 0; i < port; i++)
        before = clamp(before + group->in[i * COUNT + node]);
    for (uint32_t i = group->degree; i-- > port + 1;)
        after = clamp(after + group->in[i * COUNT + node]);
    return clamp(before + after);
}

TEST(banks_equal_their_plain_twins) {
    qs_random random = test_random();
    int8_t in[MAX_DEGREE * COUNT], out[sizeof in], priors[sizeof in], own[COUNT], totals[COUNT];
    for (size_t i = 0; i < sizeof priors; i++)
        priors[i] = (int8_t)(QS_PRIOR * qs_random_below(&random, 2));
    for (qs_isa isa = QS_ISA_PORTABLE; isa <= qs_isa_widest(); isa++) {
        const qs_node_kernels *kernels = QS_KERNELS_FOR(qs_node_kernels, isa);
        for (uint32_t degree = 0; degree <= MAX_DEGREE; degree++) {
            qs_node_set group = {degree, COUNT, in, out, priors, own, totals};
            random_messages(&random, in, sizeof in);
            random_messages(&random, own, COUNT);
            kernels->checks(5, &group);
            for (size_t i = 0; i < degree * COUNT; i++)
                assert_int_equal(out[i],
                                 check_message(5, &group, (uint32_t)(i / COUNT), i % COUNT));
            kernels->qubits(&group);
            for (size_t i = 0; i < degree * COUNT; i++)
                assert_int_equal(out[i], qubit_message(&group, (uint32_t)(i / COUNT), i % COUNT));
            for (size_t i = 0; i < COUNT; i++)
                assert_int_equal(totals[i], qubit_message(&group, degree, i));
        }
    }
}

TEST(signs_and_lengths_equal_their_plain_twins) {
    qs_random random = test_random();
    for (qs_isa isa = QS_ISA_PORTABLE; isa <= qs_isa_widest(); isa++) {
        const qs_node_kernels *kernels = QS_KERNELS_FOR(qs_node_kernels, isa);
        int8_t ratios[COUNT], lengths[COUNT];
        random_messages(&random, ratios, COUNT);
        kernels->lengths(memcpy(lengths, ratios, COUNT), COUNT);
        for (size_t i = 0; i < COUNT; i++) {
            assert_int_equal(lengths[i], qs_max(1, (abs(ratios[i]) + 2) / 4));
            assert_int_equal(kernels->negatives(ratios + i - i % 64) >> i % 64 & 1, ratios[i] < 0);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_check_rule_stays_near_the_exact_one),
        cmocka_unit_test(cells_equal_their_plain_twin),
        cmocka_unit_test(banks_equal_their_plain_twins),
        cmocka_unit_test(signs_and_lengths_equal_their_plain_twins),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
