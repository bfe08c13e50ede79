/* Each question goes to the graph of the shortened model, and the answer is moved up by the layers
 * that were left out below it. */
#include "model/periodic_graph.h"

#include "model/stored_graph.h"

typedef struct periodic_graph {
    const qs_periodic_model *model;
    qs_graph shortened;
    qs_sparse faults_in; /* each layer of the shortened model */
    qs_index *number_of; /* each of its faults, in layers */
} periodic_graph;

/* How many of the layers up to this one were left out. */
static inline uint64_t left_out_below(const periodic_graph *source, uint64_t layer) {
    qs_period period = source->model->period;
    return layer > period.repeated ? qs_min(layer - period.repeated, period.left_out) : 0;
}

/* A fault of the shortened model, or QS_NONE for a gap, and how far the fault asked for lies above.
 */
typedef struct moved_fault {
    uint32_t fault;
    uint64_t layers;
} moved_fault;

static moved_fault find_fault(const qs_graph *graph, qs_index fault) {
    const periodic_graph *source = graph->source;
    uint64_t layer = fault / graph->faults_a_layer, place = fault % graph->faults_a_layer;
    uint64_t moved = left_out_below(source, layer), row = layer - moved;
    const qs_sparse *in = &source->faults_in;
    bool exists = row < in->rows && place < qs_sparse_weight(in, (uint32_t)row);
    return (moved_fault){.fault = exists ? in->column[in->start[row] + place] : QS_NONE,
                         .layers = moved};
}

static uint32_t list_edges(const qs_graph *graph, qs_index detector, qs_edge *edges) {
    const periodic_graph *source = graph->source;
    if (detector >= source->model->detectors)
        return 0;
    uint64_t moved = left_out_below(source, detector / graph->detectors_a_layer);
    qs_index detectors = moved * graph->detectors_a_layer, faults = moved * graph->faults_a_layer;
    uint32_t count =
        source->shortened.operations->edges(&source->shortened, detector - detectors, edges);
    for (qs_edge *edge = edges; edge < edges + count; edge++) {
        edge->fault = source->number_of[edge->fault] + faults;
        edge->other += edge->other < QS_HYPEREDGE ? detectors : 0;
    }
    return count;
}

static const qs_graph *shortened_of(const qs_graph *graph) {
    return &((const periodic_graph *)graph->source)->shortened;
}

static uint32_t list_detectors(const qs_graph *graph, qs_index fault, qs_index *ascending) {
    const qs_graph *shortened = shortened_of(graph);
    moved_fault found = find_fault(graph, fault);
    uint32_t count = found.fault == QS_NONE
                         ? 0
                         : shortened->operations->detectors(shortened, found.fault, ascending);
    for (uint32_t i = 0; i < count; i++)
        ascending[i] += found.layers * graph->detectors_a_layer;
    return count;
}

static uint32_t list_observables(const qs_graph *graph, qs_index fault, uint32_t *observables) {
    const qs_graph *shortened = shortened_of(graph);
    uint32_t found = find_fault(graph, fault).fault;
    return found == QS_NONE ? 0 : shortened->operations->observables(shortened, found, observables);
}

static double chance_of(const qs_graph *graph, qs_index fault) {
    const qs_graph *shortened = shortened_of(graph);
    uint32_t found = find_fault(graph, fault).fault;
    return found == QS_NONE ? 0 : shortened->operations->chance(shortened, found);
}

static double named_chance_of(const qs_graph *graph, qs_index fault) {
    const qs_graph *shortened = shortened_of(graph);
    uint32_t found = find_fault(graph, fault).fault;
    if (found == QS_NONE || !shortened->operations->named_chance)
        return chance_of(graph, fault);
    return shortened->operations->named_chance(shortened, found);
}

static uint32_t list_partners(const qs_graph *graph, qs_index fault, qs_partner *partners) {
    const periodic_graph *source = graph->source;
    const qs_graph *shortened = &source->shortened;
    moved_fault found = find_fault(graph, fault);
    uint32_t count = found.fault == QS_NONE
                         ? 0
                         : shortened->operations->partners(shortened, found.fault, partners);
    qs_index moved = found.layers * graph->faults_a_layer;
    for (qs_partner *partner = partners; partner < partners + count; partner++)
        *partner = (qs_partner){.fault = source->number_of[partner->fault] + moved,
                                .mixed = source->number_of[partner->mixed] + moved};
    return count;
}

