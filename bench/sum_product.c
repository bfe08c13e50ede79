/* Runs the sum-product of src/sum_product on the gross code, for bench/belief.py to set beside the
 * pre-pass. It prints the best seconds of the rounds alone, and the peak bytes of the process. Its
 * time does not depend on the syndromes, so no check is lit. */
#include "sum_product/sum_product.h"
#include "base/clock.h"
#include "job/memory.h"
#include "partition/split.h"
#include "tests/support/testing.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { TURNS = 5 };

int main(int count, char **words) {
    if (count != 4) {
        fprintf(stderr, "usage: %s L SHOTS_AT_ONCE ROUNDS\n", words[0]);
        return 2;
    }
    QS_SCRATCH(arena);
    qs_subject subject = {.code = code_from_spec(&arena, "gross", strtol(words[1], NULL, 10))};
    uint32_t shots = (uint32_t)strtoul(words[2], NULL, 10);
    qs_lanes lanes = {.shots = shots, .layers = {.count = 1}, .count = shots};
    qs_team alone = qs_team_of_one();
    qs_parts parts;
    qs_model model;
    qs_sum_product state;
    assert_ok(qs_choose_parts(&arena, subject, &alone, 1, &parts, &test_error));
    assert_ok(qs_model_of_part(&arena, &parts, QS_X_ERRORS, 0, &model, &test_error));
    assert_ok(
        qs_sum_product_init(&arena, &model, &alone, lanes, qs_isa_widest(), &state, &test_error));
    int8_t *priors = qs_lanes_new(&arena, model.faults * lanes.count);
    assert_ok(qs_arena_status(&arena, &test_error));
    state.priors = memset(priors, qs_ratio_of(0.03), model.faults * lanes.count);
    double best = INFINITY;
    for (unsigned turn = 0; turn < TURNS; turn++) {
        double start = qs_now();
        qs_sum_product_run(&state, lanes, (uint32_t)strtoul(words[3], NULL, 10));
        best = fmin(best, qs_now() - start);
    }
    printf("%g %" PRIu64 "\n", best, qs_memory_peak());
    return 0;
}
