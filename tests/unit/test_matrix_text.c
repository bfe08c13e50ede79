#include "tests/support/testing.h"

#include "formats/matrix/matrix.h"
#include "formats/text.h"

#define MARKET "%%MatrixMarket matrix "
#define EXPECTED "1101 0110 0000"

static qseam_status parse_bytes(qs_arena *arena, const void *bytes, size_t size,
                                qs_sparse *matrix) {
    qs_input input = qs_input_of(bytes, size);
    qs_matrix_file file;
    qseam_status status = qs_matrix_file_parse(arena, &input, NULL, &file, &test_error);
    *matrix = file.as[QS_UNNAMED].matrix;
    return status;
}

static void expect_bytes(const void *bytes, size_t size, const char *rows) {
    QS_SCRATCH(arena);
    qs_sparse found, expected = matrix_from_text(&arena, rows);
    assert_ok(parse_bytes(&arena, bytes, size, &found));
    if (!qs_sparse_equal(&found, &expected))
        fail_msg("misread: %.*s", (int)size, (const char *)bytes);
}

static void expect(const char *text, const char *rows) {
    expect_bytes(text, strlen(text), rows);
}

static void refuse(const char *text, const char *words) {
    QS_SCRATCH(arena);
    qs_sparse matrix;
    assert_refused(parse_bytes(&arena, text, strlen(text), &matrix), words);
}

static const char *const spellings[] = {
    (MARKET "coordinate integer general\n3 4 6\n2 3 1\n1 1 1\n3 3 0\n1 4 1\n2 2 1\n1 2 1"),
    (MARKET "Coordinate Pattern General\n%\n\n3 4 5\n1 1\n1 2\n1 4\n2\t2\n2 3 % last\n"),
    (MARKET "array real general\n3 4\n1.0\n0\n-0.0\n1e0\n10e-1\n0\n0\n.1E+1\n0\n+1\n0\n0\n"),
    "3 4\n3 2\n3 2 0\n1 2 1 1\n4 1 2\n2 3\n\n1\n2 1\n2\n1\n",
    "# padded\n3\t4\n3\t2\n3 2 0\n1 2 1 1\n1 2 4\n2 3 0\n0 0 0\n1 0\n1 2\n2 0\n1 0",
    "1 1 0 1\n0 1 1 0\n0 0 0 0\n",
    "# H\n  1  1  0  1 # first\n\n  0  1  1  0\n// last\n  0  0  0  0",
    "1101\n0110\n0000\n",
    "Checks of my code,,,\nq0,q1,q2,q3\n1, 1, 0, 1,\n,,,\n0,1,1,0,\n0,0,0,0,\n",
    "sep=;\n1,0;1,0;0,0;1,0\n0;1;1;0\n0;0;0;0\n",
    "True\ttrue\tFALSE\tTRUE\n0\t1\t1\t0\n0\t0\t0\t0\n",
    "1.000000000000000000e+00 1. 0.000000000000000000e+00 1\n0 1 1 0\n0 0 0 0\n",
    "0,1,2,3\n1,1,0,1\n0,1,1,0\n0,0,0,0\n",
    ",0,1,2,3\n0,1,1,0,1\n1,0,1,1,0\n2,0,0,0,0\n",
    "\t0\t1\t2\t3\n0\t1\t1\t0\t1\n1\t0\t1\t1\t0\n2\t0\t0\t0\t0\n",
    "\"\",\"V1\",\"V2\",\"V3\",\"V4\"\n\"1\",1,1,0,1\n\"2\",0,1,1,0\n\"3\",\"0\",0,0,0\n",
    "[[1 1 0\n  1]\n [0 1 1\n  0]\n [0 0 0\n  0]]\n",
    "[1 1 0 1]\n[0 1 1 0]\n[0 0 0 0]\n",
    "[[1, 1, 0, 1], [0, 1, 1, 0], [0, 0, 0, 0]]",
    "Hx=1101\n0110\n0000\n",
    "H = 1 1 0 1\n    0 1 1 0\n    0 0 0 0\n",
    "n = 100\ns1: 1101\ns2: 0110\ns3: 0000\n",
    "Code: [[10,2,3]]\nH_X\nx_1,x_2,x_3,x_4\n1,1,0,1\n0,1,1,0\n0,0,0,0\n",
    "X X X X\n1 1 0 1\n\n0 1 1 0\n0 0 0 0\n",
    "array([[1, 1, 0, 1],\n       [0, 1, 1, 0],\n       [0, 0, 0, 0]], dtype=uint8)\n",
    "3 4\n1 1 0 1\n0 1 1 0\n0 0 0 0\n",
    "4 3\n1101\n0110\n0000\n",
    "Title\n3,4,,\n1,1,0,1\n0,1,1,0\n0,0,0,0\n",
    "[1 1|0 1]\n[---+---]\n[0 1|1 0]\n[0 0|0 0]\n",
    "1|1|0|1\n0|1|1|0\n0|0|0|0\n",
};

