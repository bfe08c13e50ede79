#include "decoding/workload.h"
#include "tests/support/testing.h"

TEST(osd_takes_a_bit_for_each_pair_of_checks_on_every_rank) {
    QS_SCRATCH(arena);
    qs_decoder_options options = qs_decoder_defaults();
    const qs_code *code = code_from_spec(&arena, "toric:80", 1);
    qs_workload load = {{.code = code}, 1, {{true, true}, .layers = 1}, .decoder = &options};
    double with_osd = qs_workload_bytes(&load, 16);
    options.outer = QS_OUTER_FLIP;
    double without = qs_workload_bytes(&load, 16);
    assert_float_equal(with_osd - without, 2 * 6400.0 * 6400 / 8, 1);
    assert_ok(qs_workload_require_fit(&load, 16, (uint64_t)without + 1, &test_error));
    options.outer = QS_OUTER_BPOSD;
    assert_refused(qs_workload_require_fit(&load, 16, (uint64_t)without + 1, &test_error),
                   "would fit with --outer flip");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(osd_takes_a_bit_for_each_pair_of_checks_on_every_rank)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
