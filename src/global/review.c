#include "global/review.h"

#include "global/review/ball.h"
#include "global/review/findings.h"

/* A place's radius is a share of a logical's weight. A tight place suits a doubtful island. Wide
 * ones suit a whole correction, since they overlap less. Each covers the last share of its radius.
 */
static const double tight_radius = 0.75;
static const double wide_radius = 2;
static const double covered_share = 0.65;
enum { LEAST_DETECTORS = 64, MOST_DETECTORS = 1 << 14 }; /* on each side of a place */

/* The most faults that a logical may have, and still fit in a place. */
enum { LONGEST_LOGICAL = 64 };

/* At most, unless more are asked for. */
enum { TRIES_AT_NORMAL_EFFORT = 16 };

/* This many corrections are tried side by side. */
enum { TRIALS_AT_ONCE = 64 };

/* On a fixed graph, places stay laid out until they have this many faults, of about 1 kB each. */
enum { MOST_KEPT_FAULTS = 1 << 18 };

/* A place's faults are listed when it is first reviewed. */
typedef struct laid_out_place {
    bool is_listed, overlaps; /* the second: it is wide, and not the whole graph */
    qs_place place;
    qs_trier trier;
} laid_out_place;

struct qs_reviewer {
    qs_arena *arena;
    qs_review_settings settings;
    qs_ball ball;
    qs_merger merger;
    qs_trial trials[TRIALS_AT_ONCE];

    /* The open place is the last of these, or one that was kept. */
    const qs_graph *graph;
    qs_index seed; /* of the last */
    laid_out_place *open, **places;
    size_t place_count, place_capacity, kept_faults;
    qs_map place_of; /* a seed */

    qs_word_list uncovered, faults;
    qs_map covered;
    qs_partner *partners;
    uint32_t *observables;
    size_t partner_capacity, observable_capacity;
};

qseam_status qs_reviewer_new(qs_arena *arena, qs_review_settings settings, qs_reviewer **reviewer,
                             qseam_error *error) {
    *reviewer = QS_NEW(arena, qs_reviewer, 1);
    qs_arena *own = qs_arena_child(arena);
    QS_TRY(qs_arena_status(arena, error));
    settings.most_tries =
        (uint32_t)qs_max(settings.most_tries, settings.high_effort ? 1 : TRIES_AT_NORMAL_EFFORT);
    **reviewer = (qs_reviewer){
        .arena = own, .settings = settings, .ball = {.arena = own}, .merger = {.arena = own}};
    return QSEAM_OK;
}

/* ---- Places */

static bool has_wide_places(const qs_reviewer *reviewer) {
    return reviewer->settings.high_effort || reviewer->settings.wide_places;
}

static qs_ball_size size_of_place(const qs_reviewer *reviewer, const qs_graph *graph) {
    double share = has_wide_places(reviewer) ? wide_radius : tight_radius;
    return (qs_ball_size){
        .radius = share * graph->logical_weight, .least = LEAST_DETECTORS, .most = MOST_DETECTORS};
}

static qseam_status start_ball(qs_reviewer *reviewer, const qs_graph *graph, qseam_error *error) {
    qs_arena *arena = reviewer->arena;
    if (qs_empty_ball(&reviewer->ball, graph) &&
        QS_RESERVE(arena, reviewer->partners, reviewer->partner_capacity, graph->most_partners))
        (void)QS_RESERVE(arena, reviewer->observables, reviewer->observable_capacity,
                         qs_graph_observables(graph));
    return qs_arena_status(arena, error);
}

bool qs_places_hold_logicals(const qs_graph *graph, double fault_weight) {
    return graph->logical_weight <= LONGEST_LOGICAL * fault_weight;
}

qseam_status qs_cover_detectors(qs_reviewer *reviewer, const qs_graph *graph, qs_numbers ascending,
                                qs_arena *arena, qs_word_list *seeds, uint32_t *seed_of,
                                qseam_error *error) {
    qs_ball *ball = &reviewer->ball;
    qs_ball_size size = size_of_place(reviewer, graph);
    size = (qs_ball_size){
        .radius = covered_share * size.radius, .least = size.least / 4, .most = size.most / 4};
    qs_map_clear(&reviewer->covered);
    for (size_t i = 0; i < ascending.count; i++) {
        if (qs_map_find(&reviewer->covered, ascending.items[i]) == QS_NONE) {
            QS_TRY(start_ball(reviewer, graph, error));
            qs_widen_ball(ball, graph, ascending.items[i], size);
            for (size_t j = 0; j < ball->detectors.count; j++) {
                uint32_t *seed =
                    qs_map_at(reviewer->arena, &reviewer->covered, ball->detectors.items[j]);
                if (seed && *seed == QS_NONE)
                    *seed = (uint32_t)seeds->count;
            }
            qs_word_list_add(arena, seeds, ascending.items[i]);
        }
        if (seed_of)
            seed_of[i] = qs_map_find(&reviewer->covered, ascending.items[i]);
    }
    QS_TRY(qs_arena_status(reviewer->arena, error));
    return qs_arena_status(arena, error);
}

