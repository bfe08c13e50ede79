#include "study/explain/verdict.h"

#include "global/results.h"

/* Weights that differ by less are a tie. */
static const double least_difference = 1e-6;

double qs_weight_in_shot(const qs_shot_chances *chances, qs_index fault) {
    const qs_graph *graph = chances->graph;
    double chance = qs_named_chance(graph, fault);
    qs_typed_bit bits[QS_MOST_CORRECTION_BITS];
    if (graph->operations->correction_bits(graph, fault, bits) > 0) {
        const uint8_t *erased =
            qs_row(chances->erasures[bits->pauli], fault / graph->faults_a_layer);
        if (chances->priors[bits->pauli])
            chance = chances->priors[bits->pauli][bits->bit];
        if (erased && qs_bit(erased, bits->bit))
            return 0;
    }
    return qs_finite_weight_of(chance);
}

double qs_weight_of_faults(const qs_shot_chances *chances, const qs_word_list *faults) {
    double weight = 0;
    for (size_t i = 0; i < faults->count; i++)
        weight += qs_weight_in_shot(chances, faults->items[i]);
    return weight;
}

qseam_status qs_settle_faults(qs_arena *arena, const qs_shot_chances *chances, qs_word_list *faults,
                              qseam_error *error) {
    qs_joiner joiner = {.place = {.arena = arena}, .set = {.arena = arena}};
    qs_cancel_pairs(arena, faults);
    if (!chances->priors[QS_X_ERRORS] && !chances->priors[QS_Z_ERRORS])
        QS_TRY(qs_join_partners(&joiner, chances->graph, faults, error));
    return qs_arena_status(arena, error);
}

qseam_status qs_effect_of_faults(qs_arena *arena, const qs_graph *graph, const qs_index *faults,
                                 size_t count, qs_effect *effect, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_index *detectors = QS_NEW(&scratch, qs_index, graph->most_detectors);
    uint32_t *observables = QS_NEW(&scratch, uint32_t, qs_graph_observables(graph));
    QS_TRY(qs_arena_status(&scratch, error));
    *effect = (qs_effect){0};
    for (size_t i = 0; i < count; i++) {
        for (uint32_t j = graph->operations->detectors(graph, faults[i], detectors); j-- > 0;)
            qs_word_list_add(arena, &effect->detectors, detectors[j]);
        for (uint32_t j = graph->operations->observables(graph, faults[i], observables); j-- > 0;)
            qs_word_list_add(arena, &effect->observables, observables[j]);
    }
    qs_cancel_pairs(arena, &effect->detectors);
    qs_cancel_pairs(arena, &effect->observables);
    return qs_arena_status(arena, error);
}

/* ---- The logical error */

static uint32_t root_of(uint32_t *parent, uint32_t at) {
    while (parent[at] != at)
        at = parent[at] = parent[parent[at]];
    return at;
}

/* Sets flipped[i] to a hash of the observables that the piece with fault i flips. Faults that share
 * a detector are in one piece. */
static qseam_status find_pieces(const qs_graph *graph, const qs_word_list *faults,
                                uint64_t *flipped, qseam_error *error) {
    QS_SCRATCH(scratch);
    uint32_t *parent = QS_NEW(&scratch, uint32_t, faults->count),
             *observables = QS_NEW(&scratch, uint32_t, qs_graph_observables(graph));
    qs_index *detectors = QS_NEW(&scratch, qs_index, graph->most_detectors);
    qs_map fault_at = {0};
    QS_TRY(qs_arena_status(&scratch, error));
    for (uint32_t i = 0; i < faults->count; i++) {
        parent[i] = i;
        for (uint32_t j = graph->operations->detectors(graph, faults->items[i], detectors);
             j-- > 0;) {
            uint32_t *earlier = qs_map_at(&scratch, &fault_at, detectors[j]);
            QS_TRY(qs_arena_status(&scratch, error));
            if (*earlier != QS_NONE)
                parent[root_of(parent, *earlier)] = i;
            *earlier = i;
        }
    }
    for (uint32_t i = 0; i < faults->count; i++)
        flipped[root_of(parent, i)] ^=
            qs_graph_observable_hash(graph, faults->items[i], observables);
    for (uint32_t i = 0; i < faults->count; i++)
        flipped[i] = flipped[root_of(parent, i)];
    return QSEAM_OK;
}

static qs_comparison compare(const qs_shot_chances *chances, const qs_word_list *truth,
                             const qs_word_list *correction) {
    double excess = qs_weight_of_faults(chances, truth) - qs_weight_of_faults(chances, correction);
    if (fabs(excess) < least_difference)
        return QS_AS_HEAVY;
    return excess < 0 ? QS_LIGHTER : QS_HEAVIER;
}

qseam_status qs_reach_verdict(qs_arena *arena, const qs_shot_chances *chances,
                              const qs_word_list *truth, const qs_word_list *correction,
                              qs_verdict *verdict, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_word_list difference = {0};
    qs_word_list_append(&scratch, &difference, truth->items, truth->count);
    qs_word_list_append(&scratch, &difference, correction->items, correction->count);
    qs_cancel_pairs(&scratch, &difference);
    uint64_t *flipped = QS_NEW(&scratch, uint64_t, difference.count);
    QS_TRY(qs_arena_status(&scratch, error));
    QS_TRY(find_pieces(chances->graph, &difference, flipped, error));
    *verdict = (qs_verdict){.in_all = compare(chances, truth, correction)};
    for (size_t i = 0, at = 0; i < difference.count; i++) {
        qs_index fault = difference.items[i];
        while (at < truth->count && truth->items[at] < fault)
            at++;
        bool is_true = at < truth->count && truth->items[at] == fault;
        if (flipped[i])
            qs_word_list_add(arena, is_true ? &verdict->of_truth : &verdict->of_correction, fault);
    }
    verdict->on_logical = compare(chances, &verdict->of_truth, &verdict->of_correction);
    return qs_arena_status(arena, error);
}
