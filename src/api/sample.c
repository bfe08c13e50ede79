#include "api/arguments.h"
#include "api/rows.h"
#include "noise/shots.h"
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

static qseam_status sample(const qs_code *code, const qs_noise *noise, qs_pauli pauli,
                           uint64_t first_shot, const qseam_batch *batch, qseam_error *error) {
    QS_SCRATCH(arena);
    qs_team alone = qs_team_of_one();
    qs_workload load = {{.code = code},
                        qs_min(batch->shots, QS_MAX_BATCH),
                        {.corrections = batch->flips, .layers = noise->cycles + 1},
                        .measures = true};
    load.form.types[pauli] = true;
    load.form.erasures[pauli] = batch->erasures;
    qs_batch_form form;
    qs_parts parts;
    qs_shot_source *source = NULL;
    QS_TRY(qs_choose_batch(&alone, &load, 0, &form, error));
    QS_TRY(qs_choose_parts(&arena, load.subject, &alone, 1, &parts, error));
    qs_shots shots = qs_shots_new(&arena, &parts, &form, pauli);
    QS_TRY(qs_shot_source_new(&arena, &parts, noise, &form, pauli, &source, error));
    for (uint64_t done = 0; done < batch->shots; done += shots.count) {
        shots.count = qs_min(form.max_shots, batch->shots - done);
        for (uint64_t layer = 0; layer < form.layers; layer += form.max_layers) {
            QS_TRY(qs_require_no_stop(&alone, batch, done, error));
            QS_TRY(
                qs_sample(source, first_shot + done, qs_next_layers(&form, layer), &shots, error));
            give(&parts, pauli, &shots, done, qs_next_layers(&form, layer), batch);
        }
    }
    return QSEAM_OK;
}

qseam_status qseam_sample(const qseam_code *code, const qseam_noise *noise, qseam_errors errors,
                          uint64_t first_shot, const qseam_batch *batch, qseam_error *error) {
    QS_ALLOW_NULL(error);
    QS_REQUIRE(code, error);
    QS_REQUIRE(batch, error);
    qs_noise model;
    qs_pauli pauli;
    qseam_batch whole_batch;
    QS_TRY(qs_noise_from(noise, &model, error));
    QS_TRY(qs_pauli_from(errors, &pauli, error));
    QS_TRY(qs_batch_from(batch, &whole_batch, error));
    if (!qs_channel_has(model.channel, pauli))
        return QS_BAD_INPUT(error, "the noise '%s' has no %c errors to sample",
                            qs_channel_names[model.channel], "XZ"[pauli]);
    if (qs_max(1, whole_batch.layers) != model.cycles + 1)
        return QS_BAD_INPUT(
            error, "%" PRIu64 " cycles make %" PRIu64 " layers, but the batch has %" PRIu64,
            model.cycles, model.cycles + 1, whole_batch.layers);
    return sample(&code->code, &model, pauli, first_shot, &whole_batch, error);
}