qseam_status qs_choose_seeds(qs_reviewer *reviewer, const qs_graph *graph, qs_numbers faults,
                             qs_arena *arena, qs_word_list *seeds, qseam_error *error) {
    qs_word_list *uncovered = &reviewer->uncovered;
    QS_TRY(start_ball(reviewer, graph, error));
    uncovered->count = 0;
    for (size_t i = 0; i < faults.count; i++)
        if (graph->operations->detectors(graph, faults.items[i], reviewer->ball.ends))
            qs_word_list_add(reviewer->arena, uncovered, reviewer->ball.ends[0]);
    qs_sort_distinct(reviewer->arena, uncovered);
    return qs_cover_detectors(reviewer, graph, qs_numbers_in(uncovered), arena, seeds, NULL, error);
}

static bool flips_observable(qs_reviewer *reviewer, const qs_graph *graph,
                             const qs_word_list *faults) {
    for (size_t i = 0; i < faults->count; i++)
        if (graph->operations->observables(graph, faults->items[i], reviewer->observables))
            return true;
    return false;
}

/* Listed faults do not join a graph's two sides, so the ball goes on from the nearest partner. */
static void cross_to_other_side(qs_reviewer *reviewer, const qs_graph *graph) {
    const qs_graph_operations *operations = graph->operations;
    qs_ball *ball = &reviewer->ball;
    for (size_t i = 0; i < ball->detectors.count; i++) {
        for (uint32_t j = operations->edges(graph, ball->detectors.items[i], ball->edges);
             j-- > 0;) {
            if (operations->partners(graph, ball->edges[j].fault, reviewer->partners) &&
                operations->detectors(graph, reviewer->partners[0].fault, ball->ends)) {
                qs_widen_ball(ball, graph, ball->ends[0], size_of_place(reviewer, graph));
                return;
            }
        }
    }
}

static qseam_status find_ball(qs_reviewer *reviewer, const qs_graph *graph, qs_index seed,
                              qseam_error *error) {
    qs_ball *ball = &reviewer->ball;
    reviewer->faults.count = 0;
    qs_widen_ball(ball, graph, seed, size_of_place(reviewer, graph));
    qs_list_faults_in_ball(ball, graph, &reviewer->faults);
    if (!flips_observable(reviewer, graph, &reviewer->faults))
        ball->detectors.count = 0;
    else if (graph->operations->partners)
        cross_to_other_side(reviewer, graph);
    return qs_arena_status(reviewer->arena, error);
}

static qseam_status add_place(qs_reviewer *reviewer, qseam_error *error) {
    qs_arena *arena = reviewer->arena;
    const qs_review_settings *settings = &reviewer->settings;
    laid_out_place *added = QS_NEW(arena, laid_out_place, 1);
    size_t count = reviewer->place_count + 1;
    // NOLINTNEXTLINE(bugprone-sizeof-expression): the items are pointers
    if (!added || !QS_RESERVE(arena, reviewer->places, reviewer->place_capacity, count))
        return qs_arena_status(arena, error);
    *added = (laid_out_place){.place = {.arena = arena},
                              .trier = {.arena = arena,
                                        .isa = settings->isa,
                                        .rounds = settings->rounds,
                                        .most_tries = settings->most_tries}};
    reviewer->places[reviewer->place_count++] = added;
    return QSEAM_OK;
}

/* Makes the last place free for another seed. What it held is kept, if that is allowed. */
static qseam_status free_last_place(qs_reviewer *reviewer, qseam_error *error) {
    laid_out_place *last =
        reviewer->place_count ? reviewer->places[reviewer->place_count - 1] : NULL;
    if (!last)
        return add_place(reviewer, error);
    if (!last->is_listed || !reviewer->settings.graph_is_fixed ||
        reviewer->kept_faults > MOST_KEPT_FAULTS) {
        last->is_listed = false;
        return QSEAM_OK;
    }
    uint32_t *number = qs_map_at(reviewer->arena, &reviewer->place_of, reviewer->seed);
    if (number)
        *number = (uint32_t)reviewer->place_count - 1;
    reviewer->kept_faults += last->place.numbers.count;
    return add_place(reviewer, error);
}

qseam_status qs_open_place(qs_reviewer *reviewer, const qs_graph *graph, qs_index seed,
                           qs_numbers *detectors, qseam_error *error) {
    size_t count = reviewer->place_count;
    uint32_t known = qs_map_find(&reviewer->place_of, seed);
    if (reviewer->settings.graph_is_fixed && count && seed == reviewer->seed &&
        reviewer->places[count - 1]->is_listed)
        known = (uint32_t)count - 1;
    *detectors = (qs_numbers){0};
    reviewer->graph = graph;
    if (known != QS_NONE) {
        reviewer->open = reviewer->places[known];
        return QSEAM_OK;
    }
    QS_TRY(free_last_place(reviewer, error));
    reviewer->open = reviewer->places[reviewer->place_count - 1];
    reviewer->seed = seed;
    reviewer->open->overlaps = has_wide_places(reviewer) && seed != QS_WHOLE_GRAPH;
    QS_TRY(start_ball(reviewer, graph, error));
    if (seed != QS_WHOLE_GRAPH)
        QS_TRY(find_ball(reviewer, graph, seed, error));
    *detectors = qs_numbers_in(&reviewer->ball.detectors);
    return QSEAM_OK;
}

