/* The outer decoders on one rank. tests/cli/test_outer.py runs them on several. */
#include "tests/support/harness.h"

#include "base/dense.h"
#include "staged/outer/metachecks.h"

static harness *with_outer(qs_arena *arena, const qs_code *code, qs_pauli pauli,
                           qs_outer_kind outer) {
    qs_staged_options options = qs_staged_defaults();
    options.outer = outer;
    return harness_new(arena, code, pauli, options);
}

static qseam_status try_outer(const char *spec, qs_pauli pauli, qs_outer_kind kind) {
    QS_SCRATCH(arena);
    harness *h = with_outer(&arena, code_from_spec(&arena, spec, 1), pauli, QS_OUTER_BPOSD);
    qs_outer_setup setup = {&h->sector, &h->owners, &h->team, .max_shots = 1};
    qs_outer outer;
    return qs_outer_init(&arena, kind, &setup, &outer, &test_error);
}

static const struct {
    const char *spec;
    qs_outer_kind outer;
} pairings[] = {{"gross", QS_OUTER_FLIP},
                {"expander:16:3:4", QS_OUTER_FLIP},
                {"tanner:psl3:hamming6", QS_OUTER_FLIP},
                {"tanner:psl3:hamming6", QS_OUTER_TANNER},
                {"tanner:dihedral5:hamming7:hamming6", QS_OUTER_TANNER},
                {"tanner:cyclic11:hamming8", QS_OUTER_TANNER}};

/* The harness also checks that every solved shot has its syndrome, and that none is impossible. */
TEST(single_errors_are_corrected_even_after_giving_up) {
    qs_random random = test_random();
    for (size_t i = 0; i < 2 * QS_COUNT(pairings); i++) {
        QS_SCRATCH(arena);
        qs_code *code = code_from_spec(&arena, pairings[i / 2].spec, 1);
        harness *h = with_outer(&arena, code, i % 2, pairings[i / 2].outer);
        unsigned given_up = 0, solved = 0;
        for (unsigned shot = 1; shot <= 40; shot++) {
            random_bits(&random, 0.003 * shot, h->error, code->qubits);
            solved += harness_corrects(h);
            given_up += h->batch.outcomes[0] == QS_GAVE_UP;
        }
        assert_true(given_up > 0 && solved > 0);
        random_bits(&random, 0, h->error, code->qubits);
        for (qs_index qubit = 0; qubit < code->qubits; qubit++) {
            qs_bit_flip(h->error, qubit);
            assert_true(harness_corrects(h));
            qs_bit_flip(h->error, qubit);
        }
    }
}

/* A line of a view defeats the guess at its vertex, so the decomposition has to mend that. */
TEST(tanner_corrects_errors_that_crowd_one_view) {
    QS_SCRATCH(arena);
    qs_code *code = code_from_spec(&arena, "tanner:dihedral8:hamming8", 1);
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        harness *h = with_outer(&arena, code, pauli, QS_OUTER_TANNER);
        for (unsigned pattern = 0; pattern < 2 * 256; pattern++) {
            unsigned step = pattern < 256 ? 1 : 8;
            memset(h->error, 0, qs_bytes_for(code->qubits));
            for (unsigned at = 0; at < 8; at++)
                qs_bit_xor(h->error, at * step, pattern >> at & 1);
            assert_true(harness_corrects(h));
        }
    }
}

TEST(flip_and_global_follow_the_confidences) {
    const qs_outer_kind kinds[] = {QS_OUTER_FLIP, QS_OUTER_GLOBAL};
    for (size_t i = 0; i < QS_COUNT(kinds); i++) {
        QS_SCRATCH(arena);
        qs_staged_options options = qs_staged_defaults();
        options.outer = kinds[i];
        options.erasures = true;
        qs_code *code = code_from_spec(&arena, "toric:2", 1);
        harness *h = harness_new(&arena, code, QS_X_ERRORS, options);
        /* Another qubit has the same syndrome, so only the erasure tells them apart. */
        for (qs_index qubit = 0; qubit < code->qubits; qubit++) {
            h->error[0] = h->batch.erasures.data[0] = (uint8_t)(1U << qubit);
            assert_true(harness_corrects(h));
        }
    }
}