static size_t put_unit(uint8_t *at, uint32_t value, unsigned unit, bool big_endian) {
    for (unsigned i = 0; i < unit; i++)
        at[big_endian ? unit - 1 - i : i] = (uint8_t)(value >> (8 * i));
    return unit;
}

static void expect_saved_as(const char *text, unsigned unit, bool big_endian, bool marked,
                            const char *line_end) {
    uint8_t bytes[2048] = {0xEF, 0xBB, 0xBF};
    size_t size = !marked ? 0 : unit == 1 ? 3 : put_unit(bytes, 0xFEFF, unit, big_endian);
    for (; *text; text++) {
        const char same[] = {*text, '\0'};
        for (const char *at = *text == '\n' ? line_end : same; *at; at++)
            size += put_unit(bytes + size, (uint8_t)*at, unit, big_endian);
    }
    expect_bytes(bytes, size, EXPECTED);
}

TEST(every_spelling_reads_alike_in_every_encoding) {
    const char *const line_ends[] = {"\n", "\r\n", "\r"};
    for (size_t i = 0; i < QS_COUNT(spellings); i++)
        for (unsigned unit = 1; unit <= 4; unit *= 2)
            for (unsigned way = 0; way < 4 * QS_COUNT(line_ends); way++)
                expect_saved_as(spellings[i], unit, way & 1, way & 2, line_ends[way / 4]);
}

TEST(symmetric_matrices_are_mirrored) {
    expect(MARKET "coordinate pattern symmetric\n3 3 3\n1 1\n3 1\n3 2\n", "101 001 110");
    expect(MARKET "array integer symmetric\n3 3\n1\n0\n1\n0\n1\n0\n", "101 001 110");
}

TEST(two_columns_of_bits_are_not_an_alist) {
    expect("1 1\n0 1\n", "11 01");
}

TEST(bad_market_files_are_refused_with_their_place) {
    refuse(MARKET "coordinate complex general\n", "line 1: the MatrixMarket banner has 'complex'");
    refuse(MARKET "coordinate integer general\n2 2 1\n1 2 2\n", "line 3: row 1, column 2");
    refuse(MARKET "coordinate integer general\n2 2 1\n1 2 -1\n", "line 3: found '-1'");
    refuse(MARKET "coordinate real general\n2 2 1\n1 2 0.99999999999999999999\n", "0 or 1");
    refuse(MARKET "coordinate pattern general\n2 2 1\n0 1\n", "outside the 2 x 2 matrix");
    refuse(MARKET "coordinate pattern general\n2 2 1\n1 1 0\n", "expected the end of the line");
    refuse(MARKET "coordinate pattern general\n2 2 2\n1 1\n1 1\n", "listed twice");
    refuse(MARKET "coordinate pattern general\n2 2 99999999999\n1 1\n", "ends after 1 entries");
    refuse(MARKET "coordinate pattern general\n2 2 1\n1 1\n2 2\n", "line 4: found more entries");
    refuse(MARKET "coordinate pattern general\n2 250001 0\n", "the limit is 250000");
    refuse(MARKET "coordinate pattern symmetric\n2 3 0\n", "must be square");
    refuse(MARKET "array integer general\n200000 200000\n", "the limit for a dense one");
}

