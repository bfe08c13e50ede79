#include "staged/outer/serial.h"

typedef struct serial_runner {
    qs_serial_outer serial;
    qs_team *team;
    uint32_t u_checks;
    qs_rows inputs;  /* a syndrome, then any confidences */
    qs_rows outputs; /* an outcome, then the flips */
} serial_runner;

static uint8_t decode_one(const serial_runner *runner, const uint8_t *syndrome,
                          const qs_confidence *confidences, uint8_t *flips, size_t flip_bytes) {
    memset(flips, 0, flip_bytes);
    if (qs_bits_next(syndrome, 0, runner->u_checks) == runner->u_checks)
        return QS_SOLVED;
    qs_outcome outcome = runner->serial.decode(runner->serial.state, syndrome, confidences, flips);
    if (outcome != QS_SOLVED)
        memset(flips, 0, flip_bytes);
    return (uint8_t)outcome;
}

static qseam_status decode_alone(void *state, const qs_outer_batch *batch, qseam_error *error) {
    (void)error;
    for (size_t shot = 0; shot < batch->shots; shot++)
        batch->outcomes[shot] =
            decode_one(state, qs_row(batch->parities, shot), qs_row(batch->confidences, shot),
                       qs_row(batch->flips, shot), batch->flips.stride);
    return QSEAM_OK;
}

/* One reduction gives every rank all the syndromes, and a second all the answers. A scatter and a
 * gather would move half the bytes. But they need a block for every rank, even with few shots, and
 * MPI may then use a ring, whose time grows with the number of ranks. */
static qseam_status decode_together(void *state, const qs_outer_batch *batch, qseam_error *error) {
    (void)error;
    const serial_runner *runner = state;
    size_t per_rank = qs_ceil_div(batch->shots, runner->team->size),
           first = runner->team->rank * per_rank;
    size_t syndrome_bytes = batch->parities.stride;
    for (size_t shot = 0; shot < batch->shots; shot++) {
        uint8_t *input = qs_row(runner->inputs, shot);
        memcpy(input, qs_row(batch->parities, shot), syndrome_bytes);
        if (batch->confidences.data)
            memcpy(input + syndrome_bytes, qs_row(batch->confidences, shot),
                   batch->confidences.stride);
    }
    qs_team_reduce(runner->team, QS_XOR_BYTES, runner->inputs.data,
                   batch->shots * runner->inputs.stride);
    qs_rows_clear(runner->outputs, batch->shots);
    for (size_t shot = first; shot < qs_min(first + per_rank, batch->shots); shot++) {
        uint8_t *input = qs_row(runner->inputs, shot), *output = qs_row(runner->outputs, shot);
        *output = decode_one(runner, input, batch->confidences.data ? input + syndrome_bytes : NULL,
                             output + 1, batch->flips.stride);
    }
    qs_team_reduce(runner->team, QS_XOR_BYTES, runner->outputs.data,
                   batch->shots * runner->outputs.stride);
    for (size_t shot = 0; shot < batch->shots; shot++) {
        batch->outcomes[shot] = *qs_row(runner->outputs, shot);
        memcpy(qs_row(batch->flips, shot), qs_row(runner->outputs, shot) + 1, batch->flips.stride);
    }
    return QSEAM_OK;
}

qseam_status qs_outer_from_serial(qs_arena *arena, qs_serial_outer serial,
                                  const qs_outer_setup *setup, qs_outer *outer,
                                  qseam_error *error) {
    const qs_sector *sector = setup->sector;
    uint32_t ranks = setup->team->size;
    size_t shots = ranks == 1 ? 0 : setup->max_shots;
    size_t input_bytes = qs_bytes_for(sector->u_checks) + (setup->soft ? sector->regions : 0);
    serial_runner *runner = QS_NEW(arena, serial_runner, 1);
    QS_TRY(qs_arena_status(arena, error));
    *runner = (serial_runner){.serial = serial,
                              .team = setup->team,
                              .u_checks = sector->u_checks,
                              .inputs = qs_rows_new(arena, shots, 8 * input_bytes),
                              .outputs = qs_rows_new(arena, shots, 8 + (qs_index)sector->regions)};
    *outer = (qs_outer){ranks == 1 ? decode_alone : decode_together, runner};
    return qs_arena_status(arena, error);
}
