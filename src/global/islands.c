#include "global/islands.h"

#include "global/graph_growth.h"
#include "model/loops.h"

/* Growth is sure to be right while the error weighs less than half of a logical. But the error may
 * be heavier than what explains it, and may spread over a few islands, so doubt starts sooner. A
 * lone fault is seldom part of a longer chain, and gets more trust. */
static const double doubtful_share = 0.45;
static const double doubtful_share_if_lone = 0.5;

/* Where many detectors are lit, one logical error may run through several light islands. */
static const double doubtful_share_together = 0.5;

/* A heavy island is still safe if a logical error through it has far to go outside it: this many of
 * its faults' mean length, and this share of the logical's weight. */
static const double safe_faults = 2;
static const double safe_share = 0.1;

/* A view is quiet while a detector has this many lit neighbours on average, or fewer, and this
 * share of the detectors is lit. Beyond either, sum-product over all faults is the quicker start.
 */
static const double most_lit_neighbours = 0.5;
static const double most_lit_share = 0.07;

struct qs_island_grower {
    qs_graph_growth growth;
    qs_loop_search loops;
    qs_island *islands;
    uint32_t *island_at; /* by name, for the roots */
    qs_index *numbers;   /* the islands' reaches and faults */
    size_t island_capacity, island_at_capacity, number_capacity;
};

qseam_status qs_island_grower_new(qs_arena *arena, qs_island_grower **grower, qseam_error *error) {
    *grower = QS_NEW(arena, qs_island_grower, 1);
    qs_arena *own = qs_arena_child(arena);
    QS_TRY(qs_arena_status(arena, error));
    qs_graph_growth_init(own, &(*grower)->growth);
    (*grower)->loops.arena = own;
    return QSEAM_OK;
}

static qs_island *island_of(qs_island_grower *grower, uint32_t name) {
    return &grower->islands[grower->island_at[qs_island_root(&grower->growth.seen, name)]];
}

/* Until the lists have been given their room, this only counts. */
static inline void add_number(qs_numbers *list, qs_index number) {
    if (list->items)
        ((qs_index *)list->items)[list->count] = number;
    list->count++;
}

static inline void add_fault(qs_island *island, qs_index fault, uint32_t length) {
    island->length += island->faults.items ? length : 0;
    add_number(&island->faults, fault);
}

/* An island's lit detectors come first in its reach. */
static void deal_out(qs_island_grower *grower) {
    const qs_graph_growth *growth = &grower->growth;
    const qs_growth *rows = &growth->rows;
    for (uint32_t name = 0; name < growth->lit_count; name++) {
        qs_island *island = island_of(grower, name);
        const qs_lone_fault *lone = &growth->lone[name];
        add_number(&island->reach, growth->seen.items[name].detector);
        island->lit = island->reach;
        if (lone->detectors && lone->first == name)
            add_fault(island, lone->fault, lone->length);
    }
    for (const qs_growth_row *row = rows->rows; row < rows->rows + rows->row_count; row++)
        if (row->name >= growth->lit_count)
            add_number(&island_of(grower, row->name)->reach, row->key);
    for (size_t i = 0; i < rows->pivot_count; i++) {
        const qs_opened_fault *fault = &growth->opened[rows->pivots[i].fault];
        if (rows->faults[rows->pivots[i].fault].chosen)
            add_fault(island_of(grower, fault->detector), fault->number, fault->length);
    }
}

/* An island's root is its least name, and so a lit detector. */
static size_t start_islands(qs_island_grower *grower) {
    const qs_graph_growth *growth = &grower->growth;
    size_t count = 0;
    for (uint32_t name = 0; name < growth->lit_count; name++) {
        if (growth->seen.items[name].parent != name)
            continue;
        grower->island_at[name] = (uint32_t)count;
        grower->islands[count++] = (qs_island){.outcome = growth->states[name].outcome,
                                               .stopped = growth->states[name].stopped};
    }
    return count;
}

