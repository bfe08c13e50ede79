/* The families of scaffolds, from their SPECs. */
#include "tests/support/testing.h"

#include "code/biregular.h"
#include "code/spec/spec.h"
#include "code/tanner/tanner.h"
#include "formats/matrix/matrix.h"

static qseam_status try_spec(const char *spec) {
    QS_SCRATCH(arena);
    qs_scaffold scaffold;
    return qs_scaffold_from_spec(&arena, spec, qs_read_matrix, &scaffold, &test_error);
}

static bool same_code(const char *first, const char *second) {
    QS_SCRATCH(arena);
    return strcmp(code_from_spec(&arena, first, 1)->id, code_from_spec(&arena, second, 1)->id) == 0;
}

TEST(families_have_their_known_sizes) {
    const struct {
        const char *spec;
        uint32_t n, k;
    } known[] = {
        {"toric:4", 32, 2},
        {"surface:4", 25, 1},
        {"gross", 144, 12},
        {"bb:72", 72, 12},
        {"bb:90", 90, 8},
        {"bb:108", 108, 8},
        {"bb:288", 288, 12},
        {"bb:30x6:x9+y+y2:y3+x25+x26", 360, 12},
        {"bb:63:1+x+x14+x16+x22:1+x3+x13+x20+x42", 126, 28},
        {"lp:7:0_0_0_0/0_1_2_5/0_6_3_1", 175, 19},
        {"lp:16:0_0_0_0_0/0_2_4_7_11/0_3_10_14_15", 544, 80},
        {"expander:16:3:4", 400, 16},
        {"tanner:cyclic13:rep2:left=0_1:right=0_5", 52, 2}, /* a twisted torus */
        {"tanner:cyclic1:hamming7", 49, 49 - 2 * 4 * 3},    /* two tensor codes */
    };
    for (size_t i = 0; i < QS_COUNT(known); i++) {
        QS_SCRATCH(arena);
        const qs_scaffold *scaffold = &code_from_spec(&arena, known[i].spec, 1)->scaffold;
        assert_ok(qs_scaffold_validate(scaffold, &test_error));
        assert_int_equal(scaffold->hx.columns, known[i].n);
        assert_int_equal(scaffold->lx.rows, known[i].k);
    }
}

TEST(spellings_of_one_code_agree) {
    assert_true(same_code("gross", "bb:12x6:x^3+y+y^2:y^3+x+x^14"));
    assert_true(same_code("bb:4x3:1+x*y2:x+y", "bb:4x3:x0+xy^2:x+y+y2+y2"));
    assert_true(same_code("lp:7:0_0+1/3_-", "lp:7:1_1+x/x3_0:1_1+x/x3_0"));
    assert_true(same_code("surface:3", "lp:1:0_0_-/-_0_0"));
    assert_true(same_code("tanner:cyclic5:rep3", "tanner:cyclic5:dual-110/101/011:dual-rep3"));
    assert_true(same_code("expander:16:3:4", "expander:seed=0:16:3:4"));
    assert_false(same_code("expander:16:3:4", "expander:16:3:4:seed=1"));
    assert_false(same_code("tanner:psl3:rep3", "tanner:psl3:rep3:seed=1"));
}

/* Saved shots name their code by its id, so a SPEC must keep giving the same one. */
TEST(random_families_never_change) {
    const char *const pinned[][2] = {
        {"expander:16:3:4", "ad527a44be17112f34e74fbd33e9dace"},
        {"tanner:dihedral6:rep3", "dc6cf410d680b4743724d75d52a01c24"},
        {"tanner:psl4:random5x2:seed=3", "fd93f57dad16b43d9a37131716318048"},
    };
    for (size_t i = 0; i < QS_COUNT(pinned); i++) {
        QS_SCRATCH(arena);
        assert_string_equal(code_from_spec(&arena, pinned[i][0], 1)->id, pinned[i][1]);
    }
}

