#include "api/batches.h"

#include "api/arguments.h"
#include "job/agreement.h"

#include <inttypes.h>

static const uint8_t *layers_of(const qseam_batch *batch) {
    return batch->measurements ? batch->measurements : batch->syndromes;
}

static qseam_status read_type(const qseam_decoder *decoder, const qseam_batch *batch,
                              qs_pauli pauli, qs_given_batches *given, qseam_error *error) {
    qseam_batch *own = &given->of[pauli];
    QS_TRY(qs_batch_from(batch, own, error));
    if (own->shots != given->first->shots || own->layers != given->first->layers)
        return QS_BAD_INPUT(error,
                            "the two types of error differ in their number of shots or layers");
    if (own->syndromes && own->measurements)
        return QS_BAD_INPUT(error, "the batch has both syndromes and measurements; give one");
    if (!layers_of(own) && own->shots && qs_subject_detectors(decoder->subject, pauli))
        return QS_BAD_INPUT(error, "the batch has no syndromes");
    if (own->priors && own->prior_rows != 1 && own->prior_rows != own->shots)
        return QS_BAD_INPUT(error,
                            "the priors have %" PRIu64
                            " rows; expected 1, or one for each of the %" PRIu64 " shots",
                            own->prior_rows, own->shots);
    given->form.types[pauli] = true;
    given->form.erasures[pauli] = own->erasures;
    given->form.measurements[pauli] = own->measurements;
    given->form.priors[pauli] = !own->priors           ? QS_NO_PRIORS
                                : own->prior_rows == 1 ? QS_COMMON_PRIORS
                                                       : QS_PRIORS_BY_SHOT;
    given->form.corrections |= own->flips != NULL;
    given->form.confidence |= own->confidence != NULL;
    given->form.weights |= own->weights != NULL;
    return QSEAM_OK;
}

static qseam_status read_types(const qseam_decoder *decoder, const qseam_batch *batch,
                               qs_given_batches *given, qseam_error *error) {
    QS_REQUIRE(batch, error);
    bool has_both = decoder->errors == QSEAM_BOTH_ERRORS;
    QS_TRY(read_type(decoder, batch, decoder->errors == QSEAM_Z_ERRORS ? QS_Z_ERRORS : QS_X_ERRORS,
                     given, error));
    if (has_both != (given->first->z_errors != NULL))
        return QS_BAD_INPUT(
            error, has_both
                       ? "the decoder is for both types of error, but the batch has no z_errors"
                       : "the batch has z_errors, but the decoder is not for both types of error");
    if (has_both)
        QS_TRY(read_type(decoder, given->first->z_errors, QS_Z_ERRORS, given, error));
    given->shots = given->first->shots;
    given->form.layered = given->first->layers > 0;
    given->layers = given->form.layers = qs_max(1, given->first->layers);
    return QSEAM_OK;
}

qseam_status qs_read_batches(const qseam_decoder *decoder, const qseam_batch *batch,
                             qs_given_batches *given, qseam_error *error) {
    qs_team *team = decoder->team;
    qs_batch_form *form = &given->form;
    *given = (qs_given_batches){.first = &given->of[decoder->errors == QSEAM_Z_ERRORS]};
    QS_TRY(qs_team_agree(team, read_types(decoder, batch, given, error), error));
    if (team->size == 1)
        return QSEAM_OK;
    const qs_argument arguments[] = {
        {"the number of shots", given->shots},
        {"the number of layers", given->first->layers},
        {"whether there are erasures",
         form->erasures[QS_X_ERRORS] + 2U * form->erasures[QS_Z_ERRORS]},
        {"whether there are measurements",
         form->measurements[QS_X_ERRORS] + 2U * form->measurements[QS_Z_ERRORS]},
        {"the shape of the priors", form->priors[QS_X_ERRORS] + 4U * form->priors[QS_Z_ERRORS]}};
    QS_TRY(qs_require_same(team, arguments, QS_COUNT(arguments), error));
    form->corrections = qs_team_any(team, form->corrections);
    form->confidence = qs_team_any(team, form->confidence);
    form->weights = qs_team_any(team, form->weights);
    return QSEAM_OK;
}

static qseam_status require_chances(const qs_slice *faults, const qseam_batch *batch,
                                    qseam_error *error) {
    for (uint64_t row = 0; batch->priors && row < batch->prior_rows; row++) {
        const float *priors = batch->priors + row * faults->row_bits;
        for (const struct qs_run *run = faults->own.runs;
             run < faults->own.runs + faults->own.count; run++)
            for (qs_index i = run->in_frame; i < run->in_frame + run->bits; i++)
                if (!(priors[i] >= 0 && priors[i] <= 1))
                    return QS_BAD_INPUT(error,
                                        "the prior in row %" PRIu64 ", column %" PRIu64
                                        " is %g; it must be from 0 to 1",
                                        row, i, (double)priors[i]);
    }
    return QSEAM_OK;
}

