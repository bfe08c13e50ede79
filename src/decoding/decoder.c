#include "decoding/decoder.h"

#include "base/clock.h"
#include "partition/partition.h"
#include "partition/split.h"

static qseam_status build_stages(qs_arena *arena, const qs_decoder *decoder, qs_pauli pauli,
                                 const qs_sector *sector, qs_parts *parts, qseam_error *error) {
    qs_staged_type *staged = decoder->staged[pauli];
    qs_staged_options options = qs_staged_options_of(&decoder->options, &decoder->form, pauli);
    QS_TRY(qs_split_by_patches(arena, sector, &staged->owners, parts->team->size, &parts->split,
                               error));
    QS_TRY(qs_parts_finish(arena, parts, error));
    QS_TRY(
        qs_subdomain_init(arena, sector, &staged->owners, parts->team, &staged->subdomain, error));
    return qs_staged_init(arena, &staged->subdomain, &options, &staged->decoder, error);
}

static qseam_status init_staged(qs_arena *arena, qs_subject subject, qs_team *team, qs_pauli pauli,
                                qs_decoder *decoder, qseam_error *error) {
    qs_parts *parts = QS_NEW(arena, qs_parts, 1);
    decoder->parts[pauli] = parts;
    decoder->staged[pauli] = QS_NEW(arena, qs_staged_type, 1);
    qseam_status status = qs_arena_status(arena, error);
    QS_TRY(qs_team_agree(
        team, status ? status : qs_parts_start(arena, subject, team, 1, parts, error), error));
    const qs_sector *sector = &parts->sectors[pauli];
    QS_TRY(qs_partition_for_team(arena, sector, team, &decoder->staged[pauli]->owners, error));
    return qs_team_agree(team, build_stages(arena, decoder, pauli, sector, parts, error), error);
}

static qseam_status init_global(qs_arena *arena, qs_subject subject, qs_team *team,
                                qs_decoder *decoder, qseam_error *error) {
    qs_global_options options = qs_global_options_of(&decoder->options, &decoder->form);
    qs_global_plan plan = qs_plan_global(subject, &options, &decoder->form, team->size);
    qs_parts *parts = QS_NEW(arena, qs_parts, 1);
    decoder->parts[QS_X_ERRORS] = decoder->parts[QS_Z_ERRORS] = parts;
    decoder->global = QS_NEW(arena, qs_global_decoder, 1);
    QS_TRY(qs_team_agree(team, qs_arena_status(arena, error), error));
    QS_TRY(qs_choose_parts(arena, qs_subject_to_decode(subject, &decoder->form), team,
                           plan.parts_a_rank, parts, error));
    return qs_global_init(arena, parts, &options, &decoder->form, decoder->global, error);
}

static void allocate_batch(qs_arena *arena, qs_decoder *decoder, qs_pauli pauli) {
    const qs_batch_form *form = &decoder->form;
    const qs_parts *parts = decoder->parts[pauli];
    size_t shots = form->max_shots, rows = shots * form->max_layers,
           faults = 8 * parts->faults.bytes;
    qs_batch *batch = &decoder->batches[pauli];
    *batch =
        (qs_batch){.syndromes = qs_slice_rows(arena, &parts->detectors[pauli], rows),
                   .predictions = qs_rows_new(arena, shots, qs_subject_observables(parts->subject)),
                   .outcomes = qs_rows_new(arena, shots, 8).data,
                   .confidence = (float *)qs_rows_new(arena, shots, 8 * sizeof(float)).data};
    if (form->erasures[pauli])
        batch->erasures = qs_slice_rows(arena, &parts->faults, rows);
    if (form->corrections)
        batch->corrections = qs_slice_rows(arena, &parts->faults, shots);
    if (form->priors[pauli] == QS_COMMON_PRIORS)
        batch->priors = (qs_chances){QS_NEW(arena, float, faults), 0};
    if (form->priors[pauli] == QS_PRIORS_BY_SHOT)
        batch->priors = (qs_chances){qs_arena_alloc(arena, shots, faults * sizeof(float)), faults};
    if (form->layers > 1)
        decoder->net_syndromes[pauli] = qs_slice_rows(arena, &parts->detectors[pauli], shots);
}

