#include "model/unroll.h"

#include "base/list.h"
#include "base/word_list.h"

typedef struct unrolling {
    qs_arena *arena, *scratch;
    const qs_graph *graph;
    qs_word_list faults;
    double *chances;
    size_t chance_capacity;
    qs_list detector_start, detectors, observable_start, observables;
    qs_index *some_detectors;
    uint32_t *some_observables;
} unrolling;

static qseam_status add_error(unrolling *u, qs_index fault, double chance, qseam_error *error) {
    const qs_graph_operations *operations = u->graph->operations;
    if (u->faults.count == QS_MAX_MODEL_ERRORS ||
        u->detectors.count + u->observables.count > QS_MAX_MODEL_TARGETS)
        return QS_BAD_INPUT(error, "the unrolled model passes the limit of %u errors or %u targets",
                            QS_MAX_MODEL_ERRORS, QS_MAX_MODEL_TARGETS);
    if (QS_RESERVE(u->scratch, u->chances, u->chance_capacity, u->faults.count + 1))
        u->chances[u->faults.count] = chance;
    qs_word_list_add(u->arena, &u->faults, fault);
    uint32_t count = operations->detectors(u->graph, fault, u->some_detectors);
    for (uint32_t i = 0; i < count; i++)
        qs_list_add(u->scratch, &u->detectors, (uint32_t)u->some_detectors[i]);
    count = operations->observables(u->graph, fault, u->some_observables);
    for (uint32_t i = 0; i < count; i++)
        qs_list_add(u->scratch, &u->observables, u->some_observables[i]);
    qs_list_add(u->scratch, &u->detector_start, (uint32_t)u->detectors.count);
    qs_list_add(u->scratch, &u->observable_start, (uint32_t)u->observables.count);
    QS_TRY(qs_arena_status(u->arena, error));
    return qs_arena_status(u->scratch, error);
}

qseam_status qs_unroll_graph(qs_arena *arena, const qs_graph *graph, qs_stored_model *model,
                             const qs_index **fault_of, qseam_error *error) {
    QS_SCRATCH(scratch);
    if (graph->layers > QS_MAX_MODEL_DETECTORS / qs_max(1, graph->detectors_a_layer))
        return QS_BAD_INPUT(error, "the unrolled model passes the limit of %u detectors",
                            QS_MAX_MODEL_DETECTORS);
    unrolling u = {.arena = arena,
                   .scratch = &scratch,
                   .graph = graph,
                   .some_detectors = QS_NEW(&scratch, qs_index, graph->most_detectors),
                   .some_observables = QS_NEW(&scratch, uint32_t, qs_graph_observables(graph))};
    qs_list_add(&scratch, &u.detector_start, 0);
    qs_list_add(&scratch, &u.observable_start, 0);
    QS_TRY(qs_arena_status(&scratch, error));
    for (qs_index fault = 0; fault < graph->layers * graph->faults_a_layer; fault++) {
        double chance = graph->operations->chance(graph, fault);
        if (chance > 0)
            QS_TRY(add_error(&u, fault, chance, error));
    }
    *fault_of = u.faults.items;
    qs_error_lists errors = {
        .count = (uint32_t)u.faults.count,
        .probability = u.chances,
        .detectors = {.range = (uint32_t)(graph->layers * graph->detectors_a_layer),
                      .start = u.detector_start.items,
                      .target = u.detectors.items},
        .observables = {.range = qs_graph_observables(graph),
                        .start = u.observable_start.items,
                        .target = u.observables.items}};
    return qs_stored_model_init(arena, &errors, model, error);
}