static void assert_regular_without_4_cycles(const qs_sparse *matrix, uint32_t weight) {
    for (uint32_t row = 0; row < matrix->rows; row++) {
        assert_int_equal(qs_sparse_weight(matrix, row), weight);
        for (uint32_t other = 0; other < row; other++) {
            uint32_t shared = 0;
            QS_EACH_IN_ROW (entry, matrix, row)
                shared += qs_sparse_find(matrix, other, matrix->column[entry]) != QS_NONE;
            assert_in_range(shared, 0, 1);
        }
    }
}

TEST(random_graphs_are_biregular_without_4_cycles) {
    QS_SCRATCH(arena);
    qs_random random = test_random();
    const uint32_t shapes[][3] = {{16, 3, 4}, {120, 3, 4}, {60, 5, 6}, {40, 3, 6}, {9, 2, 2}};
    for (size_t i = 0; i < QS_COUNT(shapes); i++) {
        qs_sparse matrix, transpose;
        assert_ok(qs_random_biregular(&arena, shapes[i][0], shapes[i][1], shapes[i][2], &random,
                                      &matrix, &test_error));
        assert_ok(qs_sparse_transpose(&arena, &matrix, &transpose, &test_error));
        assert_regular_without_4_cycles(&matrix, shapes[i][2]);
        assert_regular_without_4_cycles(&transpose, shapes[i][1]);
    }
}

TEST(groups_have_their_orders_and_associate) {
    const uint32_t cases[][3] = {{QS_CYCLIC, 9, 9}, {QS_DIHEDRAL, 5, 10}, {QS_PSL2, 2, 6},
                                 {QS_PSL2, 4, 60},  {QS_PSL2, 7, 168},    {QS_PSL2, 8, 504},
                                 {QS_PSL2, 9, 360}, {QS_PSL2, 25, 7800},  {QS_PSL2, 27, 9828}};
    qs_random random = test_random();
    for (size_t i = 0; i < QS_COUNT(cases); i++) {
        QS_SCRATCH(arena);
        qs_finite_group g;
        assert_ok(qs_finite_group_init(&arena, cases[i][0], cases[i][1], &g, &test_error));
        assert_int_equal(g.order, cases[i][2]);
        bool abelian = true;
        for (unsigned trial = 0; trial < 200; trial++) {
            uint32_t a = qs_random_below(&random, g.order), b = qs_random_below(&random, g.order);
            uint32_t c = qs_random_below(&random, g.order);
            uint32_t ab = qs_finite_group_multiply(&g, a, b);
            uint32_t bc = qs_finite_group_multiply(&g, b, c);
            assert_int_equal(qs_finite_group_multiply(&g, ab, c),
                             qs_finite_group_multiply(&g, a, bc));
            abelian &= ab == qs_finite_group_multiply(&g, b, a);
        }
        assert_int_equal(abelian, g.kind == QS_CYCLIC);
    }
}

TEST(named_local_codes_have_their_distances_and_lightest_bases) {
    const struct {
        const char *spec;
        uint32_t weights[QS_HANDS];
    } cases[] = {{"tanner:cyclic2:hamming6", {3, 3}},
                 {"tanner:cyclic2:hamming7", {3, 4}},
                 {"tanner:cyclic2:hamming8", {4, 4}},
                 {"tanner:cyclic2:rep5", {5, 2}}};
    for (size_t i = 0; i < QS_COUNT(cases); i++) {
        QS_SCRATCH(arena);
        const qs_local_code *codes =
            code_from_spec(&arena, cases[i].spec, 1)->scaffold.tanner->codes;
        assert_int_equal(codes[QS_LEFT].dimension + codes[QS_RIGHT].dimension, codes->length);
        for (unsigned hand = 0; hand < QS_HANDS; hand++)
            for (uint32_t word = 0; word < codes[hand].dimension; word++)
                assert_int_equal(qs_popcount(codes[hand].basis[word]), cases[i].weights[hand]);
    }
}

