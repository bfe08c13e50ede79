#include "study/splitting/events.h"

#include "base/word_list.h"
#include "model/code_graph.h"

#include <stdlib.h>

/* A chance of exactly 1/2, or an erasure that is certain, would take an infinite rate. It gets the
 * rate that comes this close. */
static const double least_gap = 1e-9;

typedef struct builder {
    qs_arena *arena;
    qs_events *events;
    size_t rate_capacity;
    qs_list starts, columns;
    qs_word_list faults;

    /* Work space for one fault. */
    qs_index *detectors;
    uint32_t *observables;
} builder;

static int compare_numbers(const void *left, const void *right) {
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

static void add_flips(builder *b, qs_index fault) {
    const qs_graph *graph = b->events->graph;
    uint32_t detectors = graph->operations->detectors(graph, fault, b->detectors),
             observables = graph->operations->observables(graph, fault, b->observables);
    for (uint32_t i = 0; i < detectors; i++)
        qs_list_add(b->arena, &b->columns, (uint32_t)b->detectors[i]);
    for (uint32_t i = 0; i < observables; i++)
        qs_list_add(b->arena, &b->columns, b->events->detectors + b->observables[i]);
}

/* Makes an event of the flips that were added since the last one. */
static qseam_status end_event(builder *b, double rate, qseam_error *error) {
    qs_events *events = b->events;
    if (events->count >= QS_SPARSE_LIMIT || b->columns.count >= QS_SPARSE_LIMIT)
        return QS_BAD_INPUT(error,
                            "the shot is too large to estimate: its faults flip over %u detectors "
                            "and observables together",
                            QS_SPARSE_LIMIT);
    qs_list_add(b->arena, &b->starts, (uint32_t)b->columns.count);
    (void)QS_RESERVE(b->arena, events->rate, b->rate_capacity, (size_t)events->count + 1);
    QS_TRY(qs_arena_status(b->arena, error));
    uint32_t first = b->starts.items[events->count];
    if (b->columns.count - first > 1)
        qsort(b->columns.items + first, b->columns.count - first, sizeof first, compare_numbers);
    events->rate[events->count++] = rate;
    return QSEAM_OK;
}

static qseam_status add_faults(builder *b, qseam_error *error) {
    qs_events *events = b->events;
    const qs_graph *graph = events->graph;
    for (qs_index fault = 0; fault < graph->layers * graph->faults_a_layer; fault++) {
        double chance = graph->operations->chance(graph, fault);
        size_t before = b->columns.count;
        if (chance > 0)
            add_flips(b, fault);
        if (b->columns.count == before)
            continue;
        if (chance > 0.5)
            qs_list_add(b->arena, &events->usual, events->count);
        qs_word_list_add(b->arena, &b->faults, fault);
        double doubled = fmin(2 * fmin(chance, 1 - chance), 1 - least_gap);
        QS_TRY(end_event(b, -qs_log_one_minus(doubled) / 2, error));
    }
    events->faults = b->faults.items;
    events->fault_count = events->count;
    return QSEAM_OK;
}

uint32_t qs_faults_of_event(const qs_events *events, uint32_t event, qs_index faults[QS_PAULIS]) {
    if (event < events->fault_count) {
        faults[0] = events->faults[event];
        return 1;
    }
    const qs_code_faults *code = events->graph->source;
    qs_pauli first_type = code->types[QS_X_ERRORS].code ? QS_X_ERRORS : QS_Z_ERRORS;
    qs_index place = qs_erased_place(events, event);
    uint32_t count = 0;
    for (unsigned held = (event - events->fault_count) % events->paulis; held; held &= held - 1)
        faults[count++] = qs_qubit_fault(events->graph, place / events->qubits,
                                         first_type + qs_lowest_bit(held), place % events->qubits);
    return count;
}

uint32_t qs_event_of_fault(const qs_events *events, qs_index fault) {
    uint32_t first = 0;
    for (uint32_t count = events->fault_count; count > 1; count -= count / 2)
        first += events->faults[first + count / 2] <= fault ? count / 2 : 0;
    return events->fault_count && events->faults[first] == fault ? first : QS_NONE;
}

/* Any positive number of hits leaves a uniformly random Pauli, since one does. */
static qseam_status add_erasures(builder *b, double erasure, qseam_error *error) {
    qs_events *events = b->events;
    const qs_code_faults *code = events->graph->source;
    events->qubits = code->qubits;
    events->paulis = code->types[QS_X_ERRORS].code && code->types[QS_Z_ERRORS].code ? 4 : 2;
    double rate = -qs_log_one_minus(fmin(erasure, 1 - least_gap)) / events->paulis;
    for (qs_index left = events->graph->layers * events->qubits * events->paulis; left > 0;
         left--) {
        qs_index faults[QS_PAULIS];
        for (uint32_t i = qs_faults_of_event(events, events->count, faults); i-- > 0;)
            add_flips(b, faults[i]);
        QS_TRY(end_event(b, rate, error));
    }
    return QSEAM_OK;
}

/* The detectors that an event touches. An erasure touches all of its qubit's, whatever it flips. */
static uint32_t touched_by(const qs_events *events, uint32_t event, const uint32_t **detectors) {
    if (event >= events->fault_count)
        event = events->fault_count + ((event - events->fault_count) | (events->paulis - 1));
    uint32_t count = qs_sparse_weight(&events->flips, event);
    *detectors = events->flips.column + events->flips.start[event];
    while (count && (*detectors)[count - 1] >= events->detectors)
        count--;
    return count;
}

static qseam_status list_neighbours(qs_arena *arena, qs_events *events, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_list starts = {0}, columns = {0};
    qs_list_add(&scratch, &starts, 0);
    for (uint32_t event = 0; event < events->count; event++) {
        const uint32_t *detectors = NULL;
        for (uint32_t i = 0, count = touched_by(events, event, &detectors); i < count; i++)
            qs_list_add(&scratch, &columns, detectors[i]);
        qs_list_add(&scratch, &starts, (uint32_t)columns.count);
    }
    events->rate_so_far = QS_NEW(arena, double, columns.count);
    QS_TRY(qs_arena_status(&scratch, error));
    qs_sparse touches = {.rows = events->count,
                         .columns = events->detectors,
                         .start = starts.items,
                         .column = columns.items};
    QS_TRY(qs_sparse_transpose(arena, &touches, &events->around, error));
    for (uint32_t detector = 0; detector < events->detectors; detector++) {
        double sum = 0;
        QS_EACH_IN_ROW (entry, &events->around, detector)
            events->rate_so_far[entry] = sum += events->rate[events->around.column[entry]];
    }
    return QSEAM_OK;
}

qseam_status qs_events_init(qs_arena *arena, const qs_graph *graph, double erasure,
                            qs_events *events, qseam_error *error) {
    double faults = (double)graph->layers * (double)graph->faults_a_layer,
           detectors = (double)graph->layers * (double)graph->detectors_a_layer;
    if (fmax(faults, detectors) > QS_SPARSE_LIMIT)
        return QS_BAD_INPUT(error,
                            "the shot is too large to estimate: it has %.0f faults and %.0f "
                            "detectors; expected at most %u of each",
                            faults, detectors, QS_SPARSE_LIMIT);
    *events = (qs_events){.graph = graph, .detectors = (uint32_t)detectors};
    builder b = {.arena = arena,
                 .events = events,
                 .detectors = QS_NEW(arena, qs_index, graph->most_detectors),
                 .observables = QS_NEW(arena, uint32_t, qs_graph_observables(graph))};
    qs_list_add(arena, &b.starts, 0);
    (void)QS_RESERVE(arena, b.columns.items, b.columns.capacity, 1);
    QS_TRY(qs_arena_status(arena, error));
    QS_TRY(add_faults(&b, error));
    if (erasure > 0)
        QS_TRY(add_erasures(&b, erasure, error));
    events->flips = (qs_sparse){.rows = events->count,
                                .columns = events->detectors + qs_graph_observables(graph),
                                .start = b.starts.items,
                                .column = b.columns.items};
    events->before = QS_NEW(arena, double, (size_t)events->count + 1);
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t event = 0; event < events->count; event++)
        events->before[event + 1] = events->before[event] + events->rate[event];
    return list_neighbours(arena, events, error);
}

