#include "model/parts.h"

#include "model/code_model.h"
#include "model/stored_part.h"

qseam_status qs_parts_start(qs_arena *arena, qs_subject subject, qs_team *team,
                            uint32_t on_each_rank, qs_parts *parts, qseam_error *error) {
    *parts = (qs_parts){subject, team, .on_each_rank = on_each_rank};
    for (qs_pauli pauli = 0; pauli < QS_PAULIS && subject.code; pauli++)
        QS_TRY(qs_sector_init(arena, subject.code, pauli, &parts->sectors[pauli], error));
    return QSEAM_OK;
}

qseam_status qs_parts_finish(qs_arena *arena, qs_parts *parts, qseam_error *error) {
    const qs_code *code = parts->subject.code;
    uint32_t rank = parts->team->rank;
    if (!code)
        return qs_stored_slices(arena, parts->subject.stored, parts->byte_owner, rank,
                                parts->on_each_rank, &parts->faults, &parts->detectors[0], error);
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        QS_TRY(qs_split_slice_checks(arena, &parts->split, code, pauli, rank, parts->on_each_rank,
                                     &parts->detectors[pauli], error));
    return qs_split_slice_qubits(arena, &parts->split, code, rank, parts->on_each_rank,
                                 &parts->faults, error);
}

qseam_status qs_model_of_part(qs_arena *arena, const qs_parts *parts, qs_pauli pauli,
                              uint32_t number, qs_model *model, qseam_error *error) {
    uint32_t part = parts->team->rank * parts->on_each_rank + number;
    if (parts->subject.code)
        return qs_model_of_code(arena, &parts->sectors[pauli], &parts->split, part, &parts->faults,
                                &parts->detectors[pauli], model, error);
    return qs_model_of_stored(arena, parts->subject.stored, parts->byte_owner, part, &parts->faults,
                              &parts->detectors[pauli], model, error);
}

qseam_status qs_model_of_rank(qs_arena *arena, const qs_parts *parts, qs_pauli pauli,
                              qs_model *model, qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_code *code = parts->subject.code;
    qs_parts merged = *parts;
    size_t count = code ? parts->split.pieces : qs_bytes_for(parts->detectors[0].row_bits);
    merged.on_each_rank = 1;
    if (code)
        QS_TRY(qs_split_init(&scratch, code, parts->team->size, parts->split.bands, &merged.split,
                             error));
    else
        merged.byte_owner = QS_NEW(&scratch, uint32_t, count);
    QS_TRY(qs_arena_status(&scratch, error));
    const uint32_t *part = code ? parts->split.qubit : parts->byte_owner;
    uint32_t *rank = code ? merged.split.qubit : merged.byte_owner;
    for (size_t i = 0; i < count; i++)
        rank[i] = part[i] / parts->on_each_rank;
    return qs_model_of_part(arena, &merged, pauli, 0, model, error);
}
