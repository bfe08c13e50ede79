/* The belief decoder from syndrome to correction. */
#include "code/flat.h"
#include "tests/support/harness.h"

#include <math.h>

static qs_staged_options belief(double p, bool erasures) {
    qs_staged_options options = qs_staged_defaults();
    options.with_prepass = true;
    options.p = p;
    options.erasures = erasures;
    return options;
}

static void erase_and_flip(qs_random *random, harness *h, double erasure, double p) {
    random_bits(random, p, h->error, h->code->qubits);
    if (!h->batch.erasures.data)
        return;
    random_bits(random, erasure, h->batch.erasures.data, h->code->qubits);
    QS_EACH_BIT (qubit, h->batch.erasures.data, 0, h->code->qubits)
        qs_bit_xor(h->error, qubit, qs_random_below(random, 2));
}

TEST(corrections_reproduce_their_syndromes_at_any_assumed_rate) {
    const char *scaffolds[] = {"toric:2", "surface:3", "steane", "shor", "bb:72"};
    const double assumed[] = {0, 1e-300, 1e-9, 0.01, 0.1, 0.499999, 1};
    qs_random random = test_random();
    for (unsigned trial = 0; trial < 70; trial++) {
        QS_SCRATCH(arena);
        qs_code *code =
            code_from_spec(&arena, scaffolds[trial % 5], 1 + 2 * qs_random_below(&random, 6));
        harness *h = harness_new(&arena, code, trial % 2,
                                 belief(assumed[trial % 7], qs_random_below(&random, 2)));
        for (unsigned shot = 0; shot < 6; shot++) {
            erase_and_flip(&random, h, shot / 5.0, shot % 3 * 0.1);
            harness_corrects(h);
            assert_int_equal(h->batch.outcomes[0], QS_SOLVED);
        }
    }
}

/* Flooding sum-product on the flat matrix, in doubles. A qubit has at most 8 checks here. */
static double *flat_ratios(qs_arena *arena, const harness *h, double p, unsigned rounds) {
    qs_index qubits = h->code->qubits, checks[8];
    double *ratios = QS_NEW(arena, double, qubits), *heard = QS_NEW(arena, double, 8 * qubits);
    double *products = QS_NEW(arena, double, h->sector.checks);
    for (unsigned round = 0; round <= rounds; round++) {
        for (qs_index check = 0; check < h->sector.checks; check++)
            products[check] = qs_bit(h->batch.syndromes.data, check) ? -1 : 1;
        for (qs_index q = 0; q < qubits; q++) {
            uint32_t degree = qs_flat_checks(&h->sector, q, checks);
            ratios[q] = qs_bit(h->batch.erasures.data, q) ? 1e-6 : log((1 - p) / p);
            for (uint32_t i = 0; i < degree; i++)
                ratios[q] += heard[8 * q + i];
            for (uint32_t i = 0; i < degree; i++)
                products[checks[i]] *= heard[8 * q + i] =
                    tanh((ratios[q] - heard[8 * q + i] + 1e-9) / 2);
        }
        for (qs_index q = 0; q < qubits; q++)
            for (uint32_t i = qs_flat_checks(&h->sector, q, checks); i-- > 0;)
                heard[8 * q + i] = 2 * atanh(0.999999 * products[checks[i]] / heard[8 * q + i]);
    }
    return ratios;
}

static double correlation(const harness *h, const double *flat, qs_qubit_block kind,
                          uint32_t blocks) {
    const qs_sector *sector = &h->sector;
    qs_index m = sector->m, size = kind == QS_SIDE_QUBITS ? m * m : kind == QS_CENTRE_QUBIT ? 1 : m;
    qs_index first = kind == QS_CENTRE_QUBIT ? 0
                     : kind == QS_ARM_QUBITS ? sector->first_arm_qubit
                                             : sector->first_seam_qubit;
    double n = (double)(blocks * size), x = 0, y = 0, xx = 0, xy = 0, yy = 0;
    for (uint32_t block = 0; block < blocks; block++) {
        const int8_t *ratios = qs_propagation_ratios(&h->decoder.prepass->propagation, kind, block);
        qs_index at = kind == QS_SIDE_QUBITS
                          ? qs_subdomain_plane_at(&h->subdomain, block / 2, block % 2)
                          : first + block * size;
        for (qs_index t = 0; t < size; t++) {
            double ours = ratios[t], exact = flat[at + qs_sector_turn(sector, t, size)];
            x += ours, y += exact, xx += ours * ours, xy += ours * exact, yy += exact * exact;
        }
    }
    return (xy - x * y / n) / sqrt((xx - x * x / n) * (yy - y * y / n));
}

