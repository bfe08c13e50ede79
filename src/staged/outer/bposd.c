#include "staged/outer/bposd.h"

#include "staged/outer/min_sum.h"
#include "staged/outer/osd.h"

enum {
    MAX_ROUNDS = 50,
    SWEEP_ORDER = 10,
    PRIOR_SCALE = 16, /* min-sum ignores scale, so this only keeps rounding small */
};

typedef struct bposd {
    qs_min_sum bp;
    qs_osd *osd;
    int32_t *priors;
} bposd;

static qs_outcome decode(void *state, const uint8_t *syndrome, const qs_confidence *confidences,
                         uint8_t *flips) {
    const bposd *decoder = state;
    uint32_t qubits = decoder->bp.checks->columns;
    for (uint32_t qubit = 0; qubit < qubits; qubit++)
        decoder->priors[qubit] = 2 + PRIOR_SCALE * (confidences ? confidences[qubit] : UINT8_MAX);
    if (qs_min_sum_run(&decoder->bp, syndrome, decoder->priors, MAX_ROUNDS)) {
        for (uint32_t qubit = 0; qubit < qubits; qubit++)
            qs_bit_xor(flips, qubit, decoder->bp.ratio[qubit] < 0);
        return QS_SOLVED;
    }
    return qs_osd_solve(decoder->osd, syndrome, decoder->bp.ratio, decoder->priors, SWEEP_ORDER,
                        flips)
               ? QS_SOLVED
               : QS_IMPOSSIBLE;
}

qseam_status qs_bposd_init(qs_arena *arena, const qs_sparse *checks, qs_serial_outer *serial,
                           qseam_error *error) {
    bposd *decoder = QS_NEW(arena, bposd, 1);
    QS_TRY(qs_arena_status(arena, error));
    decoder->bp = qs_min_sum_new(arena, checks);
    decoder->priors = QS_NEW(arena, int32_t, checks->columns);
    *serial = (qs_serial_outer){decode, decoder};
    return qs_osd_new(arena, checks, &decoder->osd, error);
}
