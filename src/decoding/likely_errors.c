/* Windows of islands take every error to be absent unless detectors say otherwise. For a model with
 * chances above 1/2, this takes those errors to have happened, and gives an inner decoder the rest:
 * a model in which each of them stands for its own absence. */
#include "decoding/operations.h"
#include "global/results.h"

typedef struct complementing {
    qs_periodic_model model;
    qs_decoder inner;
    /* What all the likely errors do, in whole rows, and weigh. */
    uint8_t *detectors, *observables, *errors, *layer;
    double weight;
} complementing;

static qseam_status add_likely_errors(qs_arena *arena, const qs_periodic_model *model,
                                      bool lists_them, complementing *state, qseam_error *error) {
    qs_period period = model->period;
    state->detectors =
        qs_rows_new(arena, 1, qs_layers_of_model(model) * model->detectors_a_layer).data;
    state->layer = qs_rows_new(arena, 1, model->detectors_a_layer).data;
    state->observables = qs_rows_new(arena, 1, model->shortened.observables.columns).data;
    state->errors = lists_them ? qs_rows_new(arena, 1, model->errors).data : NULL;
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t e = 0; e < model->shortened.errors; e++) {
        double chance = qs_chance_of_error(&model->shortened, e);
        bool repeats = e < period.end && e + period.errors >= period.end;
        uint64_t first = e + (e < period.end ? 0 : period.left_out * period.errors);
        for (uint64_t pass = 0; chance > 0.5 && pass <= repeats * period.left_out; pass++) {
            qs_add_error(model, first + pass * period.errors, state->detectors, state->observables);
            if (lists_them)
                qs_bit_flip(state->errors, first + pass * period.errors);
            state->weight += qs_finite_weight_of(chance);
        }
    }
    return QSEAM_OK;
}

static qseam_status init(qs_arena *arena, qs_subject subject, qs_team *team, qs_decoder *decoder,
                         qseam_error *error) {
    complementing *state = decoder->state = QS_NEW(arena, complementing, 1);
    QS_TRY(qs_team_agree(team, qs_arena_status(arena, error), error));
    qseam_status status =
        qs_complement_likely_errors(arena, subject.periodic, &state->model, error);
    if (status == QSEAM_OK)
        status =
            add_likely_errors(arena, subject.periodic, decoder->form.corrections, state, error);
    QS_TRY(qs_team_agree(team, status, error));
    state->inner = (qs_decoder){.subject = qs_subject_in_layers(&state->model),
                                .options = decoder->options,
                                .form = decoder->form};
    QS_TRY(qs_operations_of(&decoder->options)
               ->init(arena, state->inner.subject, team, &state->inner, error));
    decoder->parts[QS_X_ERRORS] = state->inner.parts[QS_X_ERRORS];
    return QSEAM_OK;
}

static qseam_status decode(qs_decoder *decoder, qs_layer_range layers, qseam_error *error) {
    complementing *state = decoder->state;
    const qs_parts *parts = decoder->parts[QS_X_ERRORS];
    const qs_batch *batch = &decoder->batches[QS_X_ERRORS];
    qs_index width = state->model.detectors_a_layer;
    for (size_t t = 0; t < layers.count; t++) {
        memset(state->layer, 0, qs_bytes_for(width));
        qs_bits_xor(state->layer, 0, state->detectors, (layers.first + t) * width, width);
        for (size_t shot = 0; shot < batch->shots; shot++)
            qs_runs_scatter(&parts->detectors[QS_X_ERRORS].own,
                            qs_row(batch->syndromes, shot * layers.count + t), state->layer);
    }
    QS_TRY(qs_pass_on(decoder, &state->inner, layers, error));
    for (size_t shot = 0; shot < batch->shots && layers.is_last; shot++) {
        qs_bits_xor(qs_row(batch->predictions, shot), 0, state->observables, 0,
                    state->model.shortened.observables.columns);
        if (batch->corrections.data)
            qs_runs_scatter(&parts->faults.own, qs_row(batch->corrections, shot), state->errors);
        if (batch->weights)
            batch->weights[shot] += (float)state->weight;
    }
    return QSEAM_OK;
}

static uint64_t committed_layers(const qs_decoder *decoder, size_t shot) {
    return qs_operations_of(&decoder->options)
        ->committed_layers(&((const complementing *)decoder->state)->inner, shot);
}

static qs_work_shape shape(const qs_workload *load) {
    return qs_operations_of(load->decoder)->shape(load);
}

static double bytes(const qs_workload *load, uint32_t ranks) {
    const qs_periodic_model *model = load->subject.periodic;
    return qs_operations_of(load->decoder)->bytes(load, ranks) +
           qs_facts_of(load->subject).held_bytes +
           (double)(model->detectors + load->form.corrections * model->errors) / 8;
}

const qs_operations qs_likely_errors_operations = {.init = init,
                                                   .decode = decode,
                                                   .committed_layers = committed_layers,
                                                   .shape = shape,
                                                   .bytes = bytes};
