#include "model/logical_weight.h"

#include "base/heap.h"
#include "base/list.h"

#include <string.h>

/* A loop that avoids the boundary is sought from this many of the detectors where observables flip.
 */
enum { MOST_STARTS = 16 };

/* However common hyperedges are, a logical error is taken to need this many faults. */
enum { FEWEST_FAULTS = 4 };

typedef struct search {
    const qs_graph *graph;
    qs_arena *arena;
    qs_edge *edges;
    uint32_t *observables;
    uint32_t detectors;

    /* For each detector: the shortest path to it so far, and a hash of what that path flips. */
    uint32_t *distance;
    uint64_t *flipped;
    qs_word_list waiting; /* a heap of pairs of a distance and a detector */
    uint64_t shortest_loop;
} search;

static uint64_t flipped_by(const search *s, qs_index fault) {
    return qs_graph_observable_hash(s->graph, fault, s->observables);
}

/* Two paths that meet, and flip different observables, make a logical error. */
static void arrive(search *s, uint32_t detector, uint64_t distance, uint64_t flipped) {
    uint64_t known = s->distance[detector];
    if (known != QS_NONE && s->flipped[detector] != flipped)
        s->shortest_loop = qs_min(s->shortest_loop, known + distance);
    if (distance >= known)
        return;
    s->distance[detector] = (uint32_t)distance;
    s->flipped[detector] = flipped;
    qs_heap_add(s->arena, &s->waiting, qs_pair((uint32_t)distance, detector));
}

static void spread(search *s) {
    while (s->waiting.count) {
        uint64_t next = qs_heap_take_least(&s->waiting), distance = qs_first_of(next);
        uint32_t detector = qs_second_of(next);
        if (distance > s->distance[detector] || 2 * distance > s->shortest_loop)
            continue;
        for (uint32_t i = s->graph->operations->edges(s->graph, detector, s->edges); i-- > 0;)
            if (s->edges[i].other < QS_HYPEREDGE)
                arrive(s, (uint32_t)s->edges[i].other, distance + s->edges[i].length,
                       s->flipped[detector] ^ flipped_by(s, s->edges[i].fault));
    }
    memset(s->distance, 0xFF, s->detectors * sizeof *s->distance);
}

/* Starts paths from the boundary, and lists the detectors at which other loops might start. Returns
 * the cap that hyperedges set. */
static double survey(search *s, qs_list *starts) {
    double edges = 0, hyperedges = 0, shortest_lengths = 0, detectors_in_use = 0;
    for (uint32_t detector = 0; detector < s->detectors; detector++) {
        uint32_t count = s->graph->operations->edges(s->graph, detector, s->edges);
        uint64_t shortest = QS_NONE;
        bool is_start = false;
        for (const qs_edge *edge = s->edges; edge < s->edges + count; edge++) {
            shortest = qs_min(shortest, edge->length);
            hyperedges += edge->other == QS_HYPEREDGE;
            is_start |= edge->other < QS_HYPEREDGE && flipped_by(s, edge->fault);
            if (edge->other == QS_BOUNDARY)
                arrive(s, detector, edge->length, flipped_by(s, edge->fault));
        }
        if (is_start)
            qs_list_add(s->arena, starts, detector);
        edges += count;
        detectors_in_use += count > 0;
        shortest_lengths += count ? (double)shortest : 0;
    }
    return hyperedges
               ? fmax(FEWEST_FAULTS, edges / hyperedges) * shortest_lengths / detectors_in_use
               : INFINITY;
}

qseam_status qs_find_logical_weight(const qs_graph *graph, double *weight, qseam_error *error) {
    QS_SCRATCH(scratch);
    uint32_t detectors = (uint32_t)(graph->detectors_a_layer * graph->layers);
    search s = {.graph = graph,
                .arena = &scratch,
                .edges = QS_NEW(&scratch, qs_edge, graph->most_edges),
                .observables = QS_NEW(&scratch, uint32_t, qs_graph_observables(graph)),
                .detectors = detectors,
                .distance = QS_NEW(&scratch, uint32_t, detectors),
                .flipped = QS_NEW(&scratch, uint64_t, detectors),
                .shortest_loop = UINT64_MAX};
    qs_list starts = {0};
    QS_TRY(qs_arena_status(&scratch, error));
    memset(s.distance, 0xFF, detectors * sizeof *s.distance);
    double cap = survey(&s, &starts);
    if (cap < (double)s.shortest_loop)
        s.shortest_loop = (uint64_t)cap;
    spread(&s);
    for (size_t i = 0; i < starts.count; i += qs_ceil_div(starts.count, MOST_STARTS)) {
        arrive(&s, starts.items[i], 0, 0);
        spread(&s);
    }
    *weight = s.shortest_loop == UINT64_MAX ? INFINITY : (double)s.shortest_loop / QS_LENGTH_UNIT;
    return qs_arena_status(&scratch, error);
}
