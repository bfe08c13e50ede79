#include "model/logical_weight.h"

#include "model/loops.h"

/* A loop that avoids the boundary is sought from this many of the detectors where observables flip.
 */
enum { MOST_STARTS = 16 };

/* However common hyperedges are, a logical error is taken to need this many faults. */
enum { FEWEST_FAULTS = 4 };

/* Lists the detectors at which loops might start, and finds the cap that hyperedges set. */
static qseam_status survey(qs_arena *arena, const qs_graph *graph, qs_word_list *starts,
                           uint64_t *cap, qseam_error *error) {
    qs_edge *edges = QS_NEW(arena, qs_edge, graph->most_edges);
    uint32_t *observables = QS_NEW(arena, uint32_t, qs_graph_observables(graph));
    double all_edges = 0, hyperedges = 0, shortest_lengths = 0, detectors_in_use = 0;
    QS_TRY(qs_arena_status(arena, error));
    for (qs_index detector = 0; detector < graph->detectors_a_layer * graph->layers; detector++) {
        uint32_t count = graph->operations->edges(graph, detector, edges);
        uint64_t shortest = QS_NONE;
        bool is_start = false;
        for (const qs_edge *edge = edges; edge < edges + count; edge++) {
            shortest = qs_min(shortest, edge->length);
            hyperedges += edge->other == QS_HYPEREDGE;
            is_start |= edge->other < QS_HYPEREDGE &&
                        qs_graph_observable_hash(graph, edge->fault, observables);
        }
        if (is_start)
            qs_word_list_add(arena, starts, detector);
        all_edges += count;
        detectors_in_use += count > 0;
        shortest_lengths += count ? (double)shortest : 0;
    }
    *cap = hyperedges > 0 ? (uint64_t)(fmax(FEWEST_FAULTS, all_edges / hyperedges) *
                                       shortest_lengths / detectors_in_use)
                          : UINT64_MAX;
    return qs_arena_status(arena, error);
}

qseam_status qs_find_logical_weight(const qs_graph *graph, double *weight, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_loop_search search = {.arena = &scratch};
    qs_word_list starts = {0};
    uint64_t shortest = 0;
    QS_TRY(survey(&scratch, graph, &starts, &shortest, error));
    shortest = qs_shortest_loop(&search, graph, QS_BOUNDARY, shortest);
    for (size_t i = 0; i < starts.count; i += qs_ceil_div(starts.count, MOST_STARTS))
        shortest = qs_shortest_loop(&search, graph, starts.items[i], shortest);
    *weight = shortest == UINT64_MAX ? INFINITY : (double)shortest / QS_LENGTH_UNIT;
    return qs_arena_status(&scratch, error);
}
