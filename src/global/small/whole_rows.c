#include "global/small/whole_rows.h"

static void add_up(qs_team *team, qs_rows rows, size_t count) {
    if (rows.data)
        qs_team_reduce(team, QS_XOR_BYTES, rows.data, count * rows.stride);
}

static qs_rows room_if(qs_arena *arena, bool is_wanted, const qs_slice *slice, size_t count) {
    return is_wanted ? qs_rows_new(arena, count, slice->row_bits) : (qs_rows){0};
}

static void gather_bits(qs_team *team, const qs_slice *slice, qs_rows whole, size_t shots,
                        size_t layers, qs_rows sliced, size_t rows_a_shot) {
    for (size_t row = 0; row < shots * layers && whole.data; row++)
        qs_runs_gather(&slice->own, qs_row(whole, row),
                       qs_row(sliced, row / layers * rows_a_shot + row % layers));
    add_up(team, whole, shots * layers);
}

static void gather_chances(qs_team *team, const qs_slice *slice, qs_chances whole, size_t rows,
                           qs_chances sliced) {
    for (size_t row = 0; row < rows; row++)
        for (const struct qs_run *run = slice->own.runs; run < slice->own.runs + slice->own.count;
             run++)
            memcpy(whole.data + row * whole.stride + run->in_frame,
                   sliced.data + row * sliced.stride + run->in_slice, run->bits * sizeof(float));
    add_up(team, qs_float_rows(whole.data), rows * slice->row_bits);
}

static qseam_status gather_type(qs_arena *arena, const qs_parts *parts, const qs_batch_form *form,
                                qs_pauli pauli, qs_whole_shots *all, qseam_error *error) {
    qs_batch *batch = &all->batches[pauli];
    qs_observed sliced = all->observed[pauli], *whole = &all->observed[pauli];
    const qs_slice *faults = &parts->faults, *detectors = &parts->detectors[pauli];
    size_t shots = batch->shots, layers = form->layers;
    size_t prior_rows =
        form->priors[pauli] == QS_PRIORS_BY_SHOT ? shots : form->priors[pauli] != QS_NO_PRIORS;
    *whole =
        (qs_observed){.detectors = room_if(arena, true, detectors, shots * layers),
                      .erasures = room_if(arena, form->erasures[pauli], faults, shots * layers),
                      .rows_a_shot = layers};
    if (form->priors[pauli])
        whole->priors =
            (qs_chances){.data = QS_NEW(arena, float, prior_rows * faults->row_bits),
                         .stride = form->priors[pauli] == QS_PRIORS_BY_SHOT ? faults->row_bits : 0};
    batch->corrections = room_if(arena, form->corrections, faults, shots);
    QS_TRY(qs_team_agree(parts->team, qs_arena_status(arena, error), error));
    gather_bits(parts->team, detectors, whole->detectors, shots, layers, sliced.detectors,
                sliced.rows_a_shot);
    gather_bits(parts->team, faults, whole->erasures, shots, layers, sliced.erasures,
                sliced.rows_a_shot);
    gather_chances(parts->team, faults, whole->priors, prior_rows, sliced.priors);
    memset(batch->outcomes, 0, shots);
    qs_rows_clear(qs_float_rows(batch->confidence), shots);
    qs_rows_clear(qs_float_rows(batch->weights), shots);
    return QSEAM_OK;
}

qseam_status qs_gather_rows(qs_arena *arena, const qs_parts *parts, const qs_batch_form *form,
                            qs_whole_shots *shots, qseam_error *error) {
    QS_EACH_TYPE (pauli, form)
        QS_TRY(gather_type(arena, parts, form, pauli, shots, error));
    return QSEAM_OK;
}

void qs_share_outputs(const qs_parts *parts, const qs_batch_form *form, const qs_whole_shots *shots,
                      const qs_batch batches[QS_PAULIS]) {
    QS_EACH_TYPE (pauli, form) {
        const qs_batch *whole = &shots->batches[pauli];
        const qs_rows outputs[] = {whole->predictions,
                                   whole->corrections,
                                   {.data = whole->outcomes, .stride = 1},
                                   qs_float_rows(whole->confidence),
                                   qs_float_rows(whole->weights)};
        for (size_t i = 0; i < QS_COUNT(outputs); i++)
            add_up(parts->team, outputs[i], whole->shots);
        for (size_t shot = 0; shot < whole->shots && form->corrections; shot++)
            qs_runs_scatter(&parts->faults.own, qs_row(batches[pauli].corrections, shot),
                            qs_row(whole->corrections, shot));
    }
}
