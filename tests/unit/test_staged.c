/* The staged decoder from syndrome to correction. */
#include "tests/support/harness.h"

static const char *const scaffolds[] = {"toric:2", "toric:3", "surface:3",
                                        "steane",  "shor",    "gross"};

TEST(corrections_reproduce_their_syndromes) {
    qs_random random = test_random();
    const double rates[] = {0.002, 0.03, 0.1, 0.5};
    for (size_t i = 0; i < QS_COUNT(scaffolds); i++) {
        for (int64_t L = 1; L <= 19; L += L < 7 ? 2 : 12) {
            QS_SCRATCH(arena);
            qs_code *code = code_from_spec(&arena, scaffolds[i], L);
            for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
                harness *h = harness_new(&arena, code, pauli, qs_staged_defaults());
                for (unsigned shot = 0; shot < 12; shot++) {
                    random_bits(&random, rates[shot % 4], h->error, code->qubits);
                    harness_corrects(h);
                    assert_int_equal(h->batch.outcomes[0], QS_SOLVED);
                }
            }
        }
    }
}

TEST(rows_longer_than_a_word_are_corrected) {
    QS_SCRATCH(arena);
    qs_random random = test_random();
    for (int64_t L = 127; L <= 131; L += 2) {
        qs_code *code = code_from_spec(&arena, "toric:2", L);
        for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
            harness *h = harness_new(&arena, code, pauli, qs_staged_defaults());
            random_bits(&random, 0.04, h->error, code->qubits);
            assert_true(harness_corrects(h));
        }
    }
}

TEST(every_single_error_is_corrected) {
    for (int64_t L = 1; L <= 5; L += 2) {
        QS_SCRATCH(arena);
        qs_code *code = code_from_spec(&arena, "surface:3", L);
        for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
            harness *h = harness_new(&arena, code, pauli, qs_staged_defaults());
            for (qs_index qubit = 0; qubit < code->qubits; qubit++) {
                qs_bit_flip(h->error, qubit);
                assert_true(harness_corrects(h));
                qs_bit_flip(h->error, qubit);
            }
        }
    }
}

/* Without corrections the decoder skips pairs and inner pieces. */
TEST(predictions_alone_equal_those_of_the_correction_on_every_instruction_set) {
    QS_SCRATCH(arena);
    qs_random random = test_random();
    qs_code *code = code_from_spec(&arena, "gross", 11);
    harness *h = harness_new(&arena, code, QS_X_ERRORS, qs_staged_defaults());
    for (qs_isa isa = QS_ISA_PORTABLE; isa <= qs_isa_widest(); isa++) {
        qs_staged_options options = qs_staged_defaults();
        options.isa = isa;
        qs_staged_decoder lean;
        assert_ok(qs_staged_init(&arena, &h->subdomain, &options, &lean, &test_error));
        qs_batch batch = h->batch;
        batch.corrections = (qs_rows){0};
        batch.predictions = qs_rows_new(&arena, 1, code->scaffold.lz.rows);
        for (unsigned shot = 0; shot < 20; shot++) {
            random_bits(&random, 0.005 * (shot + 1), h->error, code->qubits);
            harness_corrects(h);
            assert_ok(qs_staged_decode(&lean, &batch, &test_error));
            assert_memory_equal(batch.predictions.data, h->batch.predictions.data,
                                batch.predictions.stride);
        }
    }
}

TEST(a_lone_lit_check_on_a_torus_is_impossible) {
    QS_SCRATCH(arena);
    harness *h = harness_new(&arena, code_from_spec(&arena, "toric:3", 5), QS_X_ERRORS,
                             qs_staged_defaults());
    for (qs_index check = 0; check < h->sector.checks; check++) {
        qs_bit_flip(h->batch.syndromes.data, check);
        assert_ok(qs_staged_decode(&h->decoder, &h->batch, &test_error));
        assert_int_equal(h->batch.outcomes[0], QS_IMPOSSIBLE);
        qs_bit_flip(h->batch.syndromes.data, check);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(corrections_reproduce_their_syndromes),
        cmocka_unit_test(rows_longer_than_a_word_are_corrected),
        cmocka_unit_test(every_single_error_is_corrected),
        cmocka_unit_test(predictions_alone_equal_those_of_the_correction_on_every_instruction_set),
        cmocka_unit_test(a_lone_lit_check_on_a_torus_is_impossible),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