static qseam_status validate(const qs_decoder *decoder, const qs_given_batches *given,
                             qseam_error *error) {
    QS_EACH_TYPE (pauli, &given->form) {
        const qs_parts *parts = decoder->parts[pauli];
        const qseam_batch *batch = &given->of[pauli];
        QS_TRY(qs_require_zero_padding(batch->measurements ? "measurements" : "syndromes",
                                       &parts->detectors[pauli], layers_of(batch), given->shots,
                                       given->layers, error));
        QS_TRY(qs_require_zero_padding("erasures", &parts->faults, batch->erasures, given->shots,
                                       given->layers, error));
        QS_TRY(require_chances(&parts->faults, batch, error));
    }
    return QSEAM_OK;
}

qseam_status qs_validate_batches(const qs_decoder *decoder, const qs_given_batches *given,
                                 qseam_error *error) {
    return qs_team_agree(decoder->parts[qs_first_type(&given->form)]->team,
                         validate(decoder, given, error), error);
}

void qs_take_layers(qs_decoder *decoder, const qs_given_batches *given, qs_stretch shots,
                    qs_stretch layers) {
    QS_EACH_TYPE (pauli, &given->form) {
        const qs_parts *parts = decoder->parts[pauli];
        const qs_batch *inner = &decoder->batches[pauli];
        if (!given->of[pauli].erasures)
            qs_rows_clear(inner->erasures, shots.count * layers.count);
        for (size_t shot = 0; shot < shots.count; shot++) {
            qs_stretch rows = {(shots.first + shot) * given->layers + layers.first, layers.count};
            qs_take_slices(&parts->detectors[pauli], layers_of(&given->of[pauli]), rows,
                           qs_rows_from(inner->syndromes, shot * layers.count));
            qs_take_slices(&parts->faults, given->of[pauli].erasures, rows,
                           qs_rows_from(inner->erasures, shot * layers.count));
        }
    }
}

void qs_take_priors(qs_decoder *decoder, const qs_given_batches *given, qs_stretch shots) {
    QS_EACH_TYPE (pauli, &given->form) {
        const qs_slice *faults = &decoder->parts[pauli]->faults;
        const float *whole = given->of[pauli].priors;
        qs_chances own = decoder->batches[pauli].priors;
        qs_stretch rows = own.stride ? shots : (qs_stretch){0, 1};
        for (size_t row = 0; whole && row < rows.count; row++)
            for (const struct qs_run *run = faults->own.runs;
                 run < faults->own.runs + faults->own.count; run++)
                memcpy(own.data + row * own.stride + run->in_slice,
                       whole + (rows.first + row) * faults->row_bits + run->in_frame,
                       run->bits * sizeof *whole);
    }
}

qseam_status qs_decode_taken(qs_decoder *decoder, const qs_given_batches *given, qs_stretch shots,
                             qs_layer_range layers, qseam_error *error) {
    qs_pauli first = qs_first_type(&given->form);
    decoder->batches[first].stop = given->first->stop;
    qseam_status status = qs_decode(decoder, shots.count, layers, error);
    if (status != QSEAM_OK)
        QS_TRY(qs_require_no_stop(decoder->parts[first]->team, given->first, shots.first, error));
    return status;
}

/* If only other ranks want the corrections, this one still needs room to combine them in. */
static qseam_status give_corrections(const qs_parts *parts, qs_rows corrections, qs_stretch shots,
                                     uint8_t *flips, qseam_error *error) {
    QS_SCRATCH(scratch);
    uint8_t *whole =
        flips ? flips : qs_arena_alloc(&scratch, shots.count, qs_bytes_for(parts->faults.row_bits));
    QS_TRY(qs_team_agree(parts->team, qs_arena_status(&scratch, error), error));
    qs_give_slices(&parts->faults, parts->team, corrections,
                   flips ? shots : (qs_stretch){0, shots.count}, whole);
    return QSEAM_OK;
}

qseam_status qs_give_results(const qs_decoder *decoder, const qs_given_batches *given,
                             qs_stretch shots, qseam_error *error) {
    QS_EACH_TYPE (pauli, &given->form) {
        const qs_batch *inner = &decoder->batches[pauli];
        const qseam_batch *batch = &given->of[pauli];
        qs_give_rows(inner->predictions, shots, batch->logicals);
        qs_give_rows((qs_rows){inner->outcomes, 1}, shots, batch->status);
        qs_give_rows(qs_float_rows(inner->confidence), shots, (uint8_t *)batch->confidence);
        qs_give_rows(qs_float_rows(inner->weights), shots, (uint8_t *)batch->weights);
        if (given->form.corrections)
            QS_TRY(give_corrections(decoder->parts[pauli], inner->corrections, shots, batch->flips,
                                    error));
    }
    return QSEAM_OK;
}
