#include "global/small/shot_reviews.h"

#include "global/results.h"

/* Places overlap, so a graph is one place if it has no more detectors, or seeds, than this. */
enum { FEW_DETECTORS = 2000, FEW_SEEDS = 6 };

/* The first seed is that of the whole graph. */
enum { WHOLE_GRAPH = 0 };

static qseam_status cover_graph(qs_shot_reviewer *reviewer, const qs_graph *graph,
                                qseam_error *error) {
    QS_SCRATCH(scratch);
    size_t count = graph->layers * graph->detectors_a_layer;
    qs_index *all = QS_NEW(&scratch, qs_index, count);
    qs_edge *edges = QS_NEW(&scratch, qs_edge, graph->most_edges);
    uint32_t *seed_of = QS_NEW(reviewer->arena, uint32_t, count);
    QS_TRY(qs_arena_status(&scratch, error));
    QS_TRY(qs_arena_status(reviewer->arena, error));
    if (graph->operations->edges(graph, count / 2, edges) &&
        !qs_places_hold_logicals(graph, (double)edges[0].length / QS_LENGTH_UNIT))
        return QSEAM_OK;
    for (size_t detector = 0; detector < count; detector++)
        all[detector] = detector;
    QS_TRY(qs_cover_detectors(reviewer->reviewer, graph, (qs_numbers){.items = all, .count = count},
                              reviewer->arena, &reviewer->seeds, seed_of, error));
    reviewer->seed_of = reviewer->seeds.count > FEW_SEEDS ? seed_of : NULL;
    return QSEAM_OK;
}

qseam_status qs_shot_reviewer_init(qs_arena *arena, const qs_problem *problem,
                                   const qs_graph *graph, qs_shot_reviewer *reviewer,
                                   qseam_error *error) {
    const qs_global_options *options = &problem->options;
    *reviewer =
        (qs_shot_reviewer){.arena = arena,
                           .problem = problem,
                           .graph = graph,
                           .detectors = QS_NEW(arena, qs_index, graph->most_detectors),
                           .observables = QS_NEW(arena, uint32_t, qs_graph_observables(graph))};
    qs_review_settings settings = {.high_effort = options->high_effort,
                                   .rounds = options->rounds,
                                   .most_tries = options->tries,
                                   .isa = options->isa,
                                   .wide_places = true,
                                   .graph_is_fixed = !problem->shots_have_chances};
    QS_TRY(qs_reviewer_new(arena, settings, &reviewer->reviewer, error));
    qs_word_list_add(arena, &reviewer->seeds, QS_WHOLE_GRAPH);
    if (problem->graph.logical_weight > 0 &&
        graph->layers * graph->detectors_a_layer > FEW_DETECTORS)
        QS_TRY(cover_graph(reviewer, &problem->graph, error));
    return qs_arena_status(arena, error);
}

static void visit_faults(qs_shot_reviewer *reviewer, const qs_word_list *faults, uint32_t shot) {
    const qs_graph *graph = reviewer->graph;
    for (size_t i = 0; i < faults->count; i++)
        if (graph->operations->detectors(graph, faults->items[i], reviewer->detectors))
            qs_word_list_add(reviewer->arena, &reviewer->visits,
                             qs_pair(reviewer->seed_of[reviewer->detectors[0]], shot));
}

/* The places were made for the problem's own chances, and may be too small for a shot's. */
static void plan_visits(qs_shot_reviewer *reviewer, const qs_shot *shot, uint32_t number,
                        bool disputes_only) {
    qs_word_list *disputed = &reviewer->changes;
    if (!reviewer->seed_of ||
        reviewer->graph->logical_weight != reviewer->problem->graph.logical_weight) {
        qs_word_list_add(reviewer->arena, &reviewer->visits, qs_pair(WHOLE_GRAPH, number));
        return;
    }
    disputed->count = 0;
    if (disputes_only) {
        qs_word_list_append(reviewer->arena, disputed, shot->faults.items, shot->faults.count);
        qs_word_list_append(reviewer->arena, disputed, shot->rival.items, shot->rival.count);
        qs_cancel_pairs(reviewer->arena, disputed);
    }
    visit_faults(reviewer, disputes_only ? disputed : &shot->faults, number);
}

static qseam_status visit_place(qs_shot_reviewer *reviewer, qs_shot *shots, const uint64_t *visits,
                                size_t count, qseam_error *error) {
    qs_numbers detectors;
    if (!QS_RESERVE(reviewer->arena, reviewer->tasks, reviewer->task_capacity, count))
        return qs_arena_status(reviewer->arena, error);
    for (size_t i = 0; i < count; i++) {
        qs_shot *shot = &shots[qs_second_of(visits[i])];
        reviewer->tasks[i] = (qs_review_task){.faults = qs_numbers_in(&shot->faults),
                                              .rival = qs_numbers_in(&shot->rival),
                                              .findings = &shot->findings};
    }
    QS_TRY(qs_open_place(reviewer->reviewer, reviewer->graph,
                         reviewer->seeds.items[qs_first_of(visits[0])], &detectors, error));
    return qs_review_together(reviewer->reviewer, reviewer->tasks, count, reviewer->arena, error);
}

/* A prediction that stays, though the review would change it, has the review's odds against it. */
static qseam_status conclude(qs_shot_reviewer *reviewer, qs_shot *shot, qs_review_purpose purpose,
                             qseam_error *error) {
    qs_word_list *changes = &reviewer->changes;
    double odds_against = 0;
    changes->count = 0;
    QS_TRY(qs_merge_findings(reviewer->reviewer, qs_numbers_in(&shot->findings), reviewer->arena,
                             changes, &odds_against, error));
    shot->confidence = qs_confidence_of(odds_against + qs_odds_without_review(reviewer->graph, 0));
    if (purpose != QS_TO_RATE) {
        qs_word_list_append(reviewer->arena, &shot->faults, changes->items, changes->count);
        qs_cancel_pairs(reviewer->arena, &shot->faults);
        return QSEAM_OK;
    }
    uint64_t flipped = 0;
    for (size_t i = 0; i < changes->count; i++)
        flipped ^=
            qs_graph_observable_hash(reviewer->graph, changes->items[i], reviewer->observables);
    shot->confidence = flipped ? -fabsf(shot->confidence) : shot->confidence;
    return QSEAM_OK;
}

static bool is_due(const qs_shot *shot, qs_review_purpose purpose) {
    return shot->outcome == QS_SOLVED && (purpose != QS_TO_SETTLE_DISPUTES || shot->is_disputed);
}

qseam_status qs_review_shots(qs_shot_reviewer *reviewer, qs_shot *shots, size_t count,
                             qs_review_purpose purpose, qseam_error *error) {
    qs_word_list *visits = &reviewer->visits;
    visits->count = 0;
    for (uint32_t i = 0; i < count; i++) {
        shots[i].findings.count = 0;
        if (is_due(&shots[i], purpose))
            plan_visits(reviewer, &shots[i], i, purpose == QS_TO_SETTLE_DISPUTES);
    }
    qs_sort_distinct(reviewer->arena, visits);
    QS_TRY(qs_arena_status(reviewer->arena, error));
    for (size_t first = 0, end = 0; first < visits->count; first = end) {
        end = qs_end_of_run(visits, first);
        QS_TRY(visit_place(reviewer, shots, visits->items + first, end - first, error));
    }
    for (size_t i = 0; i < count; i++)
        if (is_due(&shots[i], purpose))
            QS_TRY(conclude(reviewer, &shots[i], purpose, error));
    return qs_arena_status(reviewer->arena, error);
}
