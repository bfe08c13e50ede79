/* The bound on the distance, against exact distances. */
#include "tests/support/testing.h"

#include "code/distance.h"
#include "code/stored_matrix.h"
#include "qseam/qseam.h"

#include <stdlib.h>

/* An exhaustive search of the stored matrices, which shares nothing with the bound's. */
typedef struct exact {
    qs_sparse checks, checks_of, logicals;
    bool *lit, *in_error;
} exact;

static exact exact_new(qs_arena *arena, const qs_code *code, qs_pauli pauli) {
    exact e;
    assert_ok(qs_store_rows(arena, code, pauli, false, &e.checks, &test_error));
    assert_ok(qs_store_rows(arena, code, pauli, true, &e.logicals, &test_error));
    assert_ok(qs_sparse_transpose(arena, &e.checks, &e.checks_of, &test_error));
    e.lit = QS_NEW(arena, bool, e.checks.rows);
    e.in_error = QS_NEW(arena, bool, e.checks.columns);
    return e;
}

static void toggle(exact *e, uint32_t qubit) {
    e->in_error[qubit] ^= true;
    QS_EACH_IN_ROW (entry, &e->checks_of, qubit)
        e->lit[e->checks_of.column[entry]] ^= true;
}

static bool flips_a_logical(const exact *e) {
    bool flips = false;
    for (uint32_t row = 0; row < e->logicals.rows && !flips; row++)
        QS_EACH_IN_ROW (entry, &e->logicals, row)
            flips ^= e->in_error[e->logicals.column[entry]];
    return flips;
}

/* Whether `qubit` and at most `more` others, all after `least`, complete a logical error. One of
 * them must be in the first lit check, and no part of a lightest logical is undetected. */
// NOLINTNEXTLINE(misc-no-recursion): no deeper than the distance
static bool completes(exact *e, uint32_t qubit, uint32_t least, qs_index more) {
    toggle(e, qubit);
    const bool *lit = memchr(e->lit, true, e->checks.rows);
    bool found = !lit && flips_a_logical(e);
    if (lit && more > 0) {
        QS_EACH_IN_ROW (entry, &e->checks, (uint32_t)(lit - e->lit)) {
            uint32_t next = e->checks.column[entry];
            if (!found && next > least && !e->in_error[next])
                found = completes(e, next, least, more - 1);
        }
    }
    toggle(e, qubit);
    return found;
}

static qs_index exact_distance(exact *e) {
    for (qs_index weight = 1;; weight++)
        for (uint32_t first = 0; first < e->checks.columns; first++)
            if (completes(e, first, first, weight - 1))
                return weight;
}

static qs_distance_bound bound_of(qs_arena *arena, const qs_code *code, qs_pauli pauli,
                                  uint64_t seed, uint32_t trials) {
    qs_distance_bound bound;
    assert_ok(qs_bound_distance(arena, code, pauli, seed, trials, &bound, &test_error));
    return bound;
}

TEST(the_bound_is_the_distance_of_small_codes) {
    const struct {
        const char *spec;
        int64_t L;
    } cases[] = {{"steane", 1},      {"steane", 3},    {"steane", 5},
                 {"shor", 1},        {"shor", 3},      {"shor", 5},
                 {"toric:2", 3},     {"toric:2", 5},   {"toric:3", 3},
                 {"surface:2", 3},   {"surface:2", 7}, {"surface:3", 3},
                 {"surface:3", 5},   {"bb:72", 1},     {"bb:3:1+x+x2:1+x+x2", 3},
                 {"lp:3:0_0/0_1", 3}};
    for (size_t i = 0; i < QS_COUNT(cases); i++) {
        for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
            QS_SCRATCH(arena);
            const qs_code *code = code_from_spec(&arena, cases[i].spec, cases[i].L);
            qs_distance_bound bound = bound_of(&arena, code, pauli, 0, 200);
            exact e = exact_new(&arena, code, pauli);
            qs_index distance = exact_distance(&e);
            if (bound.weight != distance)
                fail_msg("%s at L = %d, %s errors: the bound is %d and the distance %d",
                         cases[i].spec, (int)cases[i].L, qs_pauli_names[pauli], (int)bound.weight,
                         (int)distance);
            for (qs_index j = 0; j < bound.weight; j++)
                toggle(&e, (uint32_t)bound.qubits[j]);
            assert_null(memchr(e.lit, true, e.checks.rows));
            assert_true(flips_a_logical(&e));
        }
    }
}

TEST(the_bound_meets_published_distances) {
    const char *specs[] = {"bb:90", "bb:108", "gross", "bb:288", "toric:12"};
    const qs_index distances[] = {10, 10, 12, 18, 12};
    for (size_t i = 0; i < QS_COUNT(specs); i++) {
        QS_SCRATCH(arena);
        const qs_code *code = code_from_spec(&arena, specs[i], 1);
        assert_int_equal(bound_of(&arena, code, QS_X_ERRORS, 0, 200).weight, distances[i]);
    }
}

/* Subdividing a toric code gives a larger toric code. This one has over 2^32 qubits. */
TEST(a_code_too_large_to_store_is_bounded) {
    QS_SCRATCH(arena);
    const qs_code *code = code_from_spec(&arena, "toric:12", 4001);
    assert_true(code->qubits > UINT32_MAX);
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        assert_int_equal(bound_of(&arena, code, pauli, 0, 10).weight, 12 * 4001);
}

TEST(more_trials_never_do_worse) {
    QS_SCRATCH(arena);
    const qs_code *code = code_from_spec(&arena, "bb:288", 5);
    qs_random random = test_random();
    uint64_t seed = qs_random_below(&random, 1000);
    qs_index weight = UINT64_MAX;
    for (uint32_t trials = 1; trials <= 32; trials *= 2) {
        qs_index next = bound_of(&arena, code, QS_Z_ERRORS, seed, trials).weight;
        assert_in_range(next, 18, weight);
        weight = next;
    }
}

TEST(the_public_function_hands_over_the_error) {
    qseam_source source = QSEAM_SOURCE_DEFAULTS;
    source.scaffold = "toric:3";
    qseam_code *code = NULL;
    uint64_t weight = 0, *qubits = NULL;
    assert_ok(qseam_code_build(&source, 5, &code, &test_error));
    assert_ok(qseam_code_distance_bound(code, QSEAM_Z_ERRORS, 0, 9, &weight, &qubits, &test_error));
    assert_int_equal(weight, 15);
    assert_in_range(qubits[14], qubits[0] + 14, qseam_code_count(code, QSEAM_QUBITS) - 1);
    free(qubits);
    assert_refused(qseam_code_distance_bound(code, 0, 0, 1ULL << 32, &weight, &qubits, &test_error),
                   "trials is 4294967296");
    assert_null(qubits);
    assert_refused(qseam_code_distance_bound(code, 0, 0, 0, NULL, NULL, &test_error), "`weight`");
    qseam_code_free(code);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_bound_is_the_distance_of_small_codes),
                                       cmocka_unit_test(the_bound_meets_published_distances),
                                       cmocka_unit_test(a_code_too_large_to_store_is_bounded),
                                       cmocka_unit_test(more_trials_never_do_worse),
                                       cmocka_unit_test(the_public_function_hands_over_the_error)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