/* Rounding and the order of updates differ, but a wire in the wrong place would show. */
TEST(ratios_follow_exact_sum_product_on_the_flat_matrix) {
    qs_random random = test_random();
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        QS_SCRATCH(arena);
        qs_staged_options options = belief(0.06, true);
        options.rounds = 3;
        harness *h = harness_new(&arena, code_from_spec(&arena, "gross", 7), pauli, options);
        erase_and_flip(&random, h, 0.05, options.p);
        harness_corrects(h);
        const double *flat = flat_ratios(&arena, h, options.p, options.rounds);
        const uint32_t blocks[] = {2 * h->code->square_count, qs_sparse_entries(h->sector.seams),
                                   qs_sparse_entries(h->sector.arms), h->sector.regions};
        for (qs_qubit_block kind = 0; kind < QS_COUNT(blocks); kind++) {
            double found = correlation(h, flat, kind, blocks[kind]);
            print_message("correlation %.3f\n", found);
            assert_true(found > 0.9);
        }
    }
}

TEST(it_fails_far_less_often_than_the_staged_decoder) {
    QS_SCRATCH(arena);
    qs_random random = test_random();
    qs_code *code = code_from_spec(&arena, "gross", 5);
    harness *soft = harness_new(&arena, code, QS_X_ERRORS, belief(0.07, false));
    harness *hard = harness_new(&arena, code, QS_X_ERRORS, qs_staged_defaults());
    hard->error = soft->error;
    unsigned soft_failures = 0, hard_failures = 0;
    for (unsigned shot = 0; shot < 100; shot++) {
        random_bits(&random, 0.07, soft->error, code->qubits);
        soft_failures += !harness_corrects(soft);
        hard_failures += !harness_corrects(hard);
    }
    assert_in_range(soft_failures, 0, 4);
    assert_in_range(hard_failures, 30, 100);
}

static unsigned failures_on_the_bare_scaffold(qs_staged_options options, unsigned shots) {
    QS_SCRATCH(arena);
    qs_random random = test_random();
    harness *h = harness_new(&arena, code_from_spec(&arena, "gross", 1), QS_X_ERRORS, options);
    unsigned failures = 0;
    for (unsigned shot = 0; shot < shots; shot++) {
        random_bits(&random, 0.02, h->error, h->code->qubits);
        failures += !harness_corrects(h);
    }
    return failures;
}

TEST(at_L_1_it_fails_no_more_often_than_the_staged_decoder) {
    qs_staged_options soft = belief(0.02, false), hard = qs_staged_defaults();
    assert_in_range(failures_on_the_bare_scaffold(soft, 10000), 0,
                    failures_on_the_bare_scaffold(hard, 10000));
    soft.outer = hard.outer = QS_OUTER_FLIP;
    assert_in_range(failures_on_the_bare_scaffold(soft, 2000), 0,
                    failures_on_the_bare_scaffold(hard, 2000) / 3);
}

TEST(erasures_below_the_threshold_are_corrected_by_both_decoders) {
    qs_random random = test_random();
    for (unsigned trial = 0; trial < 4; trial++) {
        QS_SCRATCH(arena);
        qs_staged_options options = belief(0.01, true);
        options.with_prepass = trial / 2;
        harness *h = harness_new(&arena, code_from_spec(&arena, "gross", 9), trial % 2, options);
        for (unsigned shot = 0; shot < 10; shot++) {
            erase_and_flip(&random, h, 0.25, 0.005);
            assert_true(harness_corrects(h));
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(corrections_reproduce_their_syndromes_at_any_assumed_rate),
        cmocka_unit_test(ratios_follow_exact_sum_product_on_the_flat_matrix),
        cmocka_unit_test(it_fails_far_less_often_than_the_staged_decoder),
        cmocka_unit_test(at_L_1_it_fails_no_more_often_than_the_staged_decoder),
        cmocka_unit_test(erasures_below_the_threshold_are_corrected_by_both_decoders),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
