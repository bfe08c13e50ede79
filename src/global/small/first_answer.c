#include "global/small/first_answer.h"

#include "global/results.h"
#include "global/review/odds.h"

static void list_likely_faults(qs_answerer *answerer) {
    const qs_graph *graph = answerer->graph;
    for (qs_index fault = 0; fault < graph->layers * graph->faults_a_layer; fault++)
        if (graph->operations->chance(graph, fault) > 0.5)
            qs_word_list_add(answerer->arena, &answerer->likely, fault);
}

/* The solver is several times as quick on grids as on listed faults, and so takes over sooner. */
static size_t most_lit_for_islands(const qs_problem *problem) {
    const double most_share_on_grids = 0.025;
    double detectors = (double)(problem->graph.layers * problem->graph.detectors_a_layer);
    qs_index quiet = qs_most_lit_if_quiet(&problem->graph, (qs_index)detectors);
    if (!qs_has_grids(problem->parts.subject) || problem->options.rounds == 0)
        return quiet;
    return qs_min(quiet, (qs_index)fmax(most_share_on_grids * detectors, 2 * sqrt(detectors)));
}

qseam_status qs_answerer_init(qs_arena *arena, const qs_problem *problem, qs_shot_graph *shot_graph,
                              qs_answerer *answerer, qseam_error *error) {
    const qs_graph *graph = problem->shots_have_chances ? &shot_graph->graph : &problem->graph;
    *answerer = (qs_answerer){.arena = arena,
                              .problem = problem,
                              .graph = graph,
                              .shot_graph = shot_graph,
                              .most_lit = most_lit_for_islands(problem),
                              .detectors = QS_NEW(arena, qs_index, graph->most_detectors),
                              .observables = QS_NEW(arena, uint32_t, qs_graph_observables(graph)),
                              .place = {.arena = arena},
                              .splicer = {.set = {.arena = arena}}};
    if (!problem->shots_have_chances && graph->has_likely_faults)
        list_likely_faults(answerer);
    return qs_island_grower_new(arena, &answerer->grower, error);
}

/* Stops, and returns false, once there are more than `most`. */
static bool list_lit(qs_answerer *answerer, const qs_whole_shots *all, size_t shot, size_t most) {
    const qs_graph *graph = answerer->graph;
    qs_word_list *lit = &answerer->lit;
    qs_index first = 0;
    lit->count = 0;
    for (size_t layer = 0; layer < graph->layers; layer++) {
        QS_EACH_TYPE (pauli, &answerer->problem->form) {
            const qs_observed *observed = &all->observed[pauli];
            const uint8_t *row = qs_row(observed->detectors, shot * observed->rows_a_shot + layer);
            QS_EACH_BIT (bit, row, 0, graph->detectors_of_type[pauli]) {
                if (lit->count == most)
                    return false;
                qs_word_list_add(answerer->arena, lit, first + bit);
            }
            first += graph->detectors_of_type[pauli];
        }
    }
    return true;
}

/* Growth takes faults to be absent unless detectors say otherwise, so it explains what the likely
 * ones leave. */
static void assume_likely_faults(qs_answerer *answerer) {
    const qs_graph *graph = answerer->graph;
    for (size_t i = 0; i < answerer->likely.count; i++)
        qs_word_list_append(
            answerer->arena, &answerer->lit, answerer->detectors,
            graph->operations->detectors(graph, answerer->likely.items[i], answerer->detectors));
    qs_cancel_pairs(answerer->arena, &answerer->lit);
}

/* Among many islands, one may hide a logical error though none is in doubt. So high effort reviews
 * a shot that weighs as much as this many logicals, if some island weighs this share of one. */
static const double many_logicals = 4;
static const double heavy_share = 0.3;

/* Returns whether any island is in doubt. */
static bool gather_islands(qs_answerer *answerer, qs_islands islands, qs_shot *shot) {
    bool is_doubtful = false;
    uint64_t heaviest = 0, length = 0;
    for (size_t i = 0; i < islands.count; i++) {
        const qs_island *island = &islands.items[i];
        shot->outcome = (qs_outcome)qs_max(shot->outcome, island->outcome);
        is_doubtful |= island->doubtful;
        heaviest = qs_max(heaviest, island->length);
        length += island->length;
        for (size_t j = 0; j < island->faults.count; j++)
            qs_word_list_add(answerer->arena, &shot->faults, island->faults.items[j]);
    }
    if (answerer->problem->form.confidence)
        shot->confidence = qs_confidence_of((double)qs_max(1, islands.count) *
                                            qs_odds_without_review(answerer->graph, heaviest));
    double logical = answerer->graph->logical_weight * QS_LENGTH_UNIT;
    is_doubtful |= answerer->problem->options.high_effort &&
                   (double)length > many_logicals * logical &&
                   (double)heaviest > heavy_share * logical;
    return is_doubtful ||
           (islands.count > 1 &&
            qs_are_doubtful_together(answerer->graph, answerer->lit.count,
                                     answerer->graph->layers * answerer->graph->detectors_a_layer,
                                     length));
}