static uint32_t list_correction_bits(const qs_graph *graph, qs_index fault,
                                     qs_typed_bit bits[QS_MOST_CORRECTION_BITS]) {
    const qs_periodic_model *model = ((const periodic_graph *)graph->source)->model;
    moved_fault found = find_fault(graph, fault);
    if (found.fault == QS_NONE)
        return 0;
    /* An error of the tail that lights nothing belongs to layer 0. */
    uint32_t named = model->shortened.error_of[found.fault];
    uint64_t passes = named < model->period.end ? found.layers : model->period.left_out;
    bits[0] = (qs_typed_bit){.pauli = QS_X_ERRORS, .bit = named + passes * model->period.errors};
    return 1;
}

static const qs_graph_operations with_partners = {.edges = list_edges,
                                                  .detectors = list_detectors,
                                                  .observables = list_observables,
                                                  .chance = chance_of,
                                                  .named_chance = named_chance_of,
                                                  .partners = list_partners,
                                                  .correction_bits = list_correction_bits};

static const qs_graph_operations without_partners = {.edges = list_edges,
                                                     .detectors = list_detectors,
                                                     .observables = list_observables,
                                                     .chance = chance_of,
                                                     .named_chance = named_chance_of,
                                                     .correction_bits = list_correction_bits};

static qseam_status number_faults(qs_arena *arena, periodic_graph *source, qs_graph *graph,
                                  qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_periodic_model *model = source->model;
    const qs_sparse *detectors = &model->shortened.detectors;
    uint32_t *layer_of = QS_NEW(&scratch, uint32_t, detectors->rows);
    source->number_of = QS_NEW(arena, qs_index, detectors->rows);
    QS_TRY(qs_arena_status(&scratch, error));
    for (uint32_t fault = 0; fault < detectors->rows; fault++) {
        layer_of[fault] = qs_layer_of_fault(model, fault);
        if (qs_sparse_weight(detectors, fault))
            graph->span =
                (uint32_t)qs_max(graph->span, detectors->column[detectors->start[fault + 1] - 1] /
                                                      model->detectors_a_layer -
                                                  layer_of[fault]);
    }
    const qs_sparse *in = &source->faults_in;
    QS_TRY(qs_sparse_group(arena, layer_of, detectors->rows,
                           (uint32_t)(graph->layers - model->period.left_out), &source->faults_in,
                           error));
    graph->faults_a_layer = qs_max(1, qs_sparse_max_weight(in));
    for (uint32_t layer = 0; layer < in->rows; layer++)
        QS_EACH_IN_ROW (entry, in, layer)
            source->number_of[in->column[entry]] =
                layer * graph->faults_a_layer + (entry - in->start[layer]);
    return QSEAM_OK;
}

/* The search for sides knows nothing of layers, so it might split alike faults in unlike ways. */
static bool halves_repeat(const periodic_graph *source, qs_index faults_a_layer) {
    const qs_summands *summands = source->model->shortened.summands;
    const qs_sparse *in = &source->faults_in;
    qs_period period = source->model->period;
    if (!summands || !period.left_out)
        return true;
    for (uint32_t layer = period.repeated - period.span;
         layer < period.repeated + period.span && layer + 1 < in->rows; layer++) {
        QS_EACH_IN_ROW (entry, in, layer) {
            const uint32_t *low = summands[in->column[entry]].of;
            const uint32_t *high = summands[in->column[entry + qs_sparse_weight(in, layer)]].of;
            if ((low[0] == QS_NONE) != (high[0] == QS_NONE))
                return false;
            /* Sums, since the halves may come in either order. Layers past the periodic ones are
             * numbered otherwise, and no fault of the repeated layer has a half there. */
            if (low[0] != QS_NONE && layer < period.repeated &&
                source->number_of[low[0]] + source->number_of[low[1]] + 2 * faults_a_layer !=
                    source->number_of[high[0]] + source->number_of[high[1]])
                return false;
        }
    }
    return true;
}

qseam_status qs_graph_of_periodic(qs_arena *arena, const qs_periodic_model *model, qs_graph *graph,
                                  qseam_error *error) {
    periodic_graph *source = QS_NEW(arena, periodic_graph, 1);
    qs_stored_model *stored = QS_NEW(arena, qs_stored_model, 1);
    QS_TRY(qs_arena_status(arena, error));
    source->model = model;
    qs_graph numbers = {.layers = qs_layers_of_model(model)};
    QS_TRY(number_faults(arena, source, &numbers, error));
    *stored = model->shortened;
    if (!halves_repeat(source, numbers.faults_a_layer))
        stored->pure = NULL;
    QS_TRY(qs_graph_of_stored(arena, stored, &source->shortened, error));
    *graph = source->shortened;
    graph->operations = graph->operations->partners ? &with_partners : &without_partners;
    graph->source = source;
    graph->layers = numbers.layers;
    graph->span = numbers.span;
    graph->faults_a_layer = numbers.faults_a_layer;
    graph->detectors_a_layer = graph->detectors_of_type[QS_X_ERRORS] = model->detectors_a_layer;
    return QSEAM_OK;
}