TEST(global_corrects_what_flip_gives_up_on) {
    qs_random random = test_random();
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        QS_SCRATCH(arena);
        qs_code *code = code_from_spec(&arena, "expander:24:3:4", 3);
        harness *global = with_outer(&arena, code, pauli, QS_OUTER_GLOBAL);
        harness *flip = with_outer(&arena, code, pauli, QS_OUTER_FLIP);
        flip->error = global->error;
        unsigned global_failures = 0, flip_failures = 0;
        for (unsigned shot = 0; shot < 240; shot++) {
            random_bits(&random, 0.018, global->error, code->qubits);
            global_failures += !harness_corrects(global);
            flip_failures += !harness_corrects(flip);
            assert_int_equal(global->batch.outcomes[0], QS_SOLVED);
        }
        assert_in_range(global_failures, 0, 6);
        assert_in_range(flip_failures, 20, 240);
    }
}

TEST(impossible_syndromes_are_told_from_hard_ones) {
    qs_random random = test_random();
    for (size_t i = 0; i < QS_COUNT(pairings); i++) {
        QS_SCRATCH(arena);
        qs_code *code = code_from_spec(&arena, pairings[i].spec, 1);
        harness *h = with_outer(&arena, code, QS_X_ERRORS, pairings[i].outer);
        harness *exact = with_outer(&arena, code, QS_X_ERRORS, QS_OUTER_BPOSD);
        for (unsigned shot = 0; shot < 8; shot++) {
            random_bits(&random, 0.02, h->batch.syndromes.data, h->sector.checks);
            exact->batch.syndromes = h->batch.syndromes;
            assert_ok(qs_staged_decode(&h->decoder, &h->batch, &test_error));
            assert_ok(qs_staged_decode(&exact->decoder, &exact->batch, &test_error));
            assert_int_equal(h->batch.outcomes[0] == QS_IMPOSSIBLE,
                             exact->batch.outcomes[0] == QS_IMPOSSIBLE);
        }
    }
}

TEST(metachecks_span_the_redundancy_up_to_a_word) {
    const char *const specs[] = {
        "toric:5",          "surface:4",         "gross", "tanner:psl3:hamming6",
        "lp:100:0+50:0+50", "lp:200:0+100:0+100"};
    for (size_t i = 0; i < QS_COUNT(specs); i++) {
        QS_SCRATCH(arena);
        const qs_sparse *checks = &code_from_spec(&arena, specs[i], 1)->scaffold.hz;
        qs_metachecks found;
        assert_ok(qs_metachecks_find(&arena, checks, &found, &test_error));
        uint64_t *sums = QS_NEW(&arena, uint64_t, checks->columns);
        for (uint32_t check = 0; check < checks->rows; check++)
            QS_EACH_IN_ROW (entry, checks, check)
                sums[checks->column[entry]] ^= found.words[check];
        for (uint32_t qubit = 0; qubit < checks->columns; qubit++)
            assert_int_equal(sums[qubit], 0);
        qs_dense words = {checks->rows, 64, 1, found.words};
        assert_int_equal(qs_dense_reduce(&words, QS_NEW(&arena, uint32_t, words.rows)),
                         qs_min(checks->rows - rank_of(&arena, checks), 64));
    }
}

TEST(unsuitable_scaffolds_are_refused) {
    assert_refused(try_outer("gross", QS_X_ERRORS, QS_OUTER_TANNER), "a tanner: SPEC");
    assert_refused(try_outer("tanner:cyclic2:rep9", QS_X_ERRORS, QS_OUTER_TANNER), "81 qubits");
    assert_refused(try_outer("tanner:cyclic2:rep6:rep6", QS_X_ERRORS, QS_OUTER_TANNER),
                   "25 checks");
    assert_refused(try_outer("tanner:cyclic2:rep6:rep6", QS_X_ERRORS, QS_OUTER_FLIP),
                   "X check 0 has 36 qubits");
    assert_ok(try_outer("tanner:cyclic2:rep6:rep6", QS_Z_ERRORS, QS_OUTER_FLIP));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(single_errors_are_corrected_even_after_giving_up),
        cmocka_unit_test(tanner_corrects_errors_that_crowd_one_view),
        cmocka_unit_test(flip_and_global_follow_the_confidences),
        cmocka_unit_test(global_corrects_what_flip_gives_up_on),
        cmocka_unit_test(impossible_syndromes_are_told_from_hard_ones),
        cmocka_unit_test(metachecks_span_the_redundancy_up_to_a_word),
        cmocka_unit_test(unsuitable_scaffolds_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