/* The first of some ascending sums that reaches the target, or else the last. */
static uint32_t first_to_reach(const double *sums, uint32_t count, double target) {
    uint32_t first = 0;
    for (; count > 1; count -= count / 2)
        first += sums[first + count / 2 - 1] < target ? count / 2 : 0;
    return first;
}

void qs_draw_hits(const qs_events *events, qs_stretch stretch, double scale, qs_random *random,
                  qs_arena *arena, qs_list *hits) {
    double at = stretch.from;
    while ((at -= qs_log(qs_random_unit(random)) / scale) < stretch.to)
        qs_list_add(arena, hits, first_to_reach(events->before + 1, events->count, at));
}

/* The step goes to a random detector, and on to one of its events in proportion to their rates. So
 * the rates cancel from Hastings' ratio, which leaves that of the numbers of detectors. */
uint32_t qs_event_beside(const qs_events *events, uint32_t event, qs_random *random) {
    const uint32_t *detectors = NULL;
    uint32_t count = touched_by(events, event, &detectors);
    if (!count)
        return event;
    uint32_t detector = detectors[qs_random_below(random, count)],
             first = events->around.start[detector],
             choices = qs_sparse_weight(&events->around, detector);
    const double *sums = events->rate_so_far + first;
    double target = qs_random_unit(random) * sums[choices - 1];
    uint32_t next = events->around.column[first + first_to_reach(sums, choices, target)],
             next_count = touched_by(events, next, &detectors);
    return next_count <= count || qs_random_below(random, next_count) < count ? next : event;
}

void qs_tidy_hits(const qs_events *events, qs_list *hits) {
    if (hits->count > 1)
        qsort(hits->items, hits->count, sizeof *hits->items, compare_numbers);
    size_t kept = 0;
    for (size_t i = 0; i < hits->count; i++) {
        uint32_t event = hits->items[i];
        if (kept && hits->items[kept - 1] == event && event < events->fault_count)
            kept--;
        else
            hits->items[kept++] = event;
    }
    hits->count = kept;
}

double qs_weight_of_hits(const qs_events *events, const qs_list *hits) {
    double weight = 0;
    for (size_t i = 0; i < hits->count; i++)
        weight -= qs_log(fmax(events->rate[hits->items[i]], DBL_MIN));
    return weight;
}