qseam_status qs_measure_places(const qs_graph *graph, qs_review_settings settings, uint64_t *layers,
                               qseam_error *error) {
    enum { SAMPLES = 6, FAR_FROM_THE_START = 1 << 16, ALLOWANCE = 2 };
    QS_SCRATCH(scratch);
    qs_reviewer *reviewer = NULL;
    QS_TRY(qs_reviewer_new(&scratch, settings, &reviewer, error));
    qs_ball *ball = &reviewer->ball;
    qs_index width = graph->detectors_a_layer;
    uint64_t middle = qs_min(graph->layers / 2, FAR_FROM_THE_START);
    *layers = width ? ALLOWANCE : 0;
    for (uint64_t sample = 0; sample < SAMPLES && *layers; sample++) {
        qs_index seed = middle * width + (qs_scramble(sample) >> 8) % width;
        QS_TRY(start_ball(reviewer, graph, error));
        if (graph->operations->edges(graph, seed, ball->edges) &&
            !qs_places_hold_logicals(graph, (double)ball->edges[0].length / QS_LENGTH_UNIT)) {
            *layers = 0;
            break;
        }
        qs_widen_ball(ball, graph, seed, size_of_place(reviewer, graph));
        for (size_t i = 0; i < ball->detectors.count; i++) {
            uint64_t at = ball->detectors.items[i] / width;
            *layers = qs_max(*layers, qs_max(at, middle) - qs_min(at, middle) + ALLOWANCE);
        }
    }
    return qs_arena_status(reviewer->arena, error);
}

static void list_all_faults(qs_reviewer *reviewer, qs_word_list *faults) {
    const qs_graph *graph = reviewer->graph;
    qs_edge *edges = reviewer->ball.edges;
    for (qs_index detector = 0; detector < graph->layers * graph->detectors_a_layer; detector++)
        for (uint32_t i = graph->operations->edges(graph, detector, edges); i-- > 0;)
            if (edges[i].other > detector)
                qs_word_list_add(reviewer->arena, faults, edges[i].fault);
}

static qseam_status list_place(qs_reviewer *reviewer, qseam_error *error) {
    qs_place *place = &reviewer->open->place;
    place->numbers.count = 0;
    if (reviewer->seed == QS_WHOLE_GRAPH)
        list_all_faults(reviewer, &place->numbers);
    else
        qs_list_faults_in_ball(&reviewer->ball, reviewer->graph, &place->numbers);
    QS_TRY(qs_fill_place(place, reviewer->graph, error));
    if (place->numbers.count)
        QS_TRY(qs_prepare_tries(&reviewer->open->trier, place, error));
    reviewer->open->is_listed = true;
    return QSEAM_OK;
}

/* ---- Reviews */

qseam_status qs_review_together(qs_reviewer *reviewer, const qs_review_task *tasks, size_t count,
                                qs_arena *arena, qseam_error *error) {
    qs_trial *trials = reviewer->trials;
    if (!reviewer->open->is_listed)
        QS_TRY(list_place(reviewer, error));
    for (size_t done = 0; done < count && reviewer->open->place.numbers.count;
         done += TRIALS_AT_ONCE) {
        const qs_review_task *next = tasks + done;
        size_t together = qs_min(TRIALS_AT_ONCE, count - done);
        for (size_t i = 0; i < together; i++) {
            qs_find_in_place(&reviewer->open->place, next[i].faults.items, next[i].faults.count,
                             &trials[i].given);
            qs_find_in_place(&reviewer->open->place, next[i].rival.items, next[i].rival.count,
                             &trials[i].rival);
        }
        QS_TRY(qs_run_trials(&reviewer->open->trier, trials, together, error));
        for (size_t i = 0; i < together; i++)
            qs_write_findings(&reviewer->open->trier.splicer, &trials[i], reviewer->open->overlaps,
                              arena, next[i].findings);
    }
    QS_TRY(qs_arena_status(reviewer->arena, error));
    return qs_arena_status(arena, error);
}

qseam_status qs_review_place(qs_reviewer *reviewer, qs_numbers faults, qs_arena *arena,
                             qs_word_list *findings, qseam_error *error) {
    qs_review_task task = {.faults = faults, .findings = findings};
    return qs_review_together(reviewer, &task, 1, arena, error);
}

qseam_status qs_merge_findings(qs_reviewer *reviewer, qs_numbers findings, qs_arena *arena,
                               qs_word_list *changes, double *odds_against, qseam_error *error) {
    *odds_against += qs_settle_findings(&reviewer->merger, findings, arena, changes);
    QS_TRY(qs_arena_status(reviewer->arena, error));
    return qs_arena_status(arena, error);
}
