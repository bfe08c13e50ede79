#include "study/discarding.h"

#include "base/warnings.h"
#include "job/stints.h"

#include <math.h>
#include <stdlib.h>

enum { SHOTS_BELOW_CUT = 64, LEAST_PILOT_SHOTS = 256 };

/* Far beyond the number of any shot that is counted. */
static const uint64_t first_pilot_shot = UINT64_C(1) << 62;

typedef struct pilot {
    qs_simulator simulator;
    double *confidence; /* of each shot, or -infinity where another group has it */
} pilot;

static qseam_status run_batch(void *context, qs_range shots, qs_layer_range layers,
                              qseam_error *error) {
    pilot *run = context;
    QS_TRY(qs_simulator_sample(&run->simulator, first_pilot_shot + shots.first, shots.count, layers,
                               error));
    QS_TRY(qs_decode(run->simulator.decoder, shots.count, layers, error));
    for (size_t shot = 0; shot < shots.count; shot++)
        run->confidence[shots.first + shot] = qs_judge_shot(&run->simulator, shot).confidence;
    return QSEAM_OK;
}

static int compare_numbers(const void *left, const void *right) {
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

qseam_status qs_find_least_confidence(const qs_groups *groups, qs_decoder *decoder, qs_noise noise,
                                      double fraction, double *least, qseam_error *error) {
    QS_SCRATCH(scratch);
    uint64_t shots = qs_max(LEAST_PILOT_SHOTS, (uint64_t)ceil(SHOTS_BELOW_CUT / fraction)),
             done = 0;
    pilot run = {.confidence = QS_NEW(&scratch, double, shots)};
    noise.seed = 0;
    QS_TRY(qs_team_agree(
        groups->world, qs_simulator_init(&scratch, decoder, &noise, &run.simulator, error), error));
    for (uint64_t shot = 0; shot < shots; shot++)
        run.confidence[shot] = -INFINITY;
    QS_TRY(qs_run_stints(groups, &(qs_work){&run, .batch = run_batch}, &done, shots, error));
    if (done < shots)
        return QS_FAILED(error, "stopped in the pilot run that finds which shots to discard");
    qs_team_reduce(groups->world, QS_MAX_DOUBLE, run.confidence, shots);
    qsort(run.confidence, shots, sizeof *run.confidence, compare_numbers);
    uint64_t below = qs_min(shots - 1, (uint64_t)(fraction * (double)shots));
    *least = run.confidence[below];
    while (below > 0 && run.confidence[below - 1] == *least)
        below--;
    if ((double)below < 0.8 * fraction * (double)shots)
        qs_say(groups,
               QS_WARNING_PREFIX "--discard %g will drop only about %.2g of the shots, because so "
                                 "many others have one and the same confidence",
               fraction, (double)below / (double)shots);
    return QSEAM_OK;
}
