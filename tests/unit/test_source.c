#include "tests/support/files.h"
#include "tests/support/testing.h"

#include "formats/matrix/matrix.h"
#include "formats/source.h"

/* The [[4,2,2]] code's one check, listed both ways. */
#define ROWS_FIRST "1 4\n4 1\n4\n1 1 1 1\n1 2 3 4\n1\n1\n1\n1\n"
#define COLUMNS_FIRST "4 1\n1 4\n1 1 1 1\n4\n1\n1\n1\n1\n1 2 3 4\n"

typedef struct texts {
    const char *hx, *hz, *lx, *lz, *alist;
} texts;

static const char *file_or_none(qs_arena *arena, const char *text) {
    return text ? file_holding(arena, text) : NULL;
}

static qseam_status load(qs_arena *arena, texts given, qs_scaffold *scaffold) {
    qseam_source source = QSEAM_SOURCE_DEFAULTS;
    source.hx = file_holding(arena, given.hx ? given.hx : "1111");
    source.hz = file_holding(arena, given.hz ? given.hz : "1111");
    source.lx = file_or_none(arena, given.lx);
    source.lz = file_or_none(arena, given.lz);
    source.alist = given.alist;
    QS_TRY(qs_scaffold_from_source(arena, &source, scaffold, &test_error));
    assert_ok(qs_scaffold_validate(scaffold, &test_error));
    return QSEAM_OK;
}

static void assert_rows(const qs_sparse *matrix, const char *rows) {
    QS_SCRATCH(arena);
    qs_sparse expected = matrix_from_text(&arena, rows);
    assert_true(qs_sparse_equal(matrix, &expected));
}

TEST(alist_orientation_follows_from_commutation) {
    const char *const ways[] = {ROWS_FIRST, COLUMNS_FIRST, "1111"};
    for (unsigned i = 0; i < 9; i++) {
        QS_SCRATCH(arena);
        qs_scaffold scaffold;
        assert_ok(load(&arena, (texts){.hx = ways[i % 3], .hz = ways[i / 3]}, &scaffold));
        assert_rows(&scaffold.hx, "1111");
        assert_rows(&scaffold.hz, "1111");
    }
}

TEST(an_ambiguous_alist_is_asked_about) {
    QS_SCRATCH(arena);
    qs_scaffold scaffold;
    const char *ones = "2 4\n4 2\n4 4\n2 2 2 2\n1 2 3 4\n1 2 3 4\n1 2\n1 2\n1 2\n1 2\n";
    assert_refused(load(&arena, (texts){.hx = ones, .hz = ones}, &scaffold), "--alist rows");
    assert_ok(load(&arena, (texts){.hx = ones, .hz = ones, .alist = "rows"}, &scaffold));
    assert_rows(&scaffold.hx, "1111 1111");
    assert_ok(load(&arena, (texts){.hx = ones, .hz = ones, .alist = "columns"}, &scaffold));
    assert_rows(&scaffold.hx, "11 11 11 11");
}

TEST(a_classical_alist_has_more_bits_than_checks) {
    QS_SCRATCH(arena);
    qs_sparse matrix;
    assert_ok(qs_read_matrix(&arena, file_holding(&arena, ROWS_FIRST), &matrix, &test_error));
    assert_rows(&matrix, "1111");
    assert_ok(qs_read_matrix(&arena, file_holding(&arena, COLUMNS_FIRST), &matrix, &test_error));
    assert_rows(&matrix, "1111");
}

TEST(checks_that_clash_are_named) {
    QS_SCRATCH(arena);
    qs_scaffold scaffold;
    assert_refused(load(&arena, (texts){.hx = COLUMNS_FIRST, .hz = "1100\n1110"}, &scaffold),
                   "X check 0 and Z check 1 do not commute");
    assert_refused(load(&arena, (texts){.hz = "11"}, &scaffold), "act on 4 qubits");
}

TEST(given_logicals_are_kept_and_missing_partners_found) {
    const texts cases[] = {
        {.lx = "0101\n0110", .lz = "0110\n1010"}, {.lx = "0101\n0110"}, {.lz = "0110\n1010"}};
    for (size_t i = 0; i < QS_COUNT(cases); i++) {
        QS_SCRATCH(arena);
        qs_scaffold scaffold;
        assert_ok(load(&arena, cases[i], &scaffold));
        if (cases[i].lx)
            assert_rows(&scaffold.lx, "0101 0110");
        if (cases[i].lz)
            assert_rows(&scaffold.lz, "0110 1010");
    }
}

TEST(a_lone_logical_may_be_a_column) {
    QS_SCRATCH(arena);
    qs_scaffold scaffold;
    assert_ok(load(&arena, (texts){.hz = "1100\n0011", .lz = "0\n1\n1\n0\n"}, &scaffold));
    assert_rows(&scaffold.lz, "0110");
}

TEST(logicals_that_are_no_basis_are_refused) {
    QS_SCRATCH(arena);
    qs_scaffold scaffold;
    assert_refused(load(&arena, (texts){.lz = "1100"}, &scaffold),
                   "found 1 Z logicals; expected 2");
    assert_refused(load(&arena, (texts){.lx = "1100", .lz = "1010"}, &scaffold), "expected 2");
    assert_refused(load(&arena, (texts){.lz = "1100\n0011"}, &scaffold),
                   "Z logical 1 is a product");
    assert_refused(load(&arena, (texts){.lx = "1100\n0010"}, &scaffold),
                   "Z check 0 and X logical 1 do not commute");
    assert_refused(load(&arena, (texts){.lx = "1100\n1010", .lz = "1100\n1010"}, &scaffold),
                   "give only --lz");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(alist_orientation_follows_from_commutation),
        cmocka_unit_test(an_ambiguous_alist_is_asked_about),
        cmocka_unit_test(a_classical_alist_has_more_bits_than_checks),
        cmocka_unit_test(checks_that_clash_are_named),
        cmocka_unit_test(given_logicals_are_kept_and_missing_partners_found),
        cmocka_unit_test(a_lone_logical_may_be_a_column),
        cmocka_unit_test(logicals_that_are_no_basis_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
