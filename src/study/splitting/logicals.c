/* Two ways are tried. A code's search for its distance gives light logicals on the qubits. And
 * growth finds logicals in any graph, also through a circuit's hooks: treat an observable as one
 * more detector, light it alone, and ask for faults that explain that. */
#include "study/splitting/logicals.h"

#include "base/bits.h"
#include "code/distance.h"
#include "global/islands.h"

enum { GROWN_LOGICALS = 8 };

/* Logicals that are heavier than the lightest by this factor hold no light failure, and are slow to
 * decode. */
static const double most_excess = 1.5;

/* Keeps the hits if they are a logical error. */
static qseam_status consider(qs_arena *arena, const qs_events *events, qs_list hits,
                             qs_logicals *logicals, qseam_error *error) {
    QS_SCRATCH(scratch);
    uint8_t *flipped = qs_rows_new(&scratch, 1, events->flips.columns).data;
    QS_TRY(qs_arena_status(&scratch, error));
    for (size_t i = 0; i < hits.count; i++)
        QS_EACH_IN_ROW (entry, &events->flips, hits.items[i])
            qs_bit_flip(flipped, events->flips.column[entry]);
    qs_index first = qs_bits_next(flipped, 0, events->flips.columns);
    if (first < events->detectors || first == events->flips.columns ||
        !QS_RESERVE(arena, logicals->items, logicals->capacity, logicals->count + 1))
        return qs_arena_status(arena, error);
    size_t at = logicals->count++;
    double weight = qs_weight_of_hits(events, &hits);
    for (; at > 0 && qs_weight_of_hits(events, &logicals->items[at - 1]) > weight; at--)
        logicals->items[at] = logicals->items[at - 1];
    logicals->items[at] = hits;
    return qs_arena_status(arena, error);
}

/* ---- On a code's qubits */

/* The qubit that an event flips, if it does just what an error between two cycles would. */
static qs_index lone_qubit(const qs_events *events, uint32_t event, qs_pauli pauli,
                           uint64_t layer) {
    const qs_graph *graph = events->graph;
    qs_index faults[QS_PAULIS];
    qs_typed_bit bits[QS_MOST_CORRECTION_BITS];
    QS_EACH_IN_ROW (entry, &events->flips, event) {
        uint32_t column = events->flips.column[entry];
        if (column < events->detectors && (column / graph->detectors_a_layer != layer ||
                                           qs_bit_of_detector(graph, column).pauli != pauli))
            return QS_NONE;
    }
    bool is_lone = qs_faults_of_event(events, event, faults) == 1 &&
                   faults[0] / graph->faults_a_layer == layer &&
                   graph->operations->correction_bits(graph, faults[0], bits) == 1 &&
                   bits[0].pauli == pauli;
    return is_lone ? bits[0].bit : QS_NONE;
}

static qseam_status add_witness(qs_arena *arena, const qs_events *events, const qs_code *code,
                                qs_pauli pauli, qs_logicals *logicals, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_distance_bound bound;
    QS_TRY(qs_bound_distance(&scratch, code, pauli, 0, 0, &bound, error));
    uint8_t *wanted = qs_rows_new(&scratch, 1, code->qubits).data;
    QS_TRY(qs_arena_status(&scratch, error));
    for (qs_index i = 0; i < bound.weight; i++)
        qs_bit_set(wanted, bound.qubits[i]);
    qs_list hits = {0};
    for (uint32_t event = 0; event < events->count; event++) {
        qs_index qubit = lone_qubit(events, event, pauli, events->graph->layers / 2);
        if (qubit != QS_NONE && qs_bit(wanted, qubit)) {
            qs_bit_flip(wanted, qubit);
            qs_list_add(arena, &hits, event);
        }
    }
    return consider(arena, events, hits, logicals, error);
}

/* ---- By growth */

/* The events' graph as one layer, with an observable as its last detector. */
typedef struct view {
    const qs_events *events;
    uint32_t column; /* of the observable, in the events' flips */
    uint64_t salt;
    uint8_t *flips_it;   /* a bit for each fault */
    qs_edge *last_edges; /* the last detector's */
    size_t last_count, last_capacity;
} view;

/* Lengths are stretched by up to a quarter, so that each try breaks ties in another way. */
static uint32_t stretched(const view *v, qs_edge edge) {
    return edge.length + (uint32_t)(edge.length * (qs_scramble(edge.fault + v->salt) >> 56) >> 10);
}