qseam_status qs_grow_first(qs_answerer *answerer, const qs_whole_shots *all, qs_shot *shot,
                           bool even_if_busy, bool *is_final, qseam_error *error) {
    const qs_problem *problem = answerer->problem;
    qs_islands islands = {0};
    shot->faults.count = shot->rival.count = 0;
    shot->outcome = QS_SOLVED;
    shot->has_grown = shot->is_disputed = *is_final = false;
    if (!list_lit(answerer, all, shot->number, even_if_busy ? SIZE_MAX : answerer->most_lit))
        return QSEAM_OK;
    if (problem->shots_have_chances) {
        answerer->likely.count = 0;
        qs_survey_shot(answerer->shot_graph);
        if (answerer->graph->has_likely_faults)
            list_likely_faults(answerer);
    }
    if (answerer->likely.count)
        assume_likely_faults(answerer);
    if (answerer->lit.count)
        QS_TRY(qs_grow_islands(answerer->grower, answerer->graph, qs_numbers_in(&answerer->lit),
                               (qs_border){0}, &islands, error));
    bool is_doubtful = gather_islands(answerer, islands, shot);
    if (answerer->likely.count) {
        qs_word_list_append(answerer->arena, &shot->faults, answerer->likely.items,
                            answerer->likely.count);
        qs_cancel_pairs(answerer->arena, &shot->faults);
    }
    shot->has_grown = shot->outcome == QS_SOLVED;
    *is_final = shot->has_grown ? !is_doubtful : shot->outcome == QS_IMPOSSIBLE;
    return qs_arena_status(answerer->arena, error);
}

/* Leaves the faults of both in the place's numbers, and says whether the choice matters. If only
 * predictions are wanted, it does not where the two share all faults that flip an observable. */
static bool differ(qs_answerer *answerer, const qs_word_list *first, const qs_word_list *second) {
    const qs_problem *problem = answerer->problem;
    const qs_graph *graph = answerer->graph;
    qs_word_list *both = &answerer->place.numbers;
    both->count = 0;
    qs_word_list_append(answerer->arena, both, first->items, first->count);
    qs_word_list_append(answerer->arena, both, second->items, second->count);
    qs_cancel_pairs(answerer->arena, both);
    bool matters = both->count && qs_needs_whole_corrections(problem);
    for (size_t i = 0; i < both->count && !matters; i++)
        matters = graph->operations->observables(graph, both->items[i], answerer->observables);
    qs_word_list_append(answerer->arena, both, first->items, first->count);
    return matters;
}

static void add_answer(qs_answerer *answerer, const qs_word_list *faults) {
    qs_find_in_place(&answerer->place, faults->items, faults->count, &answerer->in_place);
    qs_add_answer(&answerer->splicer, &answerer->answers, &answerer->in_place);
}

static void take_answer(const qs_answerer *answerer, const qs_answer *answer,
                        qs_word_list *faults) {
    faults->count = 0;
    for (size_t i = 0; i < answer->faults.count; i++)
        qs_word_list_add(answerer->arena, faults,
                         answerer->place.numbers.items[answer->faults.items[i]]);
}

qseam_status qs_keep_lighter_pieces(qs_answerer *answerer, qs_shot *shot, const qs_word_list *other,
                                    qseam_error *error) {
    if (!differ(answerer, &shot->faults, other))
        return qs_arena_status(answerer->arena, error);
    QS_TRY(qs_fill_place(&answerer->place, answerer->graph, error));
    QS_TRY(qs_start_splicing(&answerer->splicer, &answerer->place, error));
    answerer->answers.count = answerer->answers.votes = 0;
    add_answer(answerer, other);
    add_answer(answerer, &shot->faults);
    const qs_answer *kept = answerer->answers.kept;
    shot->is_disputed = answerer->answers.count > 1 && qs_is_close(&answerer->answers, &kept[1]);
    take_answer(answerer, &kept[0], &shot->faults);
    if (shot->is_disputed)
        take_answer(answerer, &kept[1], &shot->rival);
    return qs_arena_status(answerer->arena, error);
}
