#include "global/open_graph.h"

static bool is_in_view(const qs_open_graph *open, qs_index detector) {
    return detector >= open->first && detector < open->end;
}

static uint32_t list_detectors(const qs_graph *graph, qs_index fault, qs_index *ascending) {
    const qs_open_graph *open = graph->source;
    uint32_t count = open->whole->operations->detectors(open->whole, fault, ascending), kept = 0;
    if (open->is_closed)
        return count;
    for (uint32_t i = 0; i < count; i++)
        if (is_in_view(open, ascending[i]))
            ascending[kept++] = ascending[i];
    return kept;
}

static qs_index other_in_view(const qs_open_graph *open, qs_index detector, const qs_edge *edge) {
    if (edge->other != QS_HYPEREDGE)
        return is_in_view(open, edge->other) ? edge->other : QS_BOUNDARY;
    uint32_t count = list_detectors(&open->graph, edge->fault, open->detectors);
    if (count != 2)
        return count > 2 ? QS_HYPEREDGE : QS_BOUNDARY;
    return open->detectors[open->detectors[0] == detector];
}

static bool stays_in_view(const qs_open_graph *open, const qs_edge *edge) {
    if (edge->other != QS_HYPEREDGE)
        return edge->other == QS_BOUNDARY || edge->other < open->end;
    return open->detectors[list_detectors(&open->graph, edge->fault, open->detectors) - 1] <
           open->end;
}

static uint32_t list_edges(const qs_graph *graph, qs_index detector, qs_edge *edges) {
    const qs_open_graph *open = graph->source;
    if (detector >= open->first_clear && detector < open->end_clear)
        return open->whole->operations->edges(open->whole, detector, edges);
    if (!is_in_view(open, detector))
        return 0;
    uint32_t count = open->whole->operations->edges(open->whole, detector, edges), kept = 0;
    for (qs_edge *edge = edges; edge < edges + count; edge++) {
        if (!open->is_closed)
            edge->other = other_in_view(open, detector, edge);
        if (!open->is_closed || stays_in_view(open, edge))
            edges[kept++] = *edge;
    }
    return kept;
}

static const qs_graph *whole_of(const qs_graph *graph) {
    return ((const qs_open_graph *)graph->source)->whole;
}

static uint32_t list_observables(const qs_graph *graph, qs_index fault, uint32_t *observables) {
    return whole_of(graph)->operations->observables(whole_of(graph), fault, observables);
}

static double chance_of(const qs_graph *graph, qs_index fault) {
    return whole_of(graph)->operations->chance(whole_of(graph), fault);
}

static double named_chance_of(const qs_graph *graph, qs_index fault) {
    return whole_of(graph)->operations->named_chance(whole_of(graph), fault);
}

static uint32_t list_partners(const qs_graph *graph, qs_index fault, qs_partner *partners) {
    return whole_of(graph)->operations->partners(whole_of(graph), fault, partners);
}

static uint32_t list_correction_bits(const qs_graph *graph, qs_index fault, qs_typed_bit *bits) {
    return whole_of(graph)->operations->correction_bits(whole_of(graph), fault, bits);
}

void qs_open_graph_init(qs_arena *arena, const qs_graph *whole, qs_open_graph *open) {
    *open = (qs_open_graph){
        .graph = *whole,
        .operations = {.edges = list_edges,
                       .detectors = list_detectors,
                       .observables = list_observables,
                       .chance = chance_of,
                       .named_chance = whole->operations->named_chance ? named_chance_of : NULL,
                       .partners = whole->operations->partners ? list_partners : NULL,
                       .correction_bits = list_correction_bits},
        .whole = whole,
        .detectors = QS_NEW(arena, qs_index, whole->most_detectors)};
    open->graph.operations = &open->operations;
    open->graph.source = open;
}

const qs_graph *qs_graph_between(qs_open_graph *open, uint64_t first, uint64_t end) {
    if (first == 0 && end == QS_NO_TOP)
        return open->whole;
    qs_index layer = open->whole->detectors_a_layer, margin = open->whole->span * layer;
    open->is_closed = false;
    open->first = first * layer;
    open->end = end == QS_NO_TOP ? QS_HYPEREDGE : end * layer;
    open->first_clear = first ? open->first + margin : 0;
    open->end_clear = open->end - qs_min(margin, open->end);
    return &open->graph;
}

const qs_graph *qs_graph_below(qs_open_graph *open, uint64_t end) {
    const qs_graph *graph = qs_graph_between(open, 0, end);
    open->is_closed = true;
    return graph;
}
