#include "staged/outer/dealer.h"

typedef struct dealer {
    qs_serial_outer serial;
    qs_team *team;
    uint32_t u_checks;
    qs_rows questions; /* a syndrome, then any confidences */
    qs_rows answers;   /* an outcome, then the flips */
} dealer;

static uint8_t decode_one(const dealer *d, const uint8_t *syndrome,
                          const qs_confidence *confidences, uint8_t *flips, size_t flip_bytes) {
    memset(flips, 0, flip_bytes);
    if (qs_bits_next(syndrome, 0, d->u_checks) == d->u_checks)
        return QS_SOLVED;
    qs_outcome outcome = d->serial.decode(d->serial.state, syndrome, confidences, flips);
    if (outcome != QS_SOLVED)
        memset(flips, 0, flip_bytes);
    return (uint8_t)outcome;
}

static void decode_alone(void *state, const qs_outer_batch *batch) {
    for (size_t shot = 0; shot < batch->shots; shot++)
        batch->outcomes[shot] =
            decode_one(state, qs_row(batch->parities, shot), qs_row(batch->confidences, shot),
                       qs_row(batch->flips, shot), batch->flips.stride);
}

/* Two reductions carry the batch. A scatter and a gather would move half the bytes, but they take a
 * block for every rank, however few the shots, and MPI may pass it round a ring. */
static void decode_together(void *state, const qs_outer_batch *batch) {
    const dealer *d = state;
    size_t hand = qs_ceil_div(batch->shots, d->team->size), first = d->team->rank * hand;
    size_t syndrome_bytes = batch->parities.stride;
    for (size_t shot = 0; shot < batch->shots; shot++) {
        uint8_t *question = qs_row(d->questions, shot);
        memcpy(question, qs_row(batch->parities, shot), syndrome_bytes);
        if (batch->confidences.data)
            memcpy(question + syndrome_bytes, qs_row(batch->confidences, shot),
                   batch->confidences.stride);
    }
    qs_team_reduce(d->team, QS_XOR_BYTES, d->questions.data, batch->shots * d->questions.stride);
    qs_rows_clear(d->answers, batch->shots);
    for (size_t shot = first; shot < qs_min(first + hand, batch->shots); shot++) {
        uint8_t *question = qs_row(d->questions, shot), *answer = qs_row(d->answers, shot);
        *answer =
            decode_one(d, question, batch->confidences.data ? question + syndrome_bytes : NULL,
                       answer + 1, batch->flips.stride);
    }
    qs_team_reduce(d->team, QS_XOR_BYTES, d->answers.data, batch->shots * d->answers.stride);
    for (size_t shot = 0; shot < batch->shots; shot++) {
        batch->outcomes[shot] = *qs_row(d->answers, shot);
        memcpy(qs_row(batch->flips, shot), qs_row(d->answers, shot) + 1, batch->flips.stride);
    }
}

qseam_status qs_dealer_init(qs_arena *arena, qs_serial_outer serial, const qs_outer_setup *setup,
                            qs_outer *outer, qseam_error *error) {
    const qs_sector *sector = setup->sector;
    uint32_t ranks = setup->team->size;
    size_t shots = ranks == 1 ? 0 : setup->max_shots;
    size_t question_bytes = qs_bytes_for(sector->u_checks) + (setup->soft ? sector->regions : 0);
    dealer *d = QS_NEW(arena, dealer, 1);
    QS_TRY(qs_arena_status(arena, error));
    *d = (dealer){.serial = serial,
                  .team = setup->team,
                  .u_checks = sector->u_checks,
                  .questions = qs_rows_new(arena, shots, 8 * question_bytes),
                  .answers = qs_rows_new(arena, shots, 8 + (qs_index)sector->regions)};
    *outer = (qs_outer){ranks == 1 ? decode_alone : decode_together, d};
    return qs_arena_status(arena, error);
}
