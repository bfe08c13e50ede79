#include "decoding/verifier.h"

#include <inttypes.h>

qseam_status qs_verifier_init(qs_arena *arena, const qs_decoder *decoder, qs_pauli pauli,
                              qs_verifier *verifier, qseam_error *error) {
    const qs_parts *parts = decoder->parts[pauli];
    size_t shots = decoder->form.max_shots;
    *verifier = (qs_verifier){
        decoder, pauli, .syndromes = qs_slice_rows(arena, &parts->detectors[pauli], shots),
        .observables = qs_rows_new(arena, shots, qs_subject_observables(parts->subject))};
    return qs_meter_init(arena, parts, pauli, shots, shots, &verifier->meter, error);
}

/* Overwrites `measured`. */
static bool same_own_bits(const qs_slice *slice, uint8_t *measured, const uint8_t *given) {
    qs_bits_xor(measured, 0, given, 0, 8 * slice->bytes);
    for (const struct qs_run *run = slice->own.runs; run < slice->own.runs + slice->own.count;
         run++)
        if (qs_bits_next(measured, run->in_slice, run->in_slice + run->bits) <
            run->in_slice + run->bits)
            return false;
    return true;
}

qseam_status qs_verify(const qs_verifier *verifier, uint64_t first_shot, qseam_error *error) {
    const qs_parts *parts = verifier->meter.parts;
    const qs_batch *batch = &verifier->decoder->batches[verifier->pauli];
    qs_rows net = verifier->decoder->net_syndromes[verifier->pauli];
    QS_TRY(qs_measure(&verifier->meter, batch->shots, batch->corrections, verifier->syndromes,
                      verifier->observables, error));
    qseam_status status = QSEAM_OK;
    for (size_t shot = 0; shot < batch->shots && status == QSEAM_OK; shot++)
        if (batch->outcomes[shot] == QS_SOLVED &&
            (qs_shot_failed(batch, verifier->observables, shot) ||
             !same_own_bits(&parts->detectors[verifier->pauli], qs_row(verifier->syndromes, shot),
                            qs_row(net.data ? net : batch->syndromes, shot))))
            status = QS_FAILED(error,
                               "the correction of shot %" PRIu64 " fails verification; this is a "
                               "fault in qseam or in the hardware",
                               first_shot + shot);
    return qs_team_agree(parts->team, status, error);
}
