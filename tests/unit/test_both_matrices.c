/* Files that hold both Hx and Hz. */
#include "tests/support/files.h"
#include "tests/support/testing.h"

#include "formats/source.h"

/* Hx and Hz differ, so that swapping or stacking them shows. */
#define HX "111100 001111"
#define HZ "110000"
#define NUMPY_HX "[[1 1 1 1 0 0]\n [0 0 1 1 1 1]]\n"
#define NUMPY_HZ "[[1 1 0 0 0 0]]\n"
#define CSR_HX "{\"indptr\": [0, 4, 8], \"indices\": [0, 1, 2, 3, 5, 4, 3, 2], \"shape\": [2, 6]}"
#define WITH_HZ(hz) "{\"hx\": " CSR_HX ", \"hz\": " hz "}"

static qseam_status load(qs_arena *arena, const char *text, bool as_both_flags,
                         qs_scaffold *scaffold) {
    qseam_source source = QSEAM_SOURCE_DEFAULTS;
    if (as_both_flags)
        source.hx = source.hz = file_holding(arena, text);
    else
        source.scaffold = file_holding(arena, text);
    return qs_scaffold_from_source(arena, &source, scaffold, &test_error);
}

static bool has_rows(qs_arena *arena, const qs_sparse *matrix, const char *rows) {
    qs_sparse expected = matrix_from_text(arena, rows);
    return qs_sparse_equal(matrix, &expected);
}

static void expect(const char *text, bool as_both_flags, const char *hx, const char *hz) {
    QS_SCRATCH(arena);
    qs_scaffold scaffold;
    if (load(&arena, text, as_both_flags, &scaffold) != QSEAM_OK)
        fail_msg("%s\nwas refused: %s", text, test_error.message);
    if (!has_rows(&arena, &scaffold.hx, hx) || !has_rows(&arena, &scaffold.hz, hz))
        fail_msg("misread: %s", text);
}

static void refuse(const char *text, const char *words) {
    QS_SCRATCH(arena);
    qs_scaffold scaffold;
    assert_refused(load(&arena, text, false, &scaffold), words);
}

