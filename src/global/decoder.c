#include "global/decoder.h"

#include <float.h>

static qseam_status init_windows(qs_arena *arena, const qs_parts *parts,
                                 const qs_global_options *options, qs_global_decoder *decoder,
                                 qseam_error *error) {
    const qs_batch_form *form = &decoder->form;
    if (qs_decodes_types_together(parts->subject, options))
        return qs_window_decoder_new(arena, parts, options, form, decoder->plan,
                                     &decoder->windows[qs_first_type(form)], error);
    QS_EACH_TYPE (pauli, form) {
        qs_batch_form one = qs_form_of_type(form, pauli);
        QS_TRY(qs_window_decoder_new(arena, parts, options, &one, decoder->plan,
                                     &decoder->windows[pauli], error));
    }
    return QSEAM_OK;
}

qseam_status qs_global_init(qs_arena *arena, const qs_parts *parts,
                            const qs_global_options *options, const qs_batch_form *form,
                            qs_global_decoder *decoder, qseam_error *error) {
    qs_global_plan plan = qs_plan_global(parts->subject, options, form, parts->team->size);
    *decoder = (qs_global_decoder){.form = *form, .plan = plan};
    if (plan.has_windows)
        QS_TRY(init_windows(arena, parts, options, decoder, error));
    if (!plan.has_small_shots)
        return QSEAM_OK;
    QS_TRY(qs_team_agree(parts->team,
                         qs_small_shots_new(arena, parts, options, form, &decoder->small, error),
                         error));
    if (form->layers == QS_ANY_LAYERS)
        return QSEAM_OK;
    return qs_prepare_small_shots(decoder->small, (uint32_t)form->layers, error);
}

static void clear_outputs(const qs_global_decoder *decoder, const qs_batch batches[QS_PAULIS]) {
    QS_EACH_TYPE (pauli, &decoder->form) {
        const qs_batch *batch = &batches[pauli];
        qs_rows_clear(batch->predictions, batch->shots);
        qs_rows_clear(batch->corrections, batch->shots);
        for (size_t shot = 0; shot < batch->shots; shot++) {
            batch->outcomes[shot] = QS_SOLVED;
            batch->confidence[shot] = FLT_MAX;
            if (batch->weights)
                batch->weights[shot] = 0;
        }
    }
}

/* The rows of small shots that have ended: the batches' own, or those that have been held. */
static qs_observed observed_of(const qs_global_decoder *decoder, const qs_batch batches[QS_PAULIS],
                               qs_pauli pauli, qs_layer_range layers) {
    const qs_batch *batch = &batches[pauli];
    if (layers.first == 0)
        return (qs_observed){.detectors = batch->syndromes,
                             .erasures = batch->erasures,
                             .rows_a_shot = layers.count,
                             .priors = batch->priors};
    const qs_held_layers *held =
        qs_layers_held_by(decoder->windows[decoder->windows[pauli] ? pauli : QS_X_ERRORS]);
    return (qs_observed){.detectors = held->pending[pauli],
                         .erasures = held->erasures[pauli],
                         .rows_a_shot = held->plan.capacity,
                         .priors = batch->priors};
}

static qseam_status decode_small_shots(qs_global_decoder *decoder,
                                       const qs_batch batches[QS_PAULIS], qs_layer_range layers,
                                       qseam_error *error) {
    qs_observed observed[QS_PAULIS] = {0};
    QS_EACH_TYPE (pauli, &decoder->form)
        observed[pauli] = observed_of(decoder, batches, pauli, layers);
    return qs_decode_small_shots(decoder->small, observed, (uint32_t)(layers.first + layers.count),
                                 batches, error);
}

qseam_status qs_global_decode(qs_global_decoder *decoder, const qs_batch batches[QS_PAULIS],
                              qs_layer_range layers, qseam_error *error) {
    if (layers.first == 0 && decoder->plan.has_windows)
        clear_outputs(decoder, batches);
    uint64_t least_layers = layers.first + layers.count + !layers.is_last;
    if (decoder->plan.has_small_shots && least_layers <= decoder->plan.small_layers) {
        if (layers.first > 0 || !layers.is_last)
            QS_EACH_WINDOW_DECODER (i, decoder)
                qs_hold_layers(decoder->windows[i], batches, layers);
        return layers.is_last ? decode_small_shots(decoder, batches, layers, error) : QSEAM_OK;
    }
    QS_EACH_WINDOW_DECODER (i, decoder) {
        QS_TRY(qs_decode_in_windows(decoder->windows[i], batches, layers, error));
        const qs_held_layers *held = qs_layers_held_by(decoder->windows[i]);
        for (size_t shot = 0; shot < batches[i].shots && layers.is_last; shot++)
            decoder->forced_cuts += held->progress[shot].forced_cuts;
    }
    return QSEAM_OK;
}