TEST(bad_alist_files_are_refused_with_their_place) {
    refuse("2 2\n1 1\n1 1\n1 1\n1\n2\n2\n1\n", "line 7: the alist's halves disagree");
    refuse("2 2\n1 1\n1 1\n1 1\n1\n3\n1\n2\n", "line 6: found 3; expected an index");
    refuse("2 2\n1 1\n1 1\n1 2\n", "add up to 2 and 3");
    refuse("2 2\n1 1\n1 1\n1 1\n1\n2\n1\n", "ends early");
    refuse("2 2\n1 1\n1 1\n1 1\n1\n2\n1\n2\n2\n", "line 9: found '2'; expected the end");
}

TEST(a_slip_in_dense_text_is_never_skipped) {
    refuse("1 0 1\n0 2 1\n", "line 2: column 2 holds '2'");
    refuse("l 0 1\n0 1 1\n", "line 1: column 1 holds 'l'");
    refuse("O101\n0110\n", "line 1: column 1 holds 'O101'");
    refuse("1 0\t1 0\n0 1 1 0\n", "line 1: column 1 holds '1 0'");
    refuse("[[1 2 0]\n [0 1 1]]\n", "line 1: column 2 holds '2'");
    refuse("1,,1\n,1,1\n", "line 1: column 2 holds ''");
    refuse("1,0,1\n#DIV/0!,1,1\n", "line 2: column 1 holds '#DIV/0!'");
    refuse("#N/A,#N/A\n1,1\n", "line 1: column 1 holds '#N/A'");
    refuse("nan nan\n1 1\n", "line 1: column 1 holds 'nan'");
    refuse("0001 0000\n", "holds '0001'");
    refuse("1 0 1\n0 1\n", "line 2: the row has 2 entries; expected 3");
    refuse("[[1, 0],\n", "expected ']'");
    refuse("Hx=1121\n0110\n", "line 1: column 1 holds '1121'");
    refuse("A=1111\n0110\n", "line 1 ends with as many bits as this row");
    refuse("my first row 1111\n0110\n", "line 1 ends with as many bits as this row");
    refuse("3 4\n1111\n0110\n", "is 2 x 4, but the line before it gives the sizes 3 and 4");
    refuse("Only words\n", "found no matrix");
    refuse("# nothing\n\n", "empty");
    refuse("1 0\x01", "line 1: found the control character 0x01");
}

TEST(numbers_are_read_exactly) {
    const struct {
        const char *text;
        qs_numeral kind;
        uint64_t value;
    } cases[] = {
        {"1200", QS_WHOLE_NUMBER, 1200}, {"10.50e1", QS_WHOLE_NUMBER, 105},
        {"0e999", QS_WHOLE_NUMBER, 0},   {"1000e-3", QS_WHOLE_NUMBER, 1},
        {"1e18", QS_OTHER_NUMBER, 0},    {"18446744073709551617", QS_OTHER_NUMBER, 0},
        {"1e-400", QS_OTHER_NUMBER, 0},  {"1.0000000000000000000000001", QS_OTHER_NUMBER, 0},
        {"-1", QS_OTHER_NUMBER, 0},      {"1e99999999999999999999999", QS_OTHER_NUMBER, 0},
        {".", QS_NO_NUMBER, 0},          {"1e", QS_NO_NUMBER, 0},
        {"0x1", QS_NO_NUMBER, 0},        {"", QS_NO_NUMBER, 0},
    };
    for (size_t i = 0; i < QS_COUNT(cases); i++) {
        uint64_t value = 0;
        assert_int_equal(qs_chars_number(qs_chars_of(cases[i].text), &value), cases[i].kind);
        if (cases[i].kind == QS_WHOLE_NUMBER)
            assert_int_equal(value, cases[i].value);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_spelling_reads_alike_in_every_encoding),
        cmocka_unit_test(symmetric_matrices_are_mirrored),
        cmocka_unit_test(two_columns_of_bits_are_not_an_alist),
        cmocka_unit_test(bad_market_files_are_refused_with_their_place),
        cmocka_unit_test(bad_alist_files_are_refused_with_their_place),
        cmocka_unit_test(a_slip_in_dense_text_is_never_skipped),
        cmocka_unit_test(numbers_are_read_exactly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
