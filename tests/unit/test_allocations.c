/* Each allocation of the global decoder fails in turn. The call must say so, and the next must
 * work. */
#include "tests/support/experiment.h"

#include <errno.h>

static qseam_error *const error = &test_error;

static long allocations_to_failure = -1;

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker names these
int __real_posix_memalign(void **memory, size_t alignment, size_t bytes);
int __wrap_posix_memalign(void **memory, size_t alignment, size_t bytes);

int __wrap_posix_memalign(void **memory, size_t alignment, size_t bytes) {
    return allocations_to_failure-- == 0 ? ENOMEM : __real_posix_memalign(memory, alignment, bytes);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

static void fail_each_allocation(const experiment *e, long step) {
    batches expected = decode_whole(e, public_decoder(e, NULL)),
            found = decode_whole(e, public_decoder(e, NULL));
    unsigned failures = 0;
    for (long allocation = 0;; allocation += step) {
        qseam_decoder *decoder = NULL;
        assert_ok(qseam_decoder_new(e->code, e->errors, &e->method, NULL, &decoder, error));
        allocations_to_failure = allocation;
        qseam_status status = qseam_decode(decoder, found.of, error);
        bool was_reached = allocations_to_failure < 0;
        allocations_to_failure = -1;
        if (status != QSEAM_OK) {
            check_status(status, QSEAM_FAILED, "out of memory", __FILE__, __LINE__);
            assert_ok(qseam_decode(decoder, found.of, error));
            failures++;
        }
        assert_same_outputs(e, found, expected);
        qseam_decoder_free(decoder);
        if (!was_reached)
            break;
    }
    assert_true(failures > 100 / step);
}

TEST(small_and_long_shots_survive_any_failed_allocation) {
    qs_random random = test_random();
    const struct {
        uint64_t cycles;
        double erasure;
        const char *effort;
        long step;
    } cases[] = {{2, 0, "high", 2}, {0, 0.05, "normal", 1}, {24, 0, "high", 13}};
    for (size_t i = 0; i < QS_COUNT(cases); i++) {
        QS_SCRATCH(arena);
        qseam_noise noise = QSEAM_NOISE_DEFAULTS;
        noise.channel = "depolarizing";
        noise.p = cases[i].cycles > 2 ? 0.005 : 0.04;
        noise.cycles = cases[i].cycles;
        noise.erasure = cases[i].erasure;
        noise.seed = qs_random_below(&random, 1000);
        experiment e = experiment_of(&arena, public_code(&arena, "toric:4", 1), noise,
                                     cases[i].cycles > 2 ? 1 : 6);
        e.method.effort = cases[i].effort;
        e.method.threads = 1;
        fail_each_allocation(&e, cases[i].step);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_and_long_shots_survive_any_failed_allocation)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
