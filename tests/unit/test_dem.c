/* With a path as its argument, this program prints that model instead of testing, which lets
 * tests/cli/test_dem_files.py compare the reader with Stim's. */
#include "tests/support/testing.h"

#include "formats/dem/dem.h"
#include "tests/support/files.h"
#include "tests/support/models.h"

#include <math.h>
#include <stdio.h>

static qseam_status parse(qs_arena *arena, const char *text, qs_stored_model *model) {
    qs_periodic_model whole = {0};
    qseam_status status = qs_dem_parse(arena, text, strlen(text), &whole, &test_error);
    *model = whole.shortened;
    return status;
}

static void refuse(const char *text, const char *words) {
    QS_SCRATCH(arena);
    qs_stored_model model;
    assert_refused(parse(&arena, text, &model), words);
}

TEST(equal_errors_merge_in_order_of_first_appearance) {
    QS_SCRATCH(arena);
    qs_stored_model model;
    assert_ok(parse(&arena,
                    "error(0.125) D2 D0\nerror(1) D0 D2 L1\nerror(0.25) D0 D1 ^ D1 D2\n"
                    "error(0.25) D2 D0 L0 L0\nerror(0) L0\ndetector D3",
                    &model));
    qs_sparse detectors = matrix_from_text(&arena, "1010 1010 0000");
    qs_sparse observables = matrix_from_text(&arena, "00 01 10");
    assert_true(qs_sparse_equal(&model.detectors, &detectors));
    assert_true(qs_sparse_equal(&model.observables, &observables));
    assert_int_equal(model.errors, 5);
    assert_memory_equal(model.error_of, ((uint32_t[]){2, 1, 4}), 3 * sizeof(uint32_t));
    assert_memory_equal(model.probability, ((double[]){0.40625, 1, 0}), 3 * sizeof(double));
}

TEST(the_id_follows_the_content_and_not_the_spelling) {
    QS_SCRATCH(arena);
    const char *const others[] = {
        "error(0.1) D0\nerror(0.2) D1",
        "error(0.1) D1\nerror(0.1) D0",
        "error(0.1) D0\nerror(0.1) D1 L0",
        "error(0.1) D0\nerror(0.1) D1\ndetector D2",
        "error(0.1) D0\nerror(0.1) D1\nerror(0) D1",
    };
    qs_stored_model plain, other;
    assert_ok(parse(&arena, "error(0.1) D0\nerror(0.1) D1", &plain));
    assert_ok(parse(&arena, "REPEAT 2 { # }\r\n\terror[#](1e-1) d0\rshift_detectors 1\n}", &other));
    assert_string_equal(plain.id, other.id);
    for (size_t i = 0; i < QS_COUNT(others); i++) {
        assert_ok(parse(&arena, others[i], &other));
        assert_string_not_equal(plain.id, other.id);
    }
}

TEST(bad_lines_are_refused_with_their_number) {
    refuse("# a\n\nerror(1.5) D0", "line 3: the probability is '1.5'");
    refuse("error(-0.1) D0", "line 1: the probability is '-0.1'");
    refuse("error(nan) D0", "the probability is 'nan'");
    refuse("error(0,1) D0", "the probability is '0,1'");
    refuse("error D0", "has no probability");
    refuse("error(0.1 D0 # )", "expected ')'");
    refuse("error[tag(0.1) D0", "expected ']'");
    refuse("error(0.1) D0 D", "found 'D'; expected a target");
    refuse("error(0.1) D-1", "found 'D-1'");
    refuse("error(0.1) D1.5", "found 'D1.5'");
    refuse("error(0.1) 3", "found '3'");
    refuse("error(0.1) ^ D0", "found '^'");
    refuse("error(0.1) D0 ^ ^ D1", "found '^'");
    refuse("error(0.1) D0 ^ # D1", "ends with '^'");
    refuse("detector L0", "found 'L0' after detector");
    refuse("detector D0 D1", "expected one detector");
    refuse("detector(1, x) D0", "a coordinate is 'x'");
    refuse("logical_observable(1) L0", "takes none");
    refuse("shift_detectors -1", "expected one whole number");
    refuse("repeat 2 # {\n}", "line 1: the block does not open");
    refuse("repeat {\n}", "expected a whole number");
    refuse("error(0.1) D0\nrepeat 2 {\nrepeat 2 {\n}\n", "line 2: the repeat block does not end");
    refuse("error(0.1) D0\n}", "line 2: found '}'");
    refuse("repeat 0 {\nerror(0.1) Q\n}", "line 2: found 'Q'");
    refuse("eror(0.1) D0", "found 'eror(0.1) D0'; expected an instruction");
    refuse("QUBIT_COORDS(0, 0) 0", "stim analyze_errors");
    refuse("REPEAT 2 {\nDETECTOR(1) rec[-1]\n}", "line 2: found 'rec[-1]', so this is a Stim");
}

