#include "model/loops.h"

#include "base/heap.h"

static bool start_search(qs_loop_search *s, const qs_graph *graph, uint64_t limit) {
    s->graph = graph;
    s->shortest = limit;
    s->met_hyperedge = false;
    s->boundary = (qs_path_end){.detector = QS_BOUNDARY, .distance = QS_NONE};
    s->end_count = s->free_count = s->waiting.count = 0;
    qs_map_clear(&s->end_at);
    return QS_RESERVE(s->arena, s->edges, s->edge_capacity, graph->most_edges) &&
           QS_RESERVE(s->arena, s->observables, s->observable_capacity,
                      qs_graph_observables(graph));
}

/* The place of a detector in `ends`, or QS_NONE if memory runs out. */
static uint32_t end_of(qs_loop_search *s, qs_index detector) {
    uint32_t *at = qs_map_at(s->arena, &s->end_at, detector);
    if (!at || !QS_RESERVE(s->arena, s->ends, s->end_capacity, s->end_count + 1))
        return QS_NONE;
    if (*at == QS_NONE)
        s->ends[ *at = (uint32_t)s->end_count++] =
            (qs_path_end){.detector = detector, .distance = QS_NONE};
    return *at;
}

/* Returns whether this path is the shortest so far. */
static bool arrive(qs_loop_search *s, qs_path_end *end, uint64_t distance, uint64_t flipped) {
    if (end->distance != QS_NONE && end->flipped != flipped)
        s->shortest = qs_min(s->shortest, end->distance + distance);
    if (distance >= end->distance)
        return false;
    end->distance = (uint32_t)distance;
    end->flipped = flipped;
    return true;
}

static void arrive_at(qs_loop_search *s, uint32_t end, uint64_t distance, uint64_t flipped) {
    if (end != QS_NONE && arrive(s, &s->ends[end], distance, flipped))
        qs_heap_add(s->arena, &s->waiting, qs_pair((uint32_t)distance, end));
}

static void leave(qs_loop_search *s, uint32_t from) {
    const qs_graph *graph = s->graph;
    qs_path_end start = s->ends[from];
    uint32_t count = graph->operations->edges(graph, start.detector, s->edges);
    for (const qs_edge *edge = s->edges; edge < s->edges + count; edge++) {
        if (edge->other == QS_HYPEREDGE && !s->met_hyperedge)
            s->met_hyperedge = !graph->operations->is_no_shortcut ||
                               !graph->operations->is_no_shortcut(graph, edge->fault);
        if (edge->other == QS_HYPEREDGE)
            continue;
        /* A path that is too long to go on can only close a loop, at a detector that has a path. */
        bool goes_on = start.distance + (uint64_t)edge->length +
                           qs_min(start.distance, s->boundary.distance) <=
                       s->shortest;
        uint32_t to = edge->other == QS_BOUNDARY ? from
                      : goes_on                  ? end_of(s, edge->other)
                                                 : qs_map_find(&s->end_at, edge->other);
        if (to == QS_NONE)
            continue;
        uint64_t distance =
            start.distance + (qs_max(from, to) < s->free_count ? 0 : (uint64_t)edge->length);
        uint64_t flipped =
            start.flipped ^ qs_graph_observable_hash(graph, edge->fault, s->observables);
        if (edge->other == QS_BOUNDARY)
            arrive(s, &s->boundary, distance, flipped);
        else
            arrive_at(s, to, distance, flipped);
    }
}

/* A loop is a path out to some distance, and a path as long that comes to meet it, or else the
 * shortest one to the boundary. A search for doubt ends at its first reason for any. */
static void spread(qs_loop_search *s) {
    for (uint64_t limit = s->shortest; s->waiting.count;) {
        uint64_t next = qs_heap_take_least(&s->waiting), distance = qs_first_of(next);
        if (distance + qs_min(distance, s->boundary.distance) > s->shortest ||
            (s->free_count && (s->met_hyperedge || s->shortest < limit)))
            return;
        if (distance == s->ends[qs_second_of(next)].distance)
            leave(s, qs_second_of(next));
    }
}

uint64_t qs_shortest_loop(qs_loop_search *search, const qs_graph *graph, qs_index start,
                          uint64_t limit) {
    if (!start_search(search, graph, limit))
        return limit;
    if (start != QS_BOUNDARY)
        arrive_at(search, end_of(search, start), 0, 0);
    for (qs_index detector = 0;
         start == QS_BOUNDARY && detector < graph->detectors_a_layer * graph->layers; detector++) {
        uint32_t count = graph->operations->edges(graph, detector, search->edges);
        for (const qs_edge *edge = search->edges; edge < search->edges + count; edge++)
            if (edge->other == QS_BOUNDARY)
                arrive_at(search, end_of(search, detector), edge->length,
                          qs_graph_observable_hash(graph, edge->fault, search->observables));
    }
    spread(search);
    return search->shortest;
}

/* The least detector starts, so that the answer does not depend on their order. */
bool qs_may_close_loop(qs_loop_search *search, const qs_graph *graph, const qs_index *detectors,
                       size_t count, uint64_t limit) {
    if (!start_search(search, graph, limit))
        return true;
    qs_index least = UINT64_MAX;
    for (size_t i = 0; i < count; i++) {
        end_of(search, detectors[i]);
        least = qs_min(least, detectors[i]);
    }
    search->free_count = count;
    arrive_at(search, end_of(search, least), 0, 0);
    spread(search);
    return search->met_hyperedge || search->shortest < limit;
}