static bool is_doubtful(qs_island_grower *grower, const qs_graph *graph, const qs_island *island) {
    double logical = graph->logical_weight * QS_LENGTH_UNIT, length = (double)island->length;
    size_t faults = island->faults.count;
    if (island->stopped || island->outcome != QS_SOLVED)
        return false;
    if (graph->is_strongly_mixed ||
        length < logical * (faults > 1 ? doubtful_share : doubtful_share_if_lone))
        return graph->is_strongly_mixed;
    double safe = safe_faults * length / (double)faults + safe_share * logical;
    return safe >= logical || qs_may_close_loop(&grower->loops, graph, island->reach.items,
                                                island->reach.count, (uint64_t)safe);
}

qseam_status qs_grow_islands(qs_island_grower *grower, const qs_graph *graph, qs_numbers lit,
                             qs_border border, qs_islands *islands, qseam_error *error) {
    const qs_growth *rows = &grower->growth.rows;
    qs_arena *arena = rows->arena;
    *islands = (qs_islands){0};
    QS_TRY(qs_arena_status(arena, error));
    qs_grow_on_graph(&grower->growth, graph, lit, border);
    if (arena->refused || !QS_RESERVE(arena, grower->islands, grower->island_capacity, lit.count) ||
        !QS_RESERVE(arena, grower->island_at, grower->island_at_capacity, lit.count) ||
        !QS_RESERVE(arena, grower->numbers, grower->number_capacity,
                    2 * (lit.count + rows->row_count)))
        return qs_arena_status(arena, error);
    *islands = (qs_islands){.items = grower->islands, .count = start_islands(grower)};
    deal_out(grower);
    qs_index *next = grower->numbers;
    for (qs_island *island = grower->islands; island < grower->islands + islands->count; island++) {
        size_t reach = island->reach.count, faults = island->faults.count;
        island->reach = (qs_numbers){.items = next};
        island->faults = (qs_numbers){.items = next + reach};
        next += reach + faults;
    }
    deal_out(grower);
    for (qs_island *island = grower->islands; island < grower->islands + islands->count; island++)
        island->doubtful = is_doubtful(grower, graph, island);
    return qs_arena_status(arena, error);
}

static double most_lit_if_sparse(const qs_graph *graph, qs_index detectors) {
    enum { MOST_NEIGHBOURS = 12 }; /* a few detectors may have many more than the usual ones */
    return (double)detectors *
           fmin(most_lit_share,
                most_lit_neighbours / (double)qs_min(graph->most_edges, MOST_NEIGHBOURS));
}

/* The faults in a logical, if each is as short as is usual for a detector's shortest. */
static double faults_in_logical(const qs_graph *graph, qs_index detectors) {
    enum { SAMPLES = 16, MOST_EDGES = 256 };
    qs_edge edges[MOST_EDGES];
    double lengths = 0, count = 0;
    for (qs_index sample = 0; sample < SAMPLES && graph->most_edges <= MOST_EDGES; sample++) {
        uint32_t shortest = UINT32_MAX;
        for (uint32_t i = graph->operations->edges(graph, sample * detectors / SAMPLES, edges);
             i-- > 0;)
            shortest = (uint32_t)qs_min(shortest, edges[i].length);
        lengths += shortest < UINT32_MAX ? shortest : 0;
        count += shortest < UINT32_MAX;
    }
    return count > 0 && graph->logical_weight > 0
               ? graph->logical_weight * QS_LENGTH_UNIT * count / lengths
               : INFINITY;
}

/* An error lighter than half of a logical must be quiet however small the view. It lights no more
 * detectors than its faults have, and about as many as two sides of a square of them. */
qs_index qs_most_lit_if_quiet(const qs_graph *graph, qs_index detectors) {
    double sparse = most_lit_if_sparse(graph, detectors), light = 2 * sqrt((double)detectors);
    if (light > sparse)
        light = fmin(light, (faults_in_logical(graph, detectors) / 2 + 1) * graph->most_detectors);
    return (qs_index)fmax(sparse, light);
}

bool qs_are_doubtful_together(const qs_graph *graph, qs_index lit, qs_index detectors,
                              uint64_t length) {
    return (double)length >= doubtful_share_together * graph->logical_weight * QS_LENGTH_UNIT &&
           (double)lit > most_lit_if_sparse(graph, detectors);
}
