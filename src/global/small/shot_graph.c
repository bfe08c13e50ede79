#include "global/small/shot_graph.h"

#include "model/code_graph.h"

static const qs_shot_graph *shot_graph_of(const qs_graph *graph) {
    return (const qs_shot_graph *)graph; /* which is its first member */
}

/* Of the error on one bit of a correction. An erased fault has even odds, whatever its prior. */
static double chance_of_bit(const qs_shot_graph *own, qs_index fault, qs_typed_bit bit) {
    const qs_observed *shot = &own->shot[bit.pauli];
    if (shot->erasures.data &&
        qs_bit(qs_row(shot->erasures, fault / own->problem->graph.faults_a_layer), bit.bit))
        return 0.5;
    if (shot->priors.data)
        return shot->priors.data[bit.bit];
    const qs_stored_model *stored = own->problem->parts.subject.stored;
    return stored ? stored->probability[fault] : own->problem->options.rates.p;
}

/* With any mixed faults that it is half of. A Y gets that of the rarer of its halves. */
static double whole_chance(const qs_shot_graph *own, qs_index fault, bool *is_on_qubit) {
    qs_typed_bit bits[QS_MOST_CORRECTION_BITS];
    uint32_t count =
        own->problem->graph.operations->correction_bits(&own->problem->graph, fault, bits);
    double chance = count ? 1 : own->problem->graph.operations->chance(&own->problem->graph, fault);
    for (uint32_t i = 0; i < count; i++)
        chance = fmin(chance, chance_of_bit(own, fault, bits[i]));
    *is_on_qubit = count > 0;
    return chance;
}

/* Where there are Y faults, a type's chance is two thirds of that of depolarizing noise. */
static double chance_of(const qs_graph *graph, qs_index fault) {
    qs_typed_bit bits[QS_MOST_CORRECTION_BITS];
    bool is_on_qubit = false;
    double chance = whole_chance(shot_graph_of(graph), fault, &is_on_qubit);
    if (!is_on_qubit || !graph->operations->partners)
        return chance;
    if (chance <= 0.5)
        return qs_independent_rate(1.5 * chance);
    return graph->operations->correction_bits(graph, fault, bits) > 1 ? 0 : chance;
}

static uint32_t edges_of(const qs_graph *graph, qs_index detector, qs_edge *edges) {
    const qs_shot_graph *own = shot_graph_of(graph);
    uint32_t count = own->problem->graph.operations->edges(&own->problem->graph, detector, edges),
             kept = 0;
    for (uint32_t i = 0; i < count; i++) {
        bool is_on_qubit = false;
        double chance = whole_chance(own, edges[i].fault, &is_on_qubit);
        if (chance <= 0 || chance >= 1)
            continue;
        edges[kept] = edges[i];
        edges[kept++].length = qs_length_of(chance);
    }
    return kept;
}

void qs_shot_graph_init(const qs_problem *problem, qs_shot_graph *graph) {
    *graph = (qs_shot_graph){
        .graph = problem->graph, .operations = *problem->graph.operations, .problem = problem};
    graph->operations.edges = edges_of;
    graph->operations.chance = chance_of;
    graph->operations.named_chance = NULL;
    graph->graph.operations = &graph->operations;
}

/* Floats that are not negative compare as their bits do, and those make a quicker loop. */
static double largest_prior(const float *priors, size_t count) {
    int32_t largest = 0;
    for (size_t i = 0; i < count; i++) {
        int32_t bits = 0;
        memcpy(&bits, &priors[i], sizeof bits);
        largest = bits > largest ? bits : largest;
    }
    float chance = 0;
    memcpy(&chance, &largest, sizeof chance);
    return chance;
}

/* At worst a code's lightest logical has all the erasures, and otherwise the likeliest errors. */
void qs_survey_shot(qs_shot_graph *graph) {
    const qs_problem *problem = graph->problem;
    qs_index bits = problem->parts.faults.row_bits;
    double largest = 0, erased = 0;
    QS_EACH_TYPE (pauli, &problem->form) {
        const qs_observed *shot = &graph->shot[pauli];
        largest = fmax(largest, shot->priors.data ? largest_prior(shot->priors.data, bits)
                                                  : problem->options.rates.p);
        for (size_t layer = 0; layer < problem->form.layers && shot->erasures.data; layer++)
            QS_EACH_BIT (bit, qs_row(shot->erasures, layer), 0, bits)
                erased++;
    }
    graph->graph.has_likely_faults = problem->graph.has_likely_faults || largest > 0.5;
    graph->graph.logical_weight = 0;
    if (!problem->parts.subject.code || largest <= 0 || largest >= 0.5)
        return;
    double distance =
        problem->graph.logical_weight * QS_LENGTH_UNIT / qs_length_of(problem->qubit_chance);
    graph->graph.logical_weight =
        fmax(0, distance - erased) * qs_length_of(largest) / QS_LENGTH_UNIT;
}