static const char *const unmistakable[] = {
    (NUMPY_HX NUMPY_HZ),
    (NUMPY_HX "\nand the other\n" NUMPY_HZ),
    ("Z-type checks:\n" NUMPY_HZ "X-type checks:\n" NUMPY_HX),
    ("Hz = " NUMPY_HZ NUMPY_HX),
    "[[1,1,1,1,0,0],[0,0,1,1,1,1]], [[1,1,0,0,0,0]]",
    "hz = np.array([[1,1,0,0,0,0]], dtype=int), hx = np.array([[1,1,1,1,0,0],\n[0,0,1,1,1,1]])",
    "Hx = [\n  [1,1,1,1,0,0],\n  [0,0,1,1,1,1],\n]\nHz = [\n  [1,1,0,0,0,0],\n]\n",
    "[1 1 1 1 0 0]\n[0 0 1 1 1 1]\n\n[1 1 0 0 0 0]\n\n",
    "Hx=111100\n001111\nHz=110000\n",
    "Hx: 111100\nHx: 001111\nHz: 110000\n",
    "H_Z\n1,1,0,0,0,0\nH_X\n1,1,1,1,0,0\n0,0,1,1,1,1\n",
    "# Hz\n1 1 0 0 0 0\n# Hx\n1 1 1 1 0 0\n# Hz is above\n0 0 1 1 1 1\n",
    "2 6\n111100\n001111\n1 6\n110000\n",
    "2x6\n111100\n001111\n1 x 6\n110000\n",
    ("# Z checks of my code\n" NUMPY_HZ "# X checks of my code\n" NUMPY_HX),
    ("# The Z distance is 1\n" NUMPY_HX NUMPY_HZ),
    ("hz " NUMPY_HZ "hx " NUMPY_HX),
    "[[[1,1,1,1,0,0],[0,0,1,1,1,1]],\n [[1,1,0,0,0,0]]]",
    "[array([[1,1,1,1,0,0],\n [0,0,1,1,1,1]]), array([[1,1,0,0,0,0]], dtype=uint8)]",
    "Hz = matrix(GF(2), [[1,1,0,0,0,0]])\nHx = matrix(GF(2), [[1,1,1,1,0,0], [0,0,1,1,1,1]])",
    "Hx = [1 1 1 1 0 0; 0 0 1 1 1 1];\nHz = [1 1 0 0 0 0];",
    "Hx = [1,1,1,1,0,0;\n      0,0,1,1,1,1];\nHz = [1;1;0;0;0;0];",
    "Hx = [\n1 1 1 1 0 0\n0 0 1 1 1 1\n]\nHz = [\n1 1 0 0 0 0\n]\n",
    "Hx = [1 1 1 1\n 0 0]\n[0 0 1 1\n 1 1]\nHz = [\n1,\n1,\n0,\n0,\n0,\n0\n]\n",
    "111100 000000\n000000 110000\n001111 000000\n",
    "```text\nXXXXII\nZZIIII\nIIXXXX\n```\n",
    "XXXXII ZZIIII -IIXXXX",
    "<XXXXII, ZZIIII, IIXXXX>",
    "1. XXXXII\n2. -ZZIIII\n-1 IIXXXX\n",
    "XXXXII\nZZIIII\nIIXXXX\n",
    "My code\n+XXXX__\n-__XXXX # second\n______\n+ZZ____",
    "g1 = X X X X I I\ng2 = I I X X X X\ng3 = -Z Z I I I I\n",
    "X checks\nxxx xii\niix xxx\nZ checks:\nzzi iii\n",
    "X,X,X,X,I,I\nI,I,X,X,X,X\n,,,,,\n\"Z\",\"Z\",\"I\",\"I\",\"I\",\"I\"\n",
    "['XXXXII', 'IIXXXX', 'ZZIIII']",
    ("stabilizers = [\n stim.PauliString(\"+XXXX__\"),\n stim.PauliString(\"+__XXXX\"),\n"
     " stim.PauliString(\"-ZZ____\"),\n]"),
    "111100|000000\n000000|110000\n001111|000000\n",
    "[[1 1 1 1 0 0 | 0 0 0 0 0 0]\n [0 0 1 1 1 1 | 0 0 0 0 0 0]\n [0 0 0 0 0 0 | 1 1 0 0 0 0]]",
    "# X checks\n111100|000000\n001111|000000\n# Z checks\n000000|110000\n",
    "{\"name\": \"a\", \"stabilizers\": [\"XXXXII\", \"-ZZ____\", \"IIXXXX\"]}",
    "{\"x_stabilizers\": [\"XXXXII\", \"IIXXXX\"], \"hz\": [\"110000\"]}",
    ("{\"n\": 6, \"x_stabilizer_matrix\": " CSR_HX
     ", \"z_stabilizer_matrix\": {\"indptr\": [0, 2], \"indices\": [0, 1]}}"),
    WITH_HZ("{\"format\": \"csc\", \"shape\": [1, 6], \"indptr\": [0, 1, 2, 3, 3, 3, 3],"
            " \"indices\": [0, 0, 0], \"data\": [1, true, 0]}"),
    ("```json\n" WITH_HZ("{\"shape\": [1, 6], \"row_ptr\": [0, 2], \"col_ind\": [1, 0]}") "\n```"),
    ("{\"hx\": " CSR_HX ", \"hz_indptr\": [0, 2], \"hz_indices\": [0, 1], \"hz_shape\": [1, 6]}"),
    WITH_HZ("{\"shape\": [1, 6], \"row\": [0, 0], \"col\": [1, 0]}"),
    WITH_HZ("[[1, 1, 0, 0, 0, 0]], \"a \\\" NaN\": [NaN,NaN,NaN, -Infinity], \"b\": Infinity"),
    ("{\"hx\": [[1,1,1,1,0,0], [0,0,1,1,1,1]], \"hz\": [[1,1,0,0,0,0]], \"sx\": [[2]],"
     " \"x_stabilizers\": [\"XX\"], \"stabilizers\": [[3]]}"),
};

TEST(every_form_gives_the_same_checks) {
    for (size_t i = 0; i < QS_COUNT(unmistakable); i++) {
        expect(unmistakable[i], false, HX, HZ);
        expect(unmistakable[i], true, HX, HZ);
    }
}

TEST(one_plain_matrix_is_split_only_for_the_scaffold_flag) {
    expect("111100\n001111\n\n110000\n", false, HX, HZ);
    expect("111100000000\n001111000000\n\n000000110000\n", false, HX, HZ);
    expect("111100\n001111\n-----\n110000\n", false, HX, HZ);
    expect("# Hz (1 x 6)\n110000\n\n# Hx (2 x 6)\n111100\n001111\n", false, HX, HZ);
    expect("1100\n\n0011\n", true, "1100 0011", "1100 0011");
    expect("11|11\n", true, "1111", "1111");
}

