#include "global/tries.h"

#include <stdlib.h>

/* Factors are in 256ths. */
enum { FACTOR_SHIFT = 8, LEAST_FACTOR = 179, FACTORS = 155 };

static inline int8_t varied(int8_t prior, int factor) {
    int size = (abs(prior) * factor + (1 << (FACTOR_SHIFT - 1))) >> FACTOR_SHIFT;
    size = size < QS_MOST_RATIO ? size : QS_MOST_RATIO;
    return (int8_t)(qs_ratio_is_certain(prior) ? prior : prior < 0 ? -size : size);
}

void qs_vary_priors(const qs_type_solver *type, qs_lanes lanes, uint32_t try) {
    size_t layers = lanes.layers.count, used = lanes.shots * layers;
    uint32_t faults = (uint32_t)qs_faults_a_layer(type->model, lanes.layers);
    for (uint32_t fault = 0; fault < faults; fault++) {
        const int8_t *priors = type->first_priors + fault * lanes.count;
        int8_t *result = type->varied_priors + fault * lanes.count;
        uint64_t key = qs_scramble(qs_scramble(try) + qs_overall_fault(type->model, fault));
        for (size_t layer = 0; layer < layers; layer++) {
            int factor = LEAST_FACTOR + (int)((qs_scramble(key + layer) >> 32) * FACTORS >> 32);
            /* Shots mostly have the same prior. */
            int8_t first = varied(priors[layer], factor);
            for (size_t lane = layer; lane < used; lane += layers)
                result[lane] = priors[lane] == priors[layer] ? first : varied(priors[lane], factor);
        }
    }
}

/* What flipping a fault in the best solution adds to its weight. In joint decoding, a qubit that
 * has an error of the other type is as likely to have this one as not. */
static int32_t cost_of_flipping(const qs_solver *solver, qs_pauli pauli, qs_lanes lanes,
                                size_t lane) {
    const qs_type_solver *type = &solver->types[pauli];
    if (solver->settings.rates.joint && lane < type->model->faults * lanes.count &&
        qs_bit((const uint8_t *)solver->types[!pauli].best, lane))
        return 0;
    int32_t weight = (int32_t)type->first_priors[lane];
    return qs_bit((const uint8_t *)type->best, lane) ? -weight : weight;
}

void qs_take_better_pieces(qs_solver *solver, qs_pauli pauli, qs_lanes lanes) {
    qs_type_solver *type = &solver->types[pauli];
    qs_layered_model view = qs_in_layers(type->model, lanes.layers);
    size_t faults = qs_faults_a_layer(type->model, lanes.layers);
    for (size_t word = 0; word < qs_words_for(faults * lanes.count); word++)
        type->latest[word] ^= type->best[word];
    qs_lists_clear(solver->lists, lanes.shots);
    qs_list_lanes(solver->arena, type->latest, 0, faults, lanes, solver->lists);
    for (uint32_t shot = 0; shot < lanes.shots; shot++) {
        const qs_list *difference = &solver->lists[shot];
        if (!type->solved[shot])
            continue;
        for (size_t i = 0; i < difference->count; i++) {
            size_t lane = qs_lane_of(&view, lanes, shot, difference->items[i]);
            qs_pieces_add(&type->pieces, &view, difference->items[i],
                          cost_of_flipping(solver, pauli, lanes, lane));
        }
        solver->chosen.count = 0;
        type->disputes[shot] += qs_pieces_choose(&type->pieces, &view, &solver->chosen);
        for (size_t i = 0; i < solver->chosen.count; i++)
            qs_bit_flip((uint8_t *)type->best,
                        qs_lane_of(&view, lanes, shot, solver->chosen.items[i]));
    }
}
