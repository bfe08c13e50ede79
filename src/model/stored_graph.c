#include "model/stored_graph.h"

#include "base/bits.h"
#include "model/logical_weight.h"

/* A qs_edge in half the room. Widened with its sign, `other` gives QS_BOUNDARY and QS_HYPEREDGE. */
typedef struct short_edge {
    uint32_t fault, length;
    int32_t other;
} short_edge;

typedef struct short_partner {
    uint32_t fault, mixed;
} short_partner;

typedef struct stored_graph {
    const qs_stored_model *model;
    uint32_t *edge_start, *partner_start; /* of each detector, and of each fault */
    short_edge *edges;
    uint8_t
        *flips_observable; /* a bit for each fault, which stays in the cache as its row does not */
    short_partner *partners;
} stored_graph;

static const qs_stored_model *model_of(const qs_graph *graph) {
    return ((const stored_graph *)graph->source)->model;
}

static uint32_t edges_of(const qs_graph *graph, qs_index detector, qs_edge *edges) {
    const stored_graph *stored = graph->source;
    const short_edge *from = stored->edges + stored->edge_start[detector];
    uint32_t count = stored->edge_start[detector + 1] - stored->edge_start[detector];
    for (uint32_t i = 0; i < count; i++)
        edges[i] = (qs_edge){.fault = from[i].fault,
                             .other = (qs_index)(int64_t)from[i].other,
                             .length = from[i].length};
    return count;
}

static uint32_t detectors_of(const qs_graph *graph, qs_index fault, qs_index *detectors) {
    const qs_sparse *rows = &model_of(graph)->detectors;
    uint32_t count = 0;
    QS_EACH_IN_ROW (entry, rows, fault)
        detectors[count++] = rows->column[entry];
    return count;
}

static uint32_t observables_of(const qs_graph *graph, qs_index fault, uint32_t *observables) {
    const qs_sparse *rows = &model_of(graph)->observables;
    uint32_t count = 0;
    if (!qs_bit(((const stored_graph *)graph->source)->flips_observable, fault))
        return 0;
    QS_EACH_IN_ROW (entry, rows, fault)
        observables[count++] = rows->column[entry];
    return count;
}

static double chance_of(const qs_graph *graph, qs_index fault) {
    return model_of(graph)->probability[fault];
}

static double named_chance_of(const qs_graph *graph, qs_index fault) {
    const qs_stored_model *model = model_of(graph);
    return model->fault_of_error ? model->error_probability[model->error_of[fault]]
                                 : model->probability[fault];
}

static uint32_t partners_of(const qs_graph *graph, qs_index fault, qs_partner *partners) {
    const stored_graph *stored = graph->source;
    const short_partner *from = stored->partners + stored->partner_start[fault];
    uint32_t count = stored->partner_start[fault + 1] - stored->partner_start[fault];
    for (uint32_t i = 0; i < count; i++)
        partners[i] = (qs_partner){.fault = from[i].fault, .mixed = from[i].mixed};
    return count;
}

static uint32_t correction_bits_of(const qs_graph *graph, qs_index fault,
                                   qs_typed_bit bits[QS_MOST_CORRECTION_BITS]) {
    bits[0] = (qs_typed_bit){.pauli = QS_X_ERRORS, .bit = model_of(graph)->error_of[fault]};
    return 1;
}

#define COMMON_OPERATIONS                                                                          \
    .edges = edges_of, .detectors = detectors_of, .observables = observables_of,                   \
    .chance = chance_of, .named_chance = named_chance_of, .correction_bits = correction_bits_of

static const qs_graph_operations without_partners = {COMMON_OPERATIONS};
static const qs_graph_operations with_partners = {COMMON_OPERATIONS, .partners = partners_of};

/* Turns counts, each one place late, into starts that are one place late too. Filling a list then
 * moves its start to where it belongs. Returns the largest count. */
static uint32_t add_up_counts(uint32_t *start, uint32_t lists) {
    uint32_t most = 0, total = 0;
    for (uint32_t list = 0; list < lists; list++) {
        uint32_t count = start[list + 1];
        start[list + 1] = total;
        total += count;
        most = (uint32_t)qs_max(most, count);
    }
    return most;
}

static int32_t other_end(const qs_sparse *detectors, uint32_t fault, uint32_t entry) {
    uint32_t weight = qs_sparse_weight(detectors, fault), first = detectors->start[fault];
    if (weight == 2)
        return (int32_t)detectors->column[first + (entry == first)];
    return (int32_t)(weight == 1 ? QS_BOUNDARY : QS_HYPEREDGE);
}