TEST(named_logicals_are_kept) {
    QS_SCRATCH(arena);
    qs_scaffold scaffold;
    assert_ok(load(&arena, "Hx=1111\nHz=1111\nLogical X:\n0101\n0011\n", false, &scaffold));
    assert_true(has_rows(&arena, &scaffold.lx, "0101 0011"));
}

TEST(a_flag_takes_the_strings_of_its_type) {
    QS_SCRATCH(arena);
    qs_scaffold scaffold;
    qseam_source source = QSEAM_SOURCE_DEFAULTS;
    source.hx = file_holding(&arena, "XXXX");
    source.hz = file_holding(&arena, "ZZZZ");
    source.lx = source.lz = file_holding(&arena, "IXIX\nIIZZ\nIIXX\nIZIZ");
    assert_ok(qs_scaffold_from_source(&arena, &source, &scaffold, &test_error));
    assert_true(has_rows(&arena, &scaffold.lz, "0011 0101"));
    source.hx = file_holding(&arena, "ZZZZ");
    assert_refused(qs_scaffold_from_source(&arena, &source, &scaffold, &test_error),
                   "found only Z strings");
    source.hx = file_holding(&arena, NUMPY_HX NUMPY_HZ);
    assert_refused(qs_scaffold_from_source(&arena, &source, &scaffold, &test_error),
                   "found two matrices");
}

TEST(a_code_that_is_not_css_is_called_so) {
    refuse("XZZXI\nIXZZX\n", "line 1: 'XZZXI' has both X and Z parts, so the code is not CSS");
    refuse("XXXX\nYYYY\n", "line 2: 'YYYY' has both");
    refuse("10010|01100\n01001|00110\n", "row 0 (counting from 0) has both X and Z parts");
    refuse("{\"generators\": [\"XZ\"]}", "not CSS");
}

TEST(slips_and_doubts_are_refused) {
    refuse("XXQX\nZZZZ\nXXXX\n", "line 1: found 'Q'");
    refuse("XXXX\nZQQQ\nZZZZ\n", "line 2: found 'Q'");
    refuse("XXXX\n+iZZZZ\n", "line 2: found 'i'");
    refuse("XXXX\nZZZ\n", "line 2: 'ZZZ' acts on 3 qubits; expected 4");
    refuse("XXXX\nZZZZ\nLx = XXII\n", "line 3: found logicals");
    refuse("XXXX\nZIII\n", "do not commute");
    refuse("Hx = [1 1 1 1\n 1 1 0 0]\nHz = [1 1 1 1\n 1 1 0 0]",
           "line 2: the brackets hold 2 lines");
    refuse("[[[1, 1]], [[1, 1]]", "expected ']'");
    refuse("4 1 1\n1111\n1111\n", "a line of just two sizes");
    refuse("X0*X1*X2*X3\nZ0*Z1*Z2*Z3\n", "a letter for each qubit");
    refuse(WITH_HZ("[[\"1\", \"1\"]]"), "hz: row 0 holds text");
    refuse("111\n", "found one matrix");
    refuse("1100\n", "one of its halves is zero");
    refuse("Hx=1100\nHz=0011\n", "write a bar");
    refuse(NUMPY_HX NUMPY_HZ NUMPY_HZ, "found 3 matrices");
    refuse("Hx=" NUMPY_HX "Hx=" NUMPY_HZ, "two matrices named Hx");
    refuse(WITH_HZ("[[1, 1, NaN, 0, 0, 0]]"), "hz: row 0, column 2");
    refuse(WITH_HZ("[\"XXIIII\"]"), "found X strings in Hz");
    refuse(WITH_HZ("{\"indptr\": [0, 1], \"indices\": [0]}"), "has no size");
    refuse(WITH_HZ("{\"indptr\": [0, 1], \"indices\": [0, 1], \"shape\": [1, 6]}"), "from 0 to 2");
    refuse(WITH_HZ("{\"indptr\": [0, 1], \"indices\": [6], \"shape\": [1, 6]}"), "outside");
    refuse(WITH_HZ("{\"indptr\": [0, 0], \"indices\": [], \"shape\": [2, 6]}"), "expected 3");
    refuse(WITH_HZ("{\"row\": [0], \"col\": [1], \"data\": [2], \"shape\": [1, 6]}"), "holds 2");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_gives_the_same_checks),
        cmocka_unit_test(one_plain_matrix_is_split_only_for_the_scaffold_flag),
        cmocka_unit_test(named_logicals_are_kept),
        cmocka_unit_test(a_flag_takes_the_strings_of_its_type),
        cmocka_unit_test(a_code_that_is_not_css_is_called_so),
        cmocka_unit_test(slips_and_doubts_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
