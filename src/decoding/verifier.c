#include "decoding/verifier.h"

#include <inttypes.h>

qseam_status qs_verifier_init(qs_arena *arena, const qs_decoder *decoder, qs_pauli pauli,
                              qs_verifier *verifier, qseam_error *error) {
    const qs_parts *parts = decoder->parts[pauli];
    size_t shots = decoder->form.max_shots;
    *verifier = (qs_verifier){
        decoder, pauli, .syndromes = qs_slice_rows(arena, &parts->detectors[pauli], shots),
        .observables = qs_rows_new(arena, shots, qs_subject_observables(parts->subject))};
    if (parts->subject.code || parts->subject.stored)
        return qs_meter_init(arena, parts, pauli, shots, shots, &verifier->meter, error);
    verifier->whole = qs_rows_new(arena, 1, parts->detectors[pauli].row_bits).data;
    return qs_arena_status(arena, error);
}

/* Collective. Does what a meter would, for a model that has no parts of its own. */
static void measure_periodic(const qs_verifier *verifier, const qs_batch *batch) {
    const qs_parts *parts = verifier->decoder->parts[verifier->pauli];
    const qs_slice *detectors = &parts->detectors[verifier->pauli];
    const qs_runs *own = &parts->faults.own;
    qs_rows_clear(verifier->syndromes, batch->shots);
    qs_rows_clear(verifier->observables, batch->shots);
    for (size_t shot = 0; shot < batch->shots; shot++) {
        memset(verifier->whole, 0, qs_bytes_for(detectors->row_bits));
        for (const struct qs_run *run = own->runs; run < own->runs + own->count; run++)
            QS_EACH_BIT (bit, qs_row(batch->corrections, shot), run->in_slice,
                         run->in_slice + run->bits)
                qs_add_error(parts->subject.periodic, bit - run->in_slice + run->in_frame,
                             verifier->whole, qs_row(verifier->observables, shot));
        qs_team_reduce(parts->team, QS_XOR_BYTES, verifier->whole,
                       qs_bytes_for(detectors->row_bits));
        qs_runs_scatter(&detectors->own, qs_row(verifier->syndromes, shot), verifier->whole);
    }
    qs_team_reduce(parts->team, QS_XOR_BYTES, verifier->observables.data,
                   batch->shots * verifier->observables.stride);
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
    const qs_parts *parts = verifier->decoder->parts[verifier->pauli];
    const qs_batch *batch = &verifier->decoder->batches[verifier->pauli];
    qs_rows net = verifier->decoder->net_syndromes[verifier->pauli];
    if (verifier->whole)
        measure_periodic(verifier, batch);
    else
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
