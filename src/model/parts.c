#include "model/parts.h"

#include "model/code_model.h"
#include "model/stored_part.h"

qseam_status qs_parts_start(qs_arena *arena, qs_subject subject, qs_team *team,
                            uint32_t on_each_rank, qs_parts *parts, qseam_error *error) {
    *parts = (qs_parts){subject, team, .on_each_rank = on_each_rank};
    for (qs_pauli pauli = 0; pauli < QS_PAULIS && subject.code; pauli++)
        QS_TRY(qs_incidence_init(arena, subject.code, pauli, &parts->incidences[pauli], error));
    return QSEAM_OK;
}

/* The first bit of one of some equal shares of a row, which start on whole bytes. */
static qs_index start_of_share(qs_index bits, uint32_t share, uint32_t shares) {
    size_t bytes = qs_bytes_for(bits);
    return qs_min(bits, 8 * (bytes / shares * share + bytes % shares * share / shares));
}

static qseam_status slice_row(qs_arena *arena, const qs_parts *parts, qs_index bits,
                              qs_slice *slice, qseam_error *error) {
    const qs_team *team = parts->team;
    for (uint32_t rank = 0; rank < team->size; rank++) {
        qs_index own =
            start_of_share(bits, rank + 1, team->size) - start_of_share(bits, rank, team->size);
        if (own)
            qs_slice_append(arena, slice, team->rank, own, rank);
    }
    return qs_route_finish(arena, &slice->shared, error);
}

/* Stim numbers a layer's detectors as they are measured, so neighbours tend to stay together. */
static qseam_status slice_evenly(qs_arena *arena, qs_parts *parts, qseam_error *error) {
    qs_index detectors = qs_subject_detectors(parts->subject, QS_X_ERRORS);
    uint32_t count = parts->team->size * parts->on_each_rank;
    if (parts->subject.in_layers)
        parts->byte_owner = QS_NEW(arena, uint32_t, qs_bytes_for(detectors));
    for (uint32_t part = 0; part < count && parts->byte_owner; part++)
        for (qs_index bit = start_of_share(detectors, part, count);
             bit < start_of_share(detectors, part + 1, count); bit += 8)
            parts->byte_owner[bit / 8] = part;
    QS_TRY(slice_row(arena, parts, detectors, &parts->detectors[QS_X_ERRORS], error));
    return slice_row(arena, parts, qs_subject_faults(parts->subject), &parts->faults, error);
}

uint32_t qs_parts_fault_owner(const qs_parts *parts, qs_index bit) {
    if (parts->subject.code)
        return qs_qubit_owner(&parts->split, &parts->incidences[0], bit);
    if (parts->error_owner)
        return parts->error_owner[bit];
    uint32_t rank = 0, ranks = parts->team->size;
    for (uint32_t left = ranks; left > 1; left -= left / 2)
        rank +=
            start_of_share(parts->faults.row_bits, rank + left / 2, ranks) <= bit ? left / 2 : 0;
    return rank * parts->on_each_rank;
}

qseam_status qs_parts_finish(qs_arena *arena, qs_parts *parts, qseam_error *error) {
    const qs_code *code = parts->subject.code;
    uint32_t rank = parts->team->rank;
    if (!code && !parts->subject.stored)
        return slice_evenly(arena, parts, error);
    if (!code)
        return qs_stored_slices(arena, parts->subject.stored, parts->byte_owner, rank,
                                parts->on_each_rank, &parts->faults, &parts->detectors[0],
                                &parts->error_owner, error);
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        QS_TRY(qs_split_slice(arena, &parts->split, &parts->incidences[pauli], qs_role_for(pauli),
                              rank, parts->on_each_rank, &parts->detectors[pauli], error));
    return qs_split_slice(arena, &parts->split, &parts->incidences[0], QS_QUBITS, rank,
                          parts->on_each_rank, &parts->faults, error);
}

/* `owner` stands in for the owners of the split's pieces, or of a stored model's bytes. */
static qseam_status model_of_owner(qs_arena *arena, const qs_parts *parts, qs_pauli pauli,
                                   uint32_t *owner, uint32_t owners, uint32_t wanted,
                                   qs_model *model, qseam_error *error) {
    if (!parts->subject.code)
        return qs_model_of_stored(arena, parts->subject.stored, owner, wanted, &parts->faults,
                                  &parts->detectors[pauli], model, error);
    qs_split split = {.parts = owners,
                      .bands = parts->split.bands,
                      .pieces = parts->split.pieces,
                      .owner = owner};
    return qs_model_of_code(arena, &parts->incidences[pauli], &split, wanted, &parts->faults,
                            &parts->detectors[pauli], model, error);
}

static uint32_t *owners_of(const qs_parts *parts) {
    return parts->subject.code ? parts->split.owner : parts->byte_owner;
}

qseam_status qs_model_of_part(qs_arena *arena, const qs_parts *parts, qs_pauli pauli,
                              uint32_t number, qs_model *model, qseam_error *error) {
    return model_of_owner(arena, parts, pauli, owners_of(parts),
                          parts->team->size * parts->on_each_rank,
                          parts->team->rank * parts->on_each_rank + number, model, error);
}

qseam_status qs_model_of_rank(qs_arena *arena, const qs_parts *parts, qs_pauli pauli,
                              qs_model *model, qseam_error *error) {
    QS_SCRATCH(scratch);
    size_t count =
        parts->subject.code ? parts->split.pieces : qs_bytes_for(parts->detectors[0].row_bits);
    uint32_t *rank = QS_NEW(&scratch, uint32_t, count);
    QS_TRY(qs_arena_status(&scratch, error));
    for (size_t i = 0; i < count; i++)
        rank[i] = owners_of(parts)[i] / parts->on_each_rank;
    return model_of_owner(arena, parts, pauli, rank, parts->team->size, parts->team->rank, model,
                          error);
}
