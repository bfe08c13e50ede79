/* The paper's main theorem: if the outer decoder corrects r errors, then the staged decoder
 * corrects (L - 1) r / 4. docs/outer.md says where that holds. */
#include "tests/support/search.h"

enum { MAX_WEIGHT = 16 };

/* Three paths between two Z checks, of 5, 5 and 4 qubits. The X check is the first two, so its
 * patch is a ring of ten squares, with a short cut through the middle. */
static qs_code *ring_code(qs_arena *arena, int64_t L) {
    return code_from_checks(
        arena, matrix_from_text(arena, "11111111110000"),
        matrix_from_text(arena, "10000100001000 00001000010001 11000000000000 01100000000000 "
                                "00110000000000 00011000000000 00000110000000 00000011000000 "
                                "00000001100000 00000000110000 00000000001100 00000000000110 "
                                "00000000000011"),
        L);
}

static harness *staged(qs_arena *arena, const char *spec, int64_t L, qs_pauli pauli) {
    qs_code *code =
        strcmp(spec, "ring") == 0 ? ring_code(arena, L) : code_from_spec(arena, spec, L);
    return harness_new(arena, code, pauli, qs_staged_defaults());
}

static bool corrects(harness *h, const uint32_t *qubits, uint32_t weight) {
    memset(h->error, 0, qs_bytes_for(h->code->qubits));
    for (uint32_t i = 0; i < weight; i++)
        qs_bit_set(h->error, qubits[i]);
    return harness_corrects(h);
}

static bool corrects_all(harness *h, uint32_t weight) {
    uint32_t qubits[MAX_WEIGHT + 1];
    for (uint32_t i = 0; i < weight; i++)
        qubits[i] = i;
    qubits[weight] = (uint32_t)h->code->qubits;
    while (corrects(h, qubits, weight)) {
        uint32_t i = 0;
        for (; i < weight && qubits[i] + 1 == qubits[i + 1]; i++)
            qubits[i] = i;
        if (i == weight)
            return true;
        qubits[i]++;
    }
    return false;
}

/* By exhaustion on the scaffold alone. */
static uint32_t outer_radius(const char *spec, qs_pauli pauli) {
    QS_SCRATCH(arena);
    harness *h = staged(&arena, spec, 1, pauli);
    uint32_t r = 0;
    while (corrects_all(h, r + 1))
        r++;
    return r;
}

/* Starts beside a corner, a seam or an arm three times in four. */
static uint32_t choose_start(const harness *h, qs_random *random) {
    const qs_sector *sector = &h->sector;
    const qs_index ends[] = {sector->regions, sector->first_square_qubit,
                             sector->first_square_qubit, h->code->qubits};
    return qs_random_below(random, (uint32_t)ends[qs_random_below(random, QS_COUNT(ends))]);
}

/* Tries errors scattered on a string of up to three times their weight. */
static bool search_finds_failure(harness *h, uint32_t weight, unsigned trials, qs_random *random) {
    QS_SCRATCH(arena);
    walker w = walker_new(&arena, &h->sector, NULL, 0);
    for (unsigned trial = 0; trial < trials; trial++) {
        uint32_t path[3 * MAX_WEIGHT], wanted = weight + qs_random_below(random, 2 * weight + 1);
        uint32_t length = walk(&w, random, choose_start(h, random), wanted, path);
        qs_random_shuffle(random, path, length);
        if (!corrects(h, path, (uint32_t)qs_min(weight, length)))
            return true;
    }
    return false;
}

typedef struct instance {
    const char *spec;
    uint32_t r, L;
} instance;

static uint32_t paper_bound(instance c, qs_pauli pauli) {
    assert_int_equal(outer_radius(c.spec, pauli), c.r);
    return (c.L - 1) * c.r / 4;
}

TEST(every_error_within_the_bound_is_corrected) {
    const instance cases[] = {
        {"toric:3", 1, 5}, {"toric:3", 1, 7}, {"toric:5", 2, 3}, {"bb:72", 2, 3}, {"steane", 1, 9}};
    for (size_t i = 0; i < 2 * QS_COUNT(cases); i++) {
        QS_SCRATCH(arena);
        harness *h = staged(&arena, cases[i / 2].spec, cases[i / 2].L, i % 2);
        for (uint32_t weight = paper_bound(cases[i / 2], i % 2); weight; weight--)
            assert_true(corrects_all(h, weight));
    }
}

TEST(clustered_errors_within_the_bound_are_corrected) {
    const instance cases[] = {{"toric:3", 1, 9},  {"toric:3", 1, 17},   {"toric:5", 2, 5},
                              {"toric:5", 2, 11}, {"surface:3", 1, 13}, {"surface:5", 2, 9},
                              {"steane", 1, 17},  {"bb:72", 2, 7}};
    qs_random random = test_random();
    for (size_t i = 0; i < 2 * QS_COUNT(cases); i++) {
        QS_SCRATCH(arena);
        harness *h = staged(&arena, cases[i / 2].spec, cases[i / 2].L, i % 2);
        assert_false(search_finds_failure(h, paper_bound(cases[i / 2], i % 2), 2000, &random));
    }
}

/* The Shor code's X checks fall into two parts. Three seam qubits beside the check cut one part
 * off, so at any L they are a logical operator. */
TEST(a_torn_patch_breaks_the_bound) {
    QS_SCRATCH(arena);
    harness *h = staged(&arena, "shor", 21, QS_X_ERRORS);
    uint32_t first = (uint32_t)h->sector.first_seam_qubit, m = h->sector.m;
    assert_int_equal(paper_bound((instance){"shor", 1, 21}, QS_X_ERRORS), 5);
    assert_false(corrects(h, (uint32_t[]){first, first + m, first + 2 * m}, 3));
}

/* The proof counts a crossed patch as one error on the scaffold. This string comes in from the
 * boundary and passes half of the seams beside the centre, which makes five. */
TEST(a_ring_of_squares_breaks_the_bound_but_not_the_weaker_one) {
    QS_SCRATCH(arena);
    qs_random random = test_random();
    const instance ring = {"ring", 4, 17};
    harness *h = staged(&arena, ring.spec, ring.L, QS_X_ERRORS);
    uint32_t string[MAX_WEIGHT], weight = 0, m = h->sector.m;
    for (uint32_t step = 0; step < m; step++)
        string[weight++] = (uint32_t)h->sector.first_square_qubit + step;
    for (uint32_t seam = 0; seam < 5; seam++)
        string[weight++] = (uint32_t)h->sector.first_seam_qubit + seam * m;
    assert_true(weight < paper_bound(ring, QS_X_ERRORS));
    assert_false(corrects(h, string, weight));
    assert_false(search_finds_failure(h, (ring.L - 1) * ring.r / 10, 4000, &random));
}

/* A search that could find nothing would prove nothing. */
TEST(the_search_finds_failures_beyond_the_bound) {
    QS_SCRATCH(arena);
    qs_random random = test_random();
    assert_true(
        search_finds_failure(staged(&arena, "toric:3", 5, QS_X_ERRORS), 6, 100000, &random));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_error_within_the_bound_is_corrected),
        cmocka_unit_test(clustered_errors_within_the_bound_are_corrected),
        cmocka_unit_test(a_torn_patch_breaks_the_bound),
        cmocka_unit_test(a_ring_of_squares_breaks_the_bound_but_not_the_weaker_one),
        cmocka_unit_test(the_search_finds_failures_beyond_the_bound),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
