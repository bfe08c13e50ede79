#include "study/splitting/judge.h"

#include "job/groups.h"

typedef struct canvas {
    const qs_events *events;
    const qs_shots *shots;
    qs_layer_range layers;
    bool has_layers; /* otherwise a shot is one row, however many layers its graph has */
} canvas;

/* Returns the shot's row for a layer, which is NULL if the layer is not at hand. */
static uint8_t *row_of_layer(const canvas *c, qs_rows rows, size_t shot, uint64_t layer) {
    layer -= c->layers.first;
    return layer < c->layers.count ? qs_row(rows, shot * c->layers.count + layer) : NULL;
}

static void flip_detector(const canvas *c, size_t shot, uint32_t detector) {
    const qs_graph *graph = c->events->graph;
    bool is_flat = !c->has_layers && graph->layers > 1;
    uint32_t layer = is_flat ? 0 : detector / (uint32_t)graph->detectors_a_layer;
    qs_typed_bit place = is_flat ? (qs_typed_bit){.pauli = QS_X_ERRORS, .bit = detector}
                                 : qs_bit_of_detector(graph, detector);
    uint8_t *row = row_of_layer(c, c->shots[place.pauli].syndromes, shot, layer);
    if (row)
        qs_bit_flip(row, place.bit);
}

static void flip_faults(const canvas *c, size_t shot, uint32_t event) {
    const qs_graph *graph = c->events->graph;
    qs_index faults[QS_PAULIS];
    qs_typed_bit bits[QS_MOST_CORRECTION_BITS];
    for (uint32_t i = qs_faults_of_event(c->events, event, faults); i-- > 0;)
        for (uint32_t j = graph->operations->correction_bits(graph, faults[i], bits); j-- > 0;)
            if (c->shots[bits[j].pauli].flips.data)
                qs_bit_flip(qs_row(c->shots[bits[j].pauli].flips, shot), bits[j].bit);
}

static void erase(const canvas *c, size_t shot, qs_index place) {
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        uint8_t *row = row_of_layer(c, c->shots[pauli].erasures, shot, place / c->events->qubits);
        if (row)
            qs_bit_set(row, place % c->events->qubits);
    }
}

static void add_hits(const canvas *c, size_t shot, const qs_list *hits) {
    const qs_events *events = c->events;
    for (size_t i = 0; i < hits->count; i++) {
        uint32_t event = hits->items[i];
        QS_EACH_IN_ROW (entry, &events->flips, event) {
            uint32_t column = events->flips.column[entry];
            if (column < events->detectors) {
                flip_detector(c, shot, column);
                continue;
            }
            qs_typed_bit flipped = qs_bit_of_observable(events->graph, column - events->detectors);
            qs_bit_flip(qs_row(c->shots[flipped.pauli].observables, shot), flipped.bit);
        }
        if (c->shots[QS_X_ERRORS].flips.data || c->shots[QS_Z_ERRORS].flips.data)
            flip_faults(c, shot, event);
        if (event >= events->fault_count)
            erase(c, shot, qs_erased_place(events, event));
    }
}

void qs_shots_of_errors(const qs_events *events, const qs_list *errors, const qs_batch_form *form,
                        qs_layer_range layers, const qs_shots shots[QS_PAULIS]) {
    const canvas c = {
        .events = events, .shots = shots, .layers = layers, .has_layers = form->layers > 1};
    size_t count = shots[qs_first_type(form)].count;
    QS_EACH_TYPE (pauli, form) {
        qs_rows_clear(shots[pauli].syndromes, count * layers.count);
        qs_rows_clear(shots[pauli].erasures, count * layers.count);
        qs_rows_clear(shots[pauli].observables, count);
        qs_rows_clear(shots[pauli].flips, count);
    }
    for (size_t shot = 0; shot < count; shot++) {
        add_hits(&c, shot, &events->usual);
        add_hits(&c, shot, &errors[shot]);
    }
}

typedef struct decoder_judge {
    const qs_events *events;
    const qs_simulator *simulator;
} decoder_judge;

static qseam_status decode_errors(const decoder_judge *judge, const qs_list *errors, size_t count,
                                  qseam_error *error) {
    qs_decoder *decoder = judge->simulator->decoder;
    const qs_batch_form *form = &decoder->form;
    qs_shots shots[QS_PAULIS] = {0};
    QS_EACH_TYPE (pauli, form)
        shots[pauli] = (qs_shots){.count = count,
                                  .syndromes = decoder->batches[pauli].syndromes,
                                  .erasures = decoder->batches[pauli].erasures,
                                  .observables = judge->simulator->shots[pauli].observables};
    for (uint64_t done = 0; done < form->layers; done += form->max_layers) {
        qs_shots_of_errors(judge->events, errors, form, qs_next_layers(form, done), shots);
        QS_TRY(qs_decode(decoder, count, qs_next_layers(form, done), error));
    }
    return QSEAM_OK;
}

static qseam_status decoder_fails(void *context, const qs_list *errors, size_t count, bool *failed,
                                  qseam_error *error) {
    const decoder_judge *judge = context;
    size_t batch = judge->simulator->decoder->form.max_shots;
    for (size_t first = 0; first < count; first += batch) {
        size_t shots = qs_min(batch, count - first);
        QS_TRY(decode_errors(judge, errors + first, shots, error));
        for (size_t shot = 0; shot < shots; shot++)
            failed[first + shot] = qs_judge_shot(judge->simulator, shot).failed;
    }
    return QSEAM_OK;
}

qseam_status qs_judge_of_decoder(qs_arena *arena, const qs_events *events,
                                 const qs_simulator *simulator, qs_judge *judge,
                                 qseam_error *error) {
    decoder_judge *context = QS_NEW(arena, decoder_judge, 1);
    QS_TRY(qs_arena_status(arena, error));
    *context = (decoder_judge){.events = events, .simulator = simulator};
    *judge = (qs_judge){.fails = decoder_fails, .context = context};
    return QSEAM_OK;
}
