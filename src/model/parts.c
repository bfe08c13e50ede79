#include "model/parts.h"

#include "code/subdivided.h"
#include "model/code_model.h"
#include "model/stored_part.h"

qseam_status qs_parts_start(qs_arena *arena, qs_subject subject, qs_team *team,
                            uint32_t on_each_rank, qs_parts *parts, qseam_error *error) {
    *parts = (qs_parts){subject, team, .on_each_rank = on_each_rank};
    for (qs_pauli pauli = 0; pauli < QS_PAULIS && subject.code; pauli++) {
        QS_TRY(qs_incidence_init(arena, subject.code, pauli, &parts->incidences[pauli], error));
        if (subject.code->family == QS_SUBDIVIDED)
            parts->sectors[pauli] = *qs_sector_of(&parts->incidences[pauli]);
    }
    return QSEAM_OK;
}

qseam_status qs_parts_finish(qs_arena *arena, qs_parts *parts, qseam_error *error) {
    const qs_code *code = parts->subject.code;
    uint32_t rank = parts->team->rank;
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
