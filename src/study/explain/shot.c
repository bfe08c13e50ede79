#include "study/explain/shot.h"

#include "model/stored_graph.h"
#include "store/noise_record.h"

#include <inttypes.h>

static bool are_equal(const qs_word_list *a, const qs_word_list *b) {
    return a->count == b->count &&
           (!a->count || memcmp(a->items, b->items, a->count * sizeof *a->items) == 0);
}

bool qs_has_failed(const qs_explained_shot *shot) {
    return shot->outcome != QS_SOLVED || !are_equal(&shot->predicted, &shot->observed);
}

qseam_status qs_check_faults(const qs_explained_shot *shot, const qs_word_list *faults,
                             const qs_word_list *observables, bool *fit, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_effect effect;
    QS_TRY(
        qs_effect_of_faults(&scratch, &shot->graph, faults->items, faults->count, &effect, error));
    *fit = are_equal(&effect.detectors, &shot->lit) &&
           (!observables || are_equal(&effect.observables, observables));
    return QSEAM_OK;
}

void qs_add_faults_of_row(qs_arena *arena, const qs_explained_shot *shot, qs_pauli pauli,
                          const uint8_t *row, qs_word_list *faults) {
    const qs_stored_model *model = shot->whole_model;
    QS_EACH_BIT (bit, row, 0, qs_subject_faults(shot->load.subject)) {
        if (model)
            qs_word_list_add(arena, faults,
                             model->fault_of_error ? model->fault_of_error[bit] : bit);
        else
            qs_word_list_add(arena, faults, qs_qubit_fault(&shot->graph, 0, pauli, bit));
    }
}

/* A model is unrolled, so that each error of a row is a fault of the graph. */
static qseam_status make_graph_of_model(qs_arena *arena, qs_explained_shot *shot,
                                        qseam_error *error) {
    const qs_batch_form *form = &shot->load.form;
    qs_subject subject = shot->load.subject;
    shot->whole_model = subject.stored;
    if (!subject.stored)
        QS_TRY(qs_unroll_model(arena, subject.periodic, "explain", &shot->whole_model, error));
    if (qs_has_priors(form) || form->erasures[QS_X_ERRORS])
        QS_TRY(qs_unmerge(arena, shot->whole_model, &shot->whole_model, error));
    QS_TRY(qs_graph_of_stored(arena, shot->whole_model, &shot->graph, error));
    shot->detectors_a_layer = subject.periodic && subject.periodic->period.shift
                                  ? subject.periodic->detectors_a_layer
                                  : qs_max(shot->graph.detectors_a_layer, 1);
    return QSEAM_OK;
}

/* Without a rate, as the staged decoder may be, every qubit weighs 1. */
static qseam_status make_graph_of_code(qs_arena *arena, qs_explained_shot *shot,
                                       qseam_error *error) {
    const qs_batch_form *form = &shot->load.form;
    qs_decoder_options assumed = shot->options;
    qseam_error no_rate;
    if (assumed.p < 0)
        (void)qs_assume_noise_of_shots(&shot->file, &assumed, &no_rate);
    shot->counts_qubits = assumed.p < 0 && !qs_has_priors(form);
    qs_noise *noise = &shot->noise;
    *noise = (qs_noise){.channel = assumed.channel,
                        .p = assumed.p < 0 ? 1 / (1 + M_E) : assumed.p,
                        .q = fmax(assumed.q, 0),
                        .cycles = form->layers - 1};
    if (qs_type_count(form) == 1) {
        noise->p = qs_channel_flip_rate(noise->channel, noise->p);
        noise->channel = form->types[QS_X_ERRORS] ? QS_NOISE_X : QS_NOISE_Z;
    } else if (!shot->load.subject.circuit &&
               (noise->channel != QS_NOISE_DEPOLARIZING || noise->p > 0.75)) {
        noise->p = qs_channel_flip_rate(noise->channel, noise->p);
        noise->channel = QS_NOISE_XZ;
    }
    QS_TRY(qs_graph_of_noise(arena, shot->load.subject, noise, &shot->graph, error));
    shot->detectors_a_layer = qs_max(shot->graph.detectors_a_layer, 1);
    return QSEAM_OK;
}

static void add_bits(qs_arena *arena, const uint8_t *row, qs_index bits, qs_index first,
                     qs_word_list *numbers) {
    QS_EACH_BIT (bit, row, 0, bits)
        qs_word_list_add(arena, numbers, first + bit);
}

/* Notes what the batches hold of some layers, once the decoder has made detectors of them. */
static void note_layers(qs_arena *arena, qs_explained_shot *shot, qs_layer_range layers) {
    const qs_graph *graph = &shot->graph;
    for (size_t row = 0; row < layers.count; row++) {
        uint64_t layer = layers.first + row;
        QS_EACH_TYPE (pauli, &shot->load.form) {
            const qs_batch *batch = &shot->decoder.batches[pauli];
            add_bits(arena, qs_row(batch->syndromes, row), graph->detectors_of_type[pauli],
                     layer * graph->detectors_a_layer +
                         pauli * graph->detectors_of_type[QS_X_ERRORS],
                     &shot->lit);
            if (batch->erasures.data)
                memcpy(qs_row(shot->chances.erasures[pauli], layer), qs_row(batch->erasures, row),
                       shot->chances.erasures[pauli].stride);
        }
    }
}