TEST(limits_are_met_before_unrolling) {
    refuse("repeat 67108865 {\nerror(0.1)\n}", "the unrolled model passes the limit of "
                                               "67108864 errors");
    refuse("repeat 4294967296 {\nrepeat 4294967296 {\nerror(0.1)\n}\n}",
           "line 5: the model passes");
    refuse("repeat 18446744073709551617 {\nerror(0.1)\n}", "errors");
    refuse("repeat 67108864 {\nerror(0.1) D0 D1 D2 D3 L0\n}", "268435456 targets");
    refuse("error(0.1) D4294967296", "4294967296 detectors");
    refuse("repeat 4294967296 {\nshift_detectors 4294967296\n}\ndetector D0", "line 4: the model");
    refuse("repeat 67108865 {\ndetector D0\nshift_detectors 1\n}", "67108864 detectors");
    refuse("error(0.1) L1048576", "1048576 observables");
    char deep[2048] = "", *end = deep;
    for (unsigned depth = 0; depth <= 100; depth++)
        end = stpcpy(end, "repeat 1 {\n");
    refuse(deep, "line 101: blocks are nested deeper than the limit of 100");
}

TEST(blocks_without_errors_are_never_unrolled) {
    QS_SCRATCH(arena);
    qs_stored_model model;
    assert_ok(parse(&arena,
                    "repeat 999999999999999999 {\nrepeat 999999999999999999 {\ndetector D7\n}\n}\n"
                    "repeat 67108864 {\ndetector D0\nshift_detectors 1\n}",
                    &model));
    assert_int_equal(model.detectors.columns, QS_MAX_MODEL_DETECTORS);
    assert_int_equal(model.errors, 0);
}

TEST(lists_of_errors_are_validated) {
    QS_SCRATCH(arena);
    double probability[] = {0.5, 0.5};
    uint32_t start[] = {0, 1, 2}, target[] = {0, 2};
    qs_error_lists errors = {2, probability, {3, start, target}, {0}};
    qs_stored_model model;
    assert_ok(qs_stored_model_init(&arena, &errors, &model, &test_error));
    assert_int_equal(model.observables.rows, 2);
    assert_int_equal(qs_sparse_entries(&model.observables), 0);
    errors.detectors.range = 2;
    assert_refused(qs_stored_model_init(&arena, &errors, &model, &test_error),
                   "error 1 (counting from 0) flips detector 2");
    start[2] = 0;
    assert_refused(qs_stored_model_init(&arena, &errors, &model, &test_error), "end at position 0");
    probability[1] = NAN;
    assert_refused(qs_stored_model_init(&arena, &errors, &model, &test_error),
                   "error 1 (counting from 0) has the probability nan");
}

TEST(files_are_told_apart_by_content) {
    QS_SCRATCH(arena);
    qs_periodic_model model;
    assert_true(qs_is_dem_file(file_holding(&arena, "\xEF\xBB\xBF# model\n\n error(0.1) D0\n")));
    assert_true(qs_is_dem_file(file_holding(&arena, "R 0 1\n")));
    assert_true(qs_is_dem_file("missing.dem"));
    assert_false(qs_is_dem_file("missing.h5"));
    assert_false(qs_is_dem_file(file_holding(&arena, "1 0 1\n")));
    assert_false(qs_is_dem_file(QS_SOURCE_DIR "/tests/fixtures/v1/code.h5"));
    assert_ok(qs_dem_read(&arena, file_holding(&arena, "\n"), &model, &test_error));
    assert_refused(qs_dem_read(&arena, "missing.dem", &model, &test_error),
                   "missing.dem: cannot open it");
}

static int print_model(const char *path) {
    QS_SCRATCH(arena);
    qs_periodic_model whole;
    if (qs_dem_read(&arena, path, &whole, &test_error) != QSEAM_OK) {
        fprintf(stderr, "%s\n", test_error.message);
        return 2;
    }
    print_faults_of_model(&whole.shortened);
    return 0;
}

int main(int count, char **arguments) {
    if (count == 2)
        return print_model(arguments[1]);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(equal_errors_merge_in_order_of_first_appearance),
        cmocka_unit_test(the_id_follows_the_content_and_not_the_spelling),
        cmocka_unit_test(bad_lines_are_refused_with_their_number),
        cmocka_unit_test(limits_are_met_before_unrolling),
        cmocka_unit_test(blocks_without_errors_are_never_unrolled),
        cmocka_unit_test(lists_of_errors_are_validated),
        cmocka_unit_test(files_are_told_apart_by_content),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
