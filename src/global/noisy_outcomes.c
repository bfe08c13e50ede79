#include "global/noisy_outcomes.h"

#include "base/logarithm.h"

#include <math.h>
#include <stdlib.h>

/* The size of the ratio whose odds are the mean of the qubits' odds, in a shot's first layer. */
static int mean_qubit_ratio(const qs_solver *solver, const qs_type_solver *type, qs_lanes lanes,
                            uint32_t shot) {
    const double odds_a_unit = 0.8824969025845955; /* exp(-1 / QS_RATIO_UNIT) */
    const int8_t *priors = type->priors.ratios + (size_t)shot * lanes.layers.count;
    uint64_t counts[QS_NEVER + 1] = {0};
    for (size_t fault = 0; fault < type->model->faults; fault++)
        counts[abs(priors[fault * lanes.count])]++;
    qs_team_reduce(solver->team, QS_SUM_UINT64, counts, QS_COUNT(counts));
    double odds = 1, sum = 0;
    for (size_t size = 0; size <= QS_NEVER; size++) {
        sum += odds * (double)counts[size];
        odds *= odds_a_unit;
    }
    return (int)floor(0.5 - QS_RATIO_UNIT * qs_log(sum / (double)type->model->all_faults));
}

/* The limit falls as this power of a wrong outcome's ratio over a qubit's. bench/constants.py fits
 * it. */
enum { LIMIT_POWER = 3 };

static int limit_for(int measurement, int qubit) {
    double limit = QS_MOST_RATIO;
    for (unsigned i = 0; i < LIMIT_POWER; i++)
        limit *= (double)measurement / qubit;
    return (int)fmax(fmax(1, measurement / 2.0), limit);
}

void qs_limit_measurement_ratios(const qs_solver *solver, const qs_type_solver *type,
                                 qs_lanes lanes, uint32_t shot) {
    const qs_solver_settings *settings = &solver->settings;
    if (!qs_has_measurement_faults(lanes.layers) || settings->rounds == 0)
        return;
    int measurement = abs(qs_ratio_of(settings->rates.q));
    if (!settings->priors[type - solver->types] &&
        measurement >= abs(qs_fault_ratio(settings->rates, settings->rates.p)))
        return;
    int qubit = mean_qubit_ratio(solver, type, lanes, shot);
    if (measurement >= qubit)
        return;
    int limit = limit_for(measurement, qubit);
    size_t layers = lanes.layers.count, end = qs_faults_a_layer(type->model, lanes.layers);
    for (size_t fault = type->model->faults; fault < end; fault++) {
        int8_t *ratio = type->sum_product.ratios + fault * lanes.count + shot * layers;
        for (size_t layer = 0; layer < layers; layer++)
            if (abs(ratio[layer]) > limit && !qs_ratio_is_certain(ratio[layer]))
                ratio[layer] = (int8_t)(ratio[layer] < 0 ? -limit : limit);
    }
}