static void note_answer(qs_arena *arena, qs_explained_shot *shot) {
    const qs_graph *graph = &shot->graph;
    const qs_batch_form *form = &shot->load.form;
    shot->knows_observables = true;
    QS_EACH_PREDICTED_TYPE (pauli, shot->load.subject, form) {
        const qs_batch *batch = &shot->decoder.batches[pauli];
        qs_index count = graph->observables_of_type[pauli],
                 first = (qs_index)pauli * graph->observables_of_type[QS_X_ERRORS];
        if (shot->outcome == QS_SOLVED)
            shot->outcome = batch->outcomes[0];
        shot->knows_observables &= shot->file.observables[pauli].path != NULL;
        shot->chances.priors[pauli] = batch->priors.data;
        add_bits(arena, batch->predictions.data, count, first, &shot->predicted);
        add_bits(arena, shot->inputs.truth[pauli].data, count, first, &shot->observed);
        if (form->layers == 1)
            qs_add_faults_of_row(arena, shot, pauli, batch->corrections.data, &shot->correction);
    }
}

typedef struct hearing {
    qs_arena *arena;
    qs_explained_shot *shot;
} hearing;

/* A row of corrections is a sum over all cycles, so only the decoder can tell when. For a code it
 * may have a graph for each type of error, so a fault is known by what it does and not by its
 * number. */
static void hear(void *context, const qs_graph *graph, qs_index fault) {
    const hearing *h = context;
    qs_word_list *correction = &h->shot->correction;
    if (h->shot->load.subject.circuit) {
        qs_word_list_add(h->arena, correction, fault);
        return;
    }
    uint64_t layer = fault / graph->faults_a_layer;
    qs_typed_bit bits[QS_MOST_CORRECTION_BITS];
    uint32_t count = graph->operations->correction_bits(graph, fault, bits);
    for (uint32_t i = 0; i < count; i++)
        qs_word_list_add(h->arena, correction,
                         qs_qubit_fault(&h->shot->graph, layer, bits[i].pauli, bits[i].bit));
    qs_index of_outcome[2];
    if (count == 0 && graph->operations->detectors(graph, fault, of_outcome) > 0) {
        qs_typed_bit check = qs_bit_of_detector(graph, of_outcome[0]);
        qs_word_list_add(h->arena, correction,
                         qs_outcome_fault(&h->shot->graph, layer, check.pauli, check.bit));
    }
}

static qseam_status decode(qs_arena *arena, qs_explained_shot *shot, const qseam_job *job,
                           qseam_error *error) {
    qs_groups groups;
    shot->load.shots = 1;
    QS_TRY(qs_groups_form(arena, &shot->alone, job, &shot->load, &groups, error));
    const qs_batch_form *form = &groups.form;
    const qs_fault_listener listener = {.hear = hear,
                                        .context = &(hearing){.arena = arena, .shot = shot}};
    QS_TRY(qs_decoder_init(arena, shot->load.subject, &shot->options, form, &shot->alone,
                           &shot->decoder, error));
    QS_EACH_TYPE (pauli, form) {
        shot->decoder.batches[pauli].listener = form->layers > 1 ? &listener : NULL;
        if (form->erasures[pauli])
            shot->chances.erasures[pauli] =
                qs_rows_new(arena, form->layers, qs_subject_faults(shot->load.subject));
    }
    QS_TRY(qs_inputs_init(arena, &shot->file, &shot->decoder, &shot->inputs, error));
    for (uint64_t done = 0; done < form->layers; done += form->max_layers) {
        qs_layer_range layers = qs_next_layers(form, done);
        QS_TRY(qs_inputs_read(&shot->inputs, (qs_range){shot->number, 1}, layers, error));
        QS_TRY(qs_decode(&shot->decoder, 1, layers, error));
        note_layers(arena, shot, layers);
    }
    QS_EACH_TYPE (pauli, form)
        shot->decoder.batches[pauli].listener = NULL;
    note_answer(arena, shot);
    if (shot->outcome != QS_SOLVED)
        shot->correction.count = 0;
    return qs_arena_status(arena, error);
}

qseam_status qs_decode_one_shot(qs_arena *arena, qs_subject subject, qs_decoder_options options,
                                const char *path, uint64_t number, const qseam_job *job,
                                qs_explained_shot *shot, qseam_error *error) {
    *shot = (qs_explained_shot){.number = number,
                                .alone = qs_team_of_one(),
                                .options = options,
                                .chances = {.graph = &shot->graph}};
    shot->options.threads = 1;
    qseam_job with_corrections = *job;
    with_corrections.flips = true;
    QS_TRY(qs_open_shots_to_decode(arena, subject, path, &with_corrections, &shot->alone,
                                   &shot->options, &shot->file, &shot->load, error));
    QS_TRY(qs_require_shot(&shot->file, number, error));
    QS_TRY((subject.code ? make_graph_of_code : make_graph_of_model)(arena, shot, error));
    QS_TRY(decode(arena, shot, job, error));
    QS_TRY(qs_settle_faults(arena, &shot->chances, &shot->correction, error));
    bool fits = true;
    if (shot->outcome == QS_SOLVED)
        QS_TRY(qs_check_faults(shot, &shot->correction, &shot->predicted, &fits, error));
    if (!fits)
        return QS_FAILED(error,
                         "the correction of shot %" PRIu64 " does not have its detectors and "
                         "prediction; this is a fault in qseam or in the hardware",
                         number);
    return QSEAM_OK;
}
