#include "noise/shots.h"
#include "partition/split.h"
#include "tests/support/harness.h"

#include <math.h>

/* Widths on both sides of a field and of a word, and a square larger than what is drawn at once. */
TEST(sampled_syndromes_are_those_of_the_flat_matrix) {
    const int64_t sizes[] = {1, 3, 5, 9, 15, 17, 111, 113, 115, 129, 801};
    uint64_t seed = qs_random_word((qs_random[]){test_random()});
    for (size_t i = 0; i < QS_PAULIS * QS_COUNT(sizes); i++) {
        QS_SCRATCH(arena);
        int64_t L = sizes[i / QS_PAULIS];
        const qs_code *code = code_from_spec(&arena, L < 100 ? "gross" : "surface:2", L);
        harness *h = harness_new(&arena, code, i % QS_PAULIS, qs_staged_defaults());
        qs_rows logicals = qs_rows_new(&arena, 1, h->sector.logicals->rows);
        qs_shots shots = {.count = 1,
                          .syndromes = h->batch.syndromes,
                          .observables = logicals,
                          .flips = qs_rows_new(&arena, 1, code->qubits)};
        qs_parts parts;
        qs_shot_source *source = NULL;
        assert_ok(
            qs_choose_parts(&arena, (qs_subject){.code = code}, &h->team, 1, &parts, &test_error));
        assert_ok(qs_shot_source_new(&arena, &parts,
                                     &(qs_noise){QS_NOISE_XZ, 0.3, 0.1, .seed = seed},
                                     &(qs_batch_form){.max_shots = 1, .max_layers = 1},
                                     i % QS_PAULIS, &source, &test_error));
        assert_ok(qs_sample(source, i, qs_all_layers(1), &shots, &test_error));
        flat_measure(&h->sector, shots.flips.data, h->syndrome, h->logicals);
        assert_memory_equal(shots.syndromes.data, h->syndrome, shots.syndromes.stride);
        assert_memory_equal(logicals.data, h->logicals, logicals.stride);
        assert_ok(
            qs_measure(&source->meter, 1, shots.flips, shots.syndromes, logicals, &test_error));
        assert_memory_equal(shots.syndromes.data, h->syndrome, shots.syndromes.stride);
    }
}

enum { QUBITS = 1 << 21 };

static uint8_t *draw(qs_arena *arena, qs_noise noise, qs_pauli pauli, uint8_t *erased) {
    qs_sampler sampler;
    uint8_t *flips = qs_rows_new(arena, 1, QUBITS).data;
    qs_sampler_init(&sampler, &noise, pauli, QUBITS);
    qs_sampler_read(&sampler, (qs_draw){3, 0}, 0, QUBITS, (qs_bits_at){.row = flips},
                    (qs_bits_at){.row = erased});
    return flips;
}

/* Requires that both rows are set at this rate, with the second read `lag` bits later. */
static void assert_joint_rate(const uint8_t *a, const uint8_t *b, qs_index lag, double rate) {
    double count = 0, trials = (double)(QUBITS - lag);
    QS_EACH_BIT (i, a, 0, QUBITS - lag)
        count += qs_bit(b, i + lag);
    double deviation = sqrt((lag ? 3 : 1) * trials * rate * (1 - rate));
    assert_true(fabs(count - trials * rate) <= 5 * deviation);
}

TEST(flips_are_independent_and_have_their_rate) {
    const double rates[] = {0, 1e-4, 0.001, 0.05, 0.25, 0.5, 0.9, 1};
    qs_random random = test_random();
    for (size_t i = 0; i < QS_COUNT(rates); i++) {
        QS_SCRATCH(arena);
        double p = rates[i];
        qs_noise noise = {QS_NOISE_XZ, p, 0, .seed = qs_random_word(&random)};
        const uint8_t *x = draw(&arena, noise, QS_X_ERRORS, NULL);
        assert_joint_rate(x, x, 0, p);
        if (p < 0.001)
            continue;
        assert_joint_rate(x, x, 1, p * p);
        assert_joint_rate(x, x, QS_NOISE_BLOCK, p * p);
        assert_joint_rate(x, draw(&arena, noise, QS_Z_ERRORS, NULL), 0, p * p);
    }
}

TEST(depolarizing_noise_has_three_equal_paulis) {
    QS_SCRATCH(arena);
    qs_noise noise = {QS_NOISE_DEPOLARIZING, 0.6, 0,
                      .seed = qs_random_word((qs_random[]){test_random()})};
    const uint8_t *x = draw(&arena, noise, QS_X_ERRORS, NULL);
    const uint8_t *z = draw(&arena, noise, QS_Z_ERRORS, NULL);
    assert_joint_rate(x, x, 0, 0.4);
    assert_joint_rate(z, z, 0, 0.4);
    assert_joint_rate(x, z, 0, 0.2);
}

TEST(erased_qubits_have_four_equal_paulis) {
    QS_SCRATCH(arena);
    qs_noise noise = {QS_NOISE_XZ, 0, 0.4, .seed = qs_random_word((qs_random[]){test_random()})};
    uint8_t *erased = qs_rows_new(&arena, 1, QUBITS).data;
    const uint8_t *x = draw(&arena, noise, QS_X_ERRORS, erased);
    const uint8_t *z = draw(&arena, noise, QS_Z_ERRORS, NULL);
    assert_joint_rate(erased, erased, 0, 0.4);
    assert_joint_rate(x, x, 0, 0.2);
    assert_joint_rate(z, erased, 0, 0.2);
    assert_joint_rate(x, z, 0, 0.1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sampled_syndromes_are_those_of_the_flat_matrix),
        cmocka_unit_test(flips_are_independent_and_have_their_rate),
        cmocka_unit_test(depolarizing_noise_has_three_equal_paulis),
        cmocka_unit_test(erased_qubits_have_four_equal_paulis)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
