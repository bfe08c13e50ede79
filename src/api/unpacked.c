/* One shot with a byte for each bit. Bindings to other languages call this because packing a small
 * shot there takes longer than decoding it. */
#include "api/arguments.h"

#include <inttypes.h>

#define LOW_BITS UINT64_C(0x0101010101010101)

/* Returns whether every byte was 0 or 1. */
static bool pack(const uint8_t *bytes, qs_index count, uint8_t *row) {
    /* Multiplying by this adds the low bit of byte i into bit 56 + i, without carries. */
    const uint64_t gather = UINT64_C(0x0102040810204080);
    uint64_t seen = 0;
    for (qs_index first = 0; first < count; first += 8) {
        uint64_t word = 0;
        if (count - first >= 8)
            memcpy(&word, bytes + first, 8);
        else
            memcpy(&word, bytes + first, count - first);
        seen |= word;
        row[first / 8] = (uint8_t)(word * gather >> 56);
    }
    return !(seen & ~LOW_BITS);
}

static qseam_status refuse_bytes(const char *name, const uint8_t *bytes, qseam_error *error) {
    qs_index place = 0;
    while (bytes[place] <= 1)
        place++;
    return QS_BAD_INPUT(error, "%s holds %u at position %" PRIu64 "; expected 0 or 1", name,
                        bytes[place], place);
}

static bool decodes(const qseam_decoder *decoder, qs_pauli pauli) {
    return decoder->errors != (pauli == QS_X_ERRORS ? QSEAM_Z_ERRORS : QSEAM_X_ERRORS);
}

static qseam_status make_room(qseam_decoder *decoder, uint8_t **row, qs_index bits,
                              qseam_error *error) {
    if (!*row)
        *row = qs_rows_new(&decoder->arena, 1, bits).data;
    return qs_arena_status(&decoder->arena, error);
}

static qseam_status pack_inputs(qseam_decoder *decoder, const uint8_t *syndrome,
                                const uint8_t *erasures, qseam_error *error) {
    QS_REQUIRE(syndrome, error);
    qs_subject subject = decoder->subject;
    const uint8_t *next = syndrome;
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        if (!decodes(decoder, pauli))
            continue;
        qs_index checks = qs_subject_detectors(subject, pauli);
        QS_TRY(make_room(decoder, &decoder->packed_syndromes[pauli], checks, error));
        QS_TRY(make_room(decoder, &decoder->packed_logicals[pauli], qs_subject_observables(subject),
                         error));
        if (!pack(next, checks, decoder->packed_syndromes[pauli]))
            return refuse_bytes("syndrome", syndrome, error);
        next += checks;
    }
    if (!erasures)
        return QSEAM_OK;
    QS_TRY(make_room(decoder, &decoder->packed_erasures, qs_subject_faults(subject), error));
    if (!pack(erasures, qs_subject_faults(subject), decoder->packed_erasures))
        return refuse_bytes("erasures", erasures, error);
    return QSEAM_OK;
}

qseam_status qseam_decode_unpacked(qseam_decoder *decoder, const uint8_t *syndrome,
                                   const uint8_t *erasures, uint8_t *logicals, uint8_t *status,
                                   qseam_error *error) {
    QS_ALLOW_NULL(error);
    QS_REQUIRE(decoder, error);
    QS_TRY(qs_team_agree(decoder->team, pack_inputs(decoder, syndrome, erasures, error), error));
    uint8_t outcomes[QS_PAULIS] = {0};
    qseam_batch batches[QS_PAULIS];
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        batches[pauli] = (qseam_batch){sizeof(qseam_batch),
                                       1,
                                       decoder->packed_syndromes[pauli],
                                       decoder->packed_logicals[pauli],
                                       .erasures = erasures ? decoder->packed_erasures : NULL,
                                       &outcomes[pauli]};
    if (decoder->errors == QSEAM_BOTH_ERRORS)
        batches[QS_X_ERRORS].z_errors = &batches[QS_Z_ERRORS];
    QS_TRY(qseam_decode(decoder, &batches[decoder->errors == QSEAM_Z_ERRORS], error));
    qs_index count = qs_subject_observables(decoder->subject);
    for (qs_pauli pauli = 0; pauli < QS_PAULIS && logicals; pauli++)
        for (qs_index i = 0; i < count && decodes(decoder, pauli); i++)
            *logicals++ = qs_bit(decoder->packed_logicals[pauli], i);
    if (status)
        *status = (uint8_t)qs_max(outcomes[QS_X_ERRORS], outcomes[QS_Z_ERRORS]);
    return QSEAM_OK;
}
