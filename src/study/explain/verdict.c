#include "study/explain/verdict.h"

#include "base/union_find.h"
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
                parent[qs_root_of(parent, *earlier)] = i;
            *earlier = i;
        }
    }
    for (uint32_t i = 0; i < faults->count; i++)
        flipped[qs_root_of(parent, i)] ^=
            qs_graph_observable_hash(graph, faults->items[i], observables);
    for (uint32_t i = 0; i < faults->count; i++)
        flipped[i] = flipped[qs_root_of(parent, i)];
    return QSEAM_OK;
}

static qs_comparison compare(const qs_shot_chances *chances, const qs_word_list *truth,
                             const qs_word_list *correction) {
    double excess = qs_weight_of_faults(chances, truth) - qs_weight_of_faults(chances, correction);
    if (fabs(excess) < least_difference)
        return QS_AS_HEAVY;
    return excess < 0 ? QS_LIGHTER : QS_HEAVIER;
}

/* Appends the two halves of each mixed fault, and each other fault as it is. One half lights the
 * mixed fault's first detector. */
static qseam_status add_halves(qs_arena *arena, const qs_graph *graph, const qs_word_list *faults,
                               qs_word_list *halves, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_index *detectors = QS_NEW(&scratch, qs_index, graph->most_detectors);
    qs_edge *edges = QS_NEW(&scratch, qs_edge, graph->most_edges);
    qs_partner *partners = QS_NEW(&scratch, qs_partner, graph->most_partners);
    QS_TRY(qs_arena_status(&scratch, error));
    const qs_graph_operations *operations = graph->operations;
    for (size_t i = 0; i < faults->count; i++) {
        qs_index fault = faults->items[i], parts[] = {fault, fault};
        uint32_t left = operations->partners && operations->detectors(graph, fault, detectors)
                            ? operations->edges(graph, detectors[0], edges)
                            : 0;
        while (left-- > 0 && parts[0] == fault) {
            for (uint32_t j = operations->partners(graph, edges[left].fault, partners); j-- > 0;) {
                if (partners[j].mixed == fault) {
                    parts[0] = edges[left].fault;
                    parts[1] = partners[j].fault;
                }
            }
        }
        qs_word_list_append(arena, halves, parts, parts[0] == fault ? 1 : 2);
    }
    return qs_arena_status(arena, error);
}

/* Makes the correction right along the logical error, and leaves the rest of it alone. */
static qseam_status mend(qs_arena *arena, const qs_shot_chances *chances, const qs_word_list *truth,
                         const qs_word_list *correction, bool by_halves, qs_word_list *mended,
                         qseam_error *error) {
    qs_word_list difference = {0};
    if (by_halves) {
        QS_TRY(add_halves(arena, chances->graph, correction, mended, error));
        QS_TRY(add_halves(arena, chances->graph, truth, &difference, error));
    } else {
        qs_word_list_append(arena, mended, correction->items, correction->count);
        qs_word_list_append(arena, &difference, truth->items, truth->count);
    }
    qs_word_list_append(arena, &difference, mended->items, mended->count);
    qs_cancel_pairs(arena, &difference);
    uint64_t *flipped = QS_NEW(arena, uint64_t, difference.count);
    QS_TRY(qs_arena_status(arena, error));
    QS_TRY(find_pieces(chances->graph, &difference, flipped, error));
    for (size_t i = 0; i < difference.count; i++)
        if (flipped[i])
            qs_word_list_add(arena, mended, difference.items[i]);
    return qs_settle_faults(arena, chances, mended, error);
}

/* Appends the faults of one set that another lacks. */
static void add_only_in(qs_arena *arena, const qs_word_list *set, const qs_word_list *other,
                        qs_word_list *only) {
    for (size_t i = 0, at = 0; i < set->count; i++) {
        while (at < other->count && other->items[at] < set->items[i])
            at++;
        if (at == other->count || other->items[at] != set->items[i])
            qs_word_list_add(arena, only, set->items[i]);
    }
}

qseam_status qs_reach_verdict(qs_arena *arena, const qs_shot_chances *chances,
                              const qs_word_list *truth, const qs_word_list *correction,
                              qs_verdict *verdict, qseam_error *error) {
    QS_SCRATCH(scratch);
    /* Mixed faults join much of a noisy shot into one piece. So that wider piece is taken only if
     * it alone shows a lighter answer. */
    qs_word_list mended = {0}, wider = {0};
    QS_TRY(mend(&scratch, chances, truth, correction, true, &mended, error));
    QS_TRY(mend(&scratch, chances, truth, correction, false, &wider, error));
    if (compare(chances, &mended, correction) != QS_LIGHTER &&
        compare(chances, &wider, correction) == QS_LIGHTER)
        mended = wider;
    *verdict = (qs_verdict){.in_all = compare(chances, truth, correction),
                            .on_logical = compare(chances, &mended, correction)};
    add_only_in(arena, &mended, correction, &verdict->of_truth);
    add_only_in(arena, correction, &mended, &verdict->of_correction);
    return qs_arena_status(arena, error);
}
