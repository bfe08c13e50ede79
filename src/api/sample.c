#include "api/arguments.h"
#include "api/rows.h"
#include "noise/shot_sampler.h"
#include "partition/split.h"

#include <inttypes.h>

static void give(const qs_parts *parts, qs_pauli pauli, const qs_shots *shots, uint64_t first,
                 qs_layer_range layers, const qseam_batch *batch) {
    for (size_t shot = 0; shot < shots->count; shot++) {
        qs_stretch rows = {(first + shot) * qs_max(1, batch->layers) + layers.first, layers.count};
        qs_give_slices(&parts->detectors[pauli], parts->team,
                       qs_rows_from(shots->syndromes, shot * layers.count), rows, batch->syndromes);
        qs_give_slices(&parts->faults, parts->team,
                       qs_rows_from(shots->erasures, shot * layers.count), rows, batch->erasures);
    }
    qs_give_slices(&parts->faults, parts->team, shots->flips, (qs_stretch){first, shots->count},
                   layers.is_last ? batch->flips : NULL);
    qs_give_rows(shots->observables, (qs_stretch){first, shots->count}, batch->logicals);
}

/* A type of error is sampled if its batch has a size, or the subject is a circuit. */
static qseam_status sample(qs_subject subject, const qs_noise *noise, uint64_t first_shot,
                           const qseam_batch batches[QS_PAULIS], qseam_error *error) {
    QS_SCRATCH(arena);
    qs_team alone = qs_team_of_one();
    const qseam_batch *first = &batches[!batches[QS_X_ERRORS].size];
    qs_workload load = {.subject = subject,
                        .shots = qs_min(first->shots, QS_MAX_BATCH),
                        .form = {.layers = noise->cycles + 1},
                        .measures = true};
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        load.form.types[pauli] = batches[pauli].size || subject.circuit;
        load.form.erasures[pauli] = batches[pauli].erasures;
        load.form.corrections |= batches[pauli].flips != NULL;
    }
    qs_batch_form form;
    qs_parts parts;
    qs_shots shots[QS_PAULIS] = {{0}};
    qs_shot_sampler *sampler = NULL;
    QS_TRY(qs_choose_batch(&alone, &load, 0, &form, error));
    QS_TRY(qs_choose_parts(&arena, subject, &alone, 1, &parts, error));
    QS_EACH_TYPE (pauli, &form)
        shots[pauli] = qs_shots_new(&arena, &parts, &form, pauli);
    QS_TRY(qs_shot_sampler_new(&arena, (const qs_parts *[]){&parts, &parts}, noise, &form, &sampler,
                               error));
    for (uint64_t done = 0; done < first->shots; done += form.max_shots) {
        shots[QS_X_ERRORS].count = shots[QS_Z_ERRORS].count =
            qs_min(form.max_shots, first->shots - done);
        for (uint64_t layer = 0; layer < form.layers; layer += form.max_layers) {
            qs_layer_range layers = qs_next_layers(&form, layer);
            QS_TRY(qs_require_no_stop(&alone, first, done, error));
            QS_TRY(qs_sample_shots(sampler, first_shot + done, layers, shots, error));
            QS_EACH_TYPE (pauli, &form)
                give(&parts, pauli, &shots[pauli], done, layers, &batches[pauli]);
        }
    }
    return QSEAM_OK;
}

static qseam_status read_batch(qs_subject subject, const qs_noise *noise, qs_pauli pauli,
                               const qseam_batch *given, qseam_batch *batch, qseam_error *error) {
    QS_TRY(qs_batch_from(given, batch, error));
    if (!subject.circuit && !qs_channel_has(noise->channel, pauli))
        return QS_BAD_INPUT(error, "the noise '%s' has no %c errors to sample",
                            qs_channel_names[noise->channel], "XZ"[pauli]);
    if (qs_max(1, batch->layers) != noise->cycles + 1)
        return QS_BAD_INPUT(
            error, "%" PRIu64 " cycles make %" PRIu64 " layers, but the batch has %" PRIu64,
            noise->cycles, noise->cycles + 1, batch->layers);
    return QSEAM_OK;
}

qseam_status qseam_sample(const qseam_code *code, const qseam_noise *noise, qseam_errors errors,
                          uint64_t first_shot, const qseam_batch *batch, qseam_error *error) {
    QS_ALLOW_NULL(error);
    QS_REQUIRE(code, error);
    QS_REQUIRE(batch, error);
    QS_SCRATCH(scratch);
    qs_subject subject = {.code = &code->code};
    qs_noise whole;
    qs_pauli pauli = QS_X_ERRORS;
    qseam_batch batches[QS_PAULIS] = {{0}};
    QS_TRY(qs_noise_from(&scratch, noise, &whole, &subject, error));
    if (errors != QSEAM_BOTH_ERRORS)
        QS_TRY(qs_pauli_from(errors, &pauli, error));
    QS_TRY(read_batch(subject, &whole, pauli, batch, &batches[pauli], error));
    if (errors == QSEAM_BOTH_ERRORS) {
        if (!batches[pauli].z_errors)
            return QS_BAD_INPUT(error, "for both types of error, the batch needs z_errors; else "
                                       "expected QSEAM_X_ERRORS or QSEAM_Z_ERRORS");
        QS_TRY(read_batch(subject, &whole, QS_Z_ERRORS, batches[pauli].z_errors,
                          &batches[QS_Z_ERRORS], error));
        if (batches[QS_Z_ERRORS].shots != batches[QS_X_ERRORS].shots)
            return QS_BAD_INPUT(error, "the two types of error differ in their number of shots");
    }
    return sample(subject, &whole, first_shot, batches, error);
}

qseam_status qseam_model_sample(const qseam_model *model, uint64_t seed, uint64_t first_shot,
                                const qseam_batch *batch, qseam_error *error) {
    QS_ALLOW_NULL(error);
    QS_REQUIRE(model, error);
    QS_REQUIRE(batch, error);
    const qs_subject subject = {.periodic = &model->model};
    const qs_noise noise = {.seed = seed};
    qseam_batch batches[QS_PAULIS] = {{0}};
    QS_TRY(read_batch(subject, &noise, QS_X_ERRORS, batch, &batches[QS_X_ERRORS], error));
    return sample(subject, &noise, first_shot, batches, error);
}