TEST(bad_specs_are_refused_with_their_cause) {
    const char *const cases[][2] = {
        {"gross:2", "expected gross"},
        {"toric", "expected toric:D"},
        {"toric:1", "a distance from 2"},
        {"toric:99999999999999999999999", "a distance from 2"},
        {"surface:900", "the limits are"},
        {"bb:73", "the named codes"},
        {"bb:6x6:x", "two polynomials"},
        {"bb:6x6:x_y:x", "two polynomials"},
        {"bb:6x6x6:x:y", "a group such as"},
        {"bb:0x6:x:y", "order from 1"},
        {"bb:6x6:x+:y", "a term such as"},
        {"bb:6x6:x^:y", "\"x^\""},
        {"bb:6:x:y", "has y"},
        {"bb:250000x250000:x:y", "the limits are"},
        {"lp:7:0_1/2", "rows of 2 and of 1"},
        {"lp:7:0_z", "a shift such as"},
        {"expander:15:3:4", "do not fill"},
        {"expander:8:3:4", "has a 4-cycle"},
        {"expander:36:5:6", "found no such graph"},
        {"expander:16:3:4:seed=-1", "a seed"},
        {"expander:16:3:4:seed=1:seed=2", "unknown or repeated"},
        {"expander:16:3:4:left=1", "unknown or repeated"},
        {"tanner:klein:rep3", "a group such as"},
        {"tanner:psl1:rep3", "prime power"},
        {"tanner:psl6:rep3", "prime power"},
        {"tanner:cyclic9999:hamming8", "the limit is"},
        {"tanner:cyclic5:golay", "a local code such as"},
        {"tanner:cyclic5:110/01", "one length"},
        {"tanner:cyclic5:10/01", "no checks"},
        {"tanner:cyclic5:random6x6", "a dimension from 1 to 5"},
        {"tanner:cyclic5:rep3:left=0_1", "lists 2 generators"},
        {"tanner:cyclic5:rep2:right=0_5", "\"5\" is not an element"},
        {"tanner:dihedral5:rep2:left=0.0_1", "I.F"},
        {"tanner:psl5:rep2:left=1.0.0.1_1.1.1.1", "determinant 1"},
        {"tanner:psl5:rep2", "connect the complex"},
    };
    for (size_t i = 0; i < QS_COUNT(cases); i++)
        assert_refused(try_spec(cases[i][0]), cases[i][1]);
}

TEST(mangled_specs_give_valid_checks_or_a_refusal) {
    const char *const sound[] = {"bb:3x2:x2+y:1+xy", "lp:3:0_1+2/-_1:0_2", "expander:6:2:2:seed=1",
                                 "tanner:dihedral3:110/011:rep2:right=0.1_2.0"};
    const char letters[] = ":_/+-.=^*xy012";
    qs_random random = test_random();
    for (unsigned trial = 0; trial < 2000; trial++) {
        QS_SCRATCH(arena);
        char *spec = qs_arena_format(&arena, "%s", sound[trial % QS_COUNT(sound)]);
        spec[qs_random_below(&random, (uint32_t)strlen(spec))] =
            letters[qs_random_below(&random, sizeof letters)];
        qs_scaffold scaffold;
        qseam_status status =
            qs_scaffold_from_spec(&arena, spec, qs_read_matrix, &scaffold, &test_error);
        if (status == QSEAM_OK)
            assert_ok(qs_checks_validate(&scaffold.hx, &scaffold.hz, &test_error));
        else
            assert_refused(status, spec);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(families_have_their_known_sizes),
        cmocka_unit_test(spellings_of_one_code_agree),
        cmocka_unit_test(random_families_never_change),
        cmocka_unit_test(random_graphs_are_biregular_without_4_cycles),
        cmocka_unit_test(groups_have_their_orders_and_associate),
        cmocka_unit_test(named_local_codes_have_their_distances_and_lightest_bases),
        cmocka_unit_test(bad_specs_are_refused_with_their_cause),
        cmocka_unit_test(mangled_specs_give_valid_checks_or_a_refusal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