qseam_status qs_decoder_init(qs_arena *arena, qs_subject subject, const qs_decoder_options *options,
                             const qs_batch_form *form, qs_team *team, qs_decoder *decoder,
                             qseam_error *error) {
    *decoder = (qs_decoder){*options, .form = *form};
    if (options->kind == QS_GLOBAL)
        QS_TRY(init_global(arena, subject, team, decoder, error));
    QS_EACH_TYPE (pauli, form) {
        if (options->kind != QS_GLOBAL)
            QS_TRY(init_staged(arena, subject, team, pauli, decoder, error));
        allocate_batch(arena, decoder, pauli);
    }
    return qs_team_agree(team, qs_arena_status(arena, error), error);
}

/* A detector is an outcome XOR the one before it, so the detectors add up to the latest outcome. */
static void follow_layers(const qs_decoder *decoder, qs_pauli pauli, qs_layer_range layers) {
    const qs_batch *batch = &decoder->batches[pauli];
    qs_rows net = decoder->net_syndromes[pauli];
    if (layers.first == 0)
        qs_rows_clear(net, batch->shots);
    for (size_t shot = 0; shot < batch->shots; shot++) {
        for (size_t layer = 0; layer < layers.count; layer++) {
            uint8_t *row = qs_row(batch->syndromes, shot * layers.count + layer);
            if (decoder->form.measurements[pauli])
                qs_bits_xor(row, 0, qs_row(net, shot), 0, 8 * net.stride);
            qs_bits_xor(qs_row(net, shot), 0, row, 0, 8 * net.stride);
        }
    }
}

qseam_status qs_decode(qs_decoder *decoder, size_t shots, qs_layer_range layers,
                       qseam_error *error) {
    QS_EACH_TYPE (pauli, &decoder->form) {
        decoder->batches[pauli].shots = shots;
        if (decoder->net_syndromes[pauli].data)
            follow_layers(decoder, pauli, layers);
        if (decoder->staged[pauli])
            QS_TRY(qs_staged_decode(&decoder->staged[pauli]->decoder, &decoder->batches[pauli],
                                    error));
    }
    if (!decoder->global)
        return QSEAM_OK;
    double mark = qs_now();
    QS_TRY(qs_global_decode(decoder->global, decoder->batches, layers, error));
    qs_lap(&mark, &decoder->global_seconds);
    return QSEAM_OK;
}

double qs_decoder_seconds(const qs_decoder *decoder, qs_activity activity) {
    double weighing = decoder->global ? qs_workers_weighing_seconds(&decoder->global->workers) : 0;
    if (activity >= QS_WEIGHING)
        return activity == QS_WEIGHING ? weighing : decoder->global_seconds - weighing;
    double seconds = 0;
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        seconds += decoder->staged[pauli] ? decoder->staged[pauli]->decoder.seconds[activity] : 0;
    return seconds;
}

uint64_t qs_decoder_inverted_regions(const qs_decoder *decoder) {
    uint64_t regions = 0;
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        regions += decoder->staged[pauli] ? decoder->staged[pauli]->decoder.inverted_regions : 0;
    return regions;
}

size_t qs_list_kept_rows(const qs_decoder *decoder, qs_kept_rows kept[QS_MOST_KEPT_ROWS]) {
    const qs_waiting_layers *waiting = &decoder->global->waiting;
    size_t count = 0;
    QS_EACH_TYPE (pauli, &decoder->form) {
        const qs_batch *batch = &decoder->batches[pauli];
        const qs_parts *parts = decoder->parts[pauli];
        const qs_slice *faults = &parts->faults, *detectors = &parts->detectors[pauli];
        const qs_kept_rows all[QS_MOST_KEPT_ROWS / QS_PAULIS] = {
            {NULL, qs_subject_observables(parts->subject), 1, batch->predictions},
            {NULL, 8, 1, {batch->outcomes, 1}},
            {NULL, 8 * sizeof(float), 1, {(uint8_t *)batch->confidence, sizeof(float)}},
            {faults, faults->row_bits, 1, batch->corrections},
            {detectors, detectors->row_bits, 1, decoder->net_syndromes[pauli]},
            {detectors, detectors->row_bits, waiting->rows_a_shot, waiting->detectors[pauli]},
            {faults, faults->row_bits, waiting->rows_a_shot, waiting->erasures[pauli]}};
        for (size_t i = 0; i < QS_COUNT(all); i++)
            if (all[i].rows.data)
                kept[count++] = all[i];
    }
    return count;
}