/* `listed` is the model, or that of its pure faults. Without `by_chance`, all its faults count. */
static qseam_status list_edges(qs_arena *arena, const qs_stored_model *listed, bool by_chance,
                               stored_graph *stored, qs_graph *graph, qseam_error *error) {
    const qs_sparse *detectors = &listed->detectors;
    uint32_t *start = stored->edge_start = QS_NEW(arena, uint32_t, detectors->columns + (size_t)1);
    stored->edges = QS_NEW(arena, short_edge, qs_sparse_entries(detectors));
    QS_TRY(qs_arena_status(arena, error));
    for (unsigned is_filling = 0; is_filling < 2; is_filling++) {
        for (uint32_t fault = 0; fault < detectors->rows; fault++) {
            double chance = by_chance ? listed->probability[fault] : 0.5;
            graph->has_likely_faults |= listed->probability[fault] > 0.5;
            if (chance <= 0 || chance >= 1)
                continue;
            short_edge edge = {.fault = listed->whole_fault ? listed->whole_fault[fault] : fault,
                               .length = is_filling ? qs_length_of(chance) : 0};
            QS_EACH_IN_ROW (entry, detectors, fault) {
                uint32_t at = start[detectors->column[entry] + 1]++;
                edge.other = other_end(detectors, fault, entry);
                if (is_filling)
                    stored->edges[at] = edge;
            }
        }
        if (!is_filling)
            graph->most_edges = add_up_counts(start, detectors->columns);
    }
    return QSEAM_OK;
}

static qseam_status list_partners(qs_arena *arena, stored_graph *stored, qs_graph *graph,
                                  qseam_error *error) {
    const qs_stored_model *model = stored->model;
    uint32_t faults = model->detectors.rows;
    uint32_t *start = stored->partner_start = QS_NEW(arena, uint32_t, faults + (size_t)1);
    stored->partners = QS_NEW(arena, short_partner, qs_sparse_entries(&model->pure->partners.of));
    QS_TRY(qs_arena_status(arena, error));
    for (unsigned is_filling = 0; is_filling < 2; is_filling++) {
        for (uint32_t fault = 0; fault < faults; fault++) {
            const uint32_t *halves = model->summands[fault].of;
            for (unsigned i = 0; i < 2 && halves[0] != QS_NONE && model->probability[fault] > 0;
                 i++) {
                uint32_t at = start[halves[i] + 1]++;
                if (is_filling)
                    stored->partners[at] = (short_partner){.fault = halves[!i], .mixed = fault};
            }
        }
        if (!is_filling)
            graph->most_partners = add_up_counts(start, faults);
    }
    graph->operations = &with_partners;
    return QSEAM_OK;
}

static qseam_status start_graph(qs_arena *arena, const qs_stored_model *model,
                                stored_graph **stored, qs_graph *graph, qseam_error *error) {
    *stored = QS_NEW(arena, stored_graph, 1);
    uint8_t *flips_observable = qs_rows_new(arena, 1, model->observables.rows).data;
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t fault = 0; fault < model->observables.rows; fault++)
        qs_bit_xor(flips_observable, fault, qs_sparse_weight(&model->observables, fault) > 0);
    **stored = (stored_graph){.model = model, .flips_observable = flips_observable};
    *graph = (qs_graph){.operations = &without_partners,
                        .source = *stored,
                        .layers = 1,
                        .detectors_a_layer = model->detectors.columns,
                        .faults_a_layer = model->detectors.rows,
                        .detectors_of_type = {model->detectors.columns},
                        .observables_of_type = {model->observables.columns},
                        .most_detectors = qs_sparse_max_weight(&model->detectors)};
    return QSEAM_OK;
}

qseam_status qs_graph_of_stored(qs_arena *arena, const qs_stored_model *model, qs_graph *graph,
                                qseam_error *error) {
    stored_graph *stored = NULL;
    QS_TRY(start_graph(arena, model, &stored, graph, error));
    graph->is_strongly_mixed = model->is_strongly_mixed;
    QS_TRY(list_edges(arena, model->pure ? model->pure : model, true, stored, graph, error));
    if (model->pure)
        QS_TRY(list_partners(arena, stored, graph, error));
    return qs_find_logical_weight(graph, &graph->logical_weight, error);
}

qseam_status qs_graph_of_stored_faults(qs_arena *arena, const qs_stored_model *model,
                                       qs_graph *graph, qseam_error *error) {
    stored_graph *stored = NULL;
    QS_TRY(start_graph(arena, model, &stored, graph, error));
    return list_edges(arena, model, false, stored, graph, error);
}