static uint32_t edges_in_view(const qs_graph *graph, qs_index detector, qs_edge *edges) {
    const view *v = graph->source;
    const qs_graph *whole = v->events->graph;
    if (detector == v->events->detectors) {
        for (size_t i = 0; i < v->last_count; i++)
            edges[i] = v->last_edges[i];
        return (uint32_t)v->last_count;
    }
    uint32_t count = whole->operations->edges(whole, detector, edges);
    for (qs_edge *edge = edges; edge < edges + count; edge++) {
        edge->length = stretched(v, *edge);
        if (qs_bit(v->flips_it, edge->fault))
            edge->other = edge->other == QS_BOUNDARY ? v->events->detectors : QS_HYPEREDGE;
    }
    return count;
}

static uint32_t detectors_in_view(const qs_graph *graph, qs_index fault, qs_index *ascending) {
    const view *v = graph->source;
    uint32_t count = v->events->graph->operations->detectors(v->events->graph, fault, ascending);
    if (qs_bit(v->flips_it, fault))
        ascending[count++] = v->events->detectors;
    return count;
}

/* Finds the pure faults that flip the observable. */
static qseam_status list_last_edges(qs_arena *arena, view *v, qseam_error *error) {
    const qs_events *events = v->events;
    const qs_graph *graph = events->graph;
    qs_edge *edges = QS_NEW(arena, qs_edge, graph->most_edges + 1);
    qs_index *detectors = QS_NEW(arena, qs_index, graph->most_detectors);
    v->flips_it = qs_rows_new(arena, 1, graph->layers * graph->faults_a_layer).data;
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t event = 0; event < events->fault_count; event++) {
        if (qs_sparse_find(&events->flips, event, v->column) == QS_NONE)
            continue;
        qs_edge own = {.fault = events->faults[event], .other = QS_BOUNDARY};
        uint32_t count = graph->operations->detectors(graph, own.fault, detectors);
        if (count)
            own.other = count == 1 ? detectors[0] : QS_HYPEREDGE;
        else
            own.length = qs_length_of(fmin(events->rate[event], 0.5));
        for (uint32_t i = count ? graph->operations->edges(graph, detectors[0], edges) : 0;
             i-- > 0;)
            own.length = edges[i].fault == own.fault ? edges[i].length : own.length;
        qs_bit_set(v->flips_it, own.fault);
        own.length = stretched(v, own);
        if (own.length && QS_RESERVE(arena, v->last_edges, v->last_capacity, v->last_count + 1))
            v->last_edges[v->last_count++] = own;
    }
    return qs_arena_status(arena, error);
}

static qseam_status add_grown(qs_arena *arena, const qs_events *events, uint32_t try,
                              qs_logicals *logicals, qseam_error *error) {
    static const qs_graph_operations operations = {.edges = edges_in_view,
                                                   .detectors = detectors_in_view};
    QS_SCRATCH(scratch);
    const qs_graph *whole = events->graph;
    view v = {.events = events,
              .column = events->detectors +
                        (uint32_t)((uint64_t)try * qs_graph_observables(whole) / GROWN_LOGICALS),
              .salt = qs_scramble(try + 1)};
    QS_TRY(list_last_edges(&scratch, &v, error));
    const qs_graph graph = {.operations = &operations,
                            .source = &v,
                            .layers = 1,
                            .detectors_a_layer = events->detectors + (qs_index)1,
                            .faults_a_layer = whole->layers * whole->faults_a_layer,
                            .most_edges = (uint32_t)qs_max(whole->most_edges, v.last_count),
                            .most_detectors = whole->most_detectors + 1};
    qs_island_grower *grower = NULL;
    qs_islands islands;
    qs_numbers lit = {.items = &(qs_index){events->detectors}, .count = 1};
    QS_TRY(qs_island_grower_new(&scratch, &grower, error));
    QS_TRY(qs_grow_islands(grower, &graph, lit, (qs_border){0}, &islands, error));
    qs_list hits = {0};
    for (size_t i = 0; islands.items->outcome == QS_SOLVED && i < islands.items->faults.count;
         i++) {
        uint32_t event = qs_event_of_fault(events, islands.items->faults.items[i]);
        if (event != QS_NONE)
            qs_list_add(arena, &hits, event);
    }
    return consider(arena, events, hits, logicals, error);
}

qseam_status qs_find_logicals(qs_arena *arena, const qs_events *events, const qs_code *code,
                              qs_logicals *logicals, qseam_error *error) {
    *logicals = (qs_logicals){0};
    for (qs_pauli pauli = 0; pauli < QS_PAULIS && code; pauli++)
        if (events->graph->observables_of_type[pauli])
            QS_TRY(add_witness(arena, events, code, pauli, logicals, error));
    for (uint32_t try = 0; try < GROWN_LOGICALS && qs_graph_observables(events->graph); try++)
        QS_TRY(add_grown(arena, events, try, logicals, error));
    while (logicals->count > 1 &&
           qs_weight_of_hits(events, &logicals->items[logicals->count - 1]) >
               most_excess * fabs(qs_weight_of_hits(events, logicals->items)))
        logicals->count--;
    return QSEAM_OK;
}
