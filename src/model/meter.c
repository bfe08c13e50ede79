#include "model/meter.h"

#include <stdlib.h>

static void add_block(qs_arena *arena, qs_meter *meter, qs_fault_block block) {
    if (block.bits &&
        QS_RESERVE(arena, meter->blocks, meter->block_capacity, meter->block_count + 1))
        meter->blocks[meter->block_count++] = block;
}

static void add_grid_blocks(qs_arena *arena, qs_meter *meter, uint32_t first_line,
                            uint32_t end_line) {
    const qs_model *model = meter->model;
    const qs_grid_line *line = &model->lines[first_line];
    qs_index faults = model->first_grid_fault + 2 * (qs_index)line->first;
    qs_index cells = qs_runs_find(&model->detector_bits, model->first_cell + line->first);
    for (qs_index half = 0; half < 2; half++)
        add_block(arena, meter,
                  (qs_fault_block){
                      .in_slice = qs_runs_find(&model->fault_bits, faults + half * line->width),
                      .bits = (qs_index)(end_line - first_line) * line->width,
                      .kind = half == model->backward ? QS_ACROSS_BLOCK : QS_DOWN_BLOCK,
                      .first = first_line,
                      .width = line->width,
                      .cells_in_slice = cells});
}

static int compare_blocks(const void *left, const void *right) {
    const qs_fault_block *a = left, *b = right;
    return (a->in_slice > b->in_slice) - (a->in_slice < b->in_slice);
}

static void find_blocks_in_model(qs_arena *arena, qs_meter *meter) {
    const qs_model *model = meter->model;
    for (size_t i = 0; i < model->fault_bits.count; i++) {
        struct qs_run run = model->fault_bits.runs[i];
        if (run.in_frame < model->first_grid_fault)
            add_block(
                arena, meter,
                (qs_fault_block){.in_slice = run.in_slice,
                                 .bits = qs_min(run.bits, model->first_grid_fault - run.in_frame),
                                 .kind = QS_LISTED_BLOCK,
                                 .first = run.in_frame});
    }
    for (uint32_t first = 0, line = 0; line < model->line_count; line++) {
        if (model->lines[line].border[QS_BELOW] != QS_NONE) {
            add_grid_blocks(arena, meter, first, line + 1);
            first = line + 1;
        }
    }
}

static void find_blocks_in_grid(qs_arena *arena, qs_meter *meter, qs_grid grid) {
    const qs_parts *parts = meter->parts;
    qs_index cells = (qs_index)grid.width * grid.height;
    for (qs_index cell = 0, end = 0; cell < cells; cell = end) {
        qs_index check = grid.first_check + cell;
        qs_owned_run run = qs_find_owner(&parts->split, &parts->incidences[meter->pauli],
                                         qs_role_for(meter->pauli), check);
        end = run.end - grid.first_check;
        if (run.owner / parts->on_each_rank != parts->team->rank)
            continue;
        for (qs_index half = 0; half < 2; half++) {
            qs_index qubit = grid.first_qubit + half * cells + cell;
            add_block(
                arena, meter,
                (qs_fault_block){.in_slice = qs_slice_position(&parts->faults, qubit),
                                 .bits = end - cell,
                                 .kind = half == meter->pauli ? QS_ACROSS_BLOCK : QS_DOWN_BLOCK,
                                 .first = qubit,
                                 .width = grid.width,
                                 .cells_in_slice =
                                     qs_slice_position(&parts->detectors[meter->pauli], check),
                                 .first_check = check});
        }
    }
}

static qseam_status start_with_geometry(qs_arena *arena, qs_meter *meter, qseam_error *error) {
    const qs_incidence *incidence = &meter->parts->incidences[meter->pauli];
    const qs_runs *own = &meter->parts->faults.own;
    for (size_t i = 0; i < own->count && own->runs[i].in_frame < incidence->first_grid_qubit; i++) {
        struct qs_run run = own->runs[i];
        add_block(
            arena, meter,
            (qs_fault_block){.in_slice = run.in_slice,
                             .bits = qs_min(run.bits, incidence->first_grid_qubit - run.in_frame),
                             .kind = QS_LISTED_BLOCK,
                             .first = run.in_frame});
    }
    for (uint32_t grid = 0; grid < incidence->grids; grid++)
        find_blocks_in_grid(arena, meter, incidence->code->geometry->grid(incidence, grid));
    meter->observables = &incidence->logicals_of;
    meter->checks = QS_NEW(arena, qs_index, incidence->most_checks);
    meter->mail = QS_NEW(arena, qs_mail, 1);
    qs_arena *for_mail = qs_arena_child(arena);
    QS_TRY(qs_arena_status(arena, error));
    *meter->mail = qs_mail_new(for_mail, meter->parts->team);
    return qs_arena_status(for_mail, error);
}

static qseam_status start_with_model(qs_arena *arena, qs_meter *meter, size_t max_rows,
                                     qseam_error *error) {
    qs_model *model = meter->model = QS_NEW(arena, qs_model, 1);
    QS_TRY(qs_arena_status(arena, error));
    QS_TRY(qs_model_of_rank(arena, meter->parts, meter->pauli, model, error));
    find_blocks_in_model(arena, meter);
    meter->observables = model->observables;
    meter->ghosts = qs_rows_new(arena, max_rows, model->ghosts);
    meter->sent = qs_rows_new(arena, model->from_ghosts.send.count, max_rows).data;
    meter->received = qs_rows_new(arena, model->from_ghosts.receive.count, max_rows).data;
    return QSEAM_OK;
}

/* Asking the geometry is slower for each fault that a model would list, which matters unless those
 * are a small share. But many take long to list and much memory, and in the end outgrow the model's
 * numbers. */
static bool is_large(const qs_code *code) {
    enum {
        SMALL_SHARE = 4,
        QUICKLY_LISTED = 1 << 19,
        MOST_LISTED = 1 << 23,
        SURELY_COUNTABLE = 1 << 28
    };
    double listed = code ? code->border_share * (double)code->qubits : 0;
    return code && (code->qubits > SURELY_COUNTABLE || listed > MOST_LISTED ||
                    (listed > QUICKLY_LISTED && code->border_share < 1.0 / SMALL_SHARE));
}

double qs_meter_bytes(qs_subject subject) {
    return is_large(subject.code) ? 0 : qs_model_bytes(subject);
}

static qseam_status finish_init(qs_arena *arena, qs_meter *meter, size_t max_shots,
                                qseam_error *error) {
    if (meter->block_count)
        qsort(meter->blocks, meter->block_count, sizeof *meter->blocks, compare_blocks);
    meter->observable_rows = qs_rows_new(arena, max_shots, meter->observables->rows);
    return qs_arena_status(arena, error);
}

qseam_status qs_meter_init_modelless(qs_arena *arena, const qs_parts *parts, qs_pauli pauli,
                                     size_t max_shots, qs_meter *meter, qseam_error *error) {
    *meter = (qs_meter){.parts = parts, .pauli = pauli};
    QS_TRY(start_with_geometry(arena, meter, error));
    return finish_init(arena, meter, max_shots, error);
}

qseam_status qs_meter_init(qs_arena *arena, const qs_parts *parts, qs_pauli pauli, size_t max_shots,
                           size_t max_rows, qs_meter *meter, qseam_error *error) {
    if (is_large(parts->subject.code))
        return qs_meter_init_modelless(arena, parts, pauli, max_shots, meter, error);
    *meter = (qs_meter){.parts = parts, .pauli = pauli};
    QS_TRY(start_with_model(arena, meter, max_rows, error));
    return finish_init(arena, meter, max_shots, error);
}

/* The rows that one shot's flips change. */
typedef struct targets {
    const qs_meter *meter;
    const qs_model *model;
    bool backward; /* as in a model */
    size_t row;
    uint8_t *detectors, *ghosts, *observable_rows;
} targets;

static inline void flip_detector(const targets *to, uint32_t detector) {
    if (detector < to->model->detectors)
        qs_bit_flip(to->detectors, qs_runs_find(&to->model->detector_bits, detector));
    else
        qs_bit_flip(to->ghosts, detector - to->model->detectors);
}

/* Flips the checks of a qubit, except the one named. */
static void flip_checks(const targets *to, qs_index qubit, qs_index except) {
    const qs_meter *meter = to->meter;
    const qs_parts *parts = meter->parts;
    for (uint32_t i = qs_checks_of(&parts->incidences[meter->pauli], qubit, meter->checks);
         i-- > 0;) {
        qs_index check = meter->checks[i];
        if (check == except)
            continue;
        uint32_t rank = qs_parts_detector_owner(parts, meter->pauli, check) / parts->on_each_rank;
        uint64_t *words = rank == parts->team->rank ? NULL : qs_add_message(meter->mail, rank, 2);
        if (rank == parts->team->rank) {
            qs_bit_flip(to->detectors, qs_slice_position(&parts->detectors[meter->pauli], check));
        } else if (words) {
            words[0] = to->row;
            words[1] = check;
        }
    }
}

static void add_qubits(const targets *to, const qs_fault_block *block, const uint8_t *flips,
                       qs_index at) {
    const qs_incidence *incidence = &to->meter->parts->incidences[to->meter->pauli];
    QS_EACH_BIT (bit, flips, at, at + block->bits) {
        qs_index qubit = block->first + bit - at;
        uint32_t row = incidence->code->geometry->logical_row(incidence, qubit);
        flip_checks(to, qubit, incidence->checks);
        if (row != QS_NONE)
            qs_bit_flip(to->observable_rows, row);
    }
}

static void add_listed(const targets *to, const qs_fault_block *block, const uint8_t *flips,
                       qs_index at) {
    const qs_model *model = to->model;
    QS_EACH_BIT (bit, flips, at, at + block->bits) {
        qs_index fault = block->first + bit - at;
        for (uint32_t i = model->fault_start[fault]; i < model->fault_start[fault + 1]; i++)
            flip_detector(to, model->fault_detectors[i]);
        if (model->observable_row[fault] != QS_NONE)
            qs_bit_flip(to->observable_rows, model->observable_row[fault]);
    }
}

/* Flips the detector beyond a block's border, for the fault in this row and column of the block. */
static inline void flip_beyond(const targets *to, const qs_fault_block *block, qs_index row,
                               qs_index column, qs_side side) {
    qs_index cell = row * block->width + column;
    if (!to->model) {
        flip_checks(to, block->first + cell, block->first_check + cell);
        return;
    }
    qs_index border = to->model->lines[block->first + row].border[side];
    flip_detector(to, to->model->links[border + (side < QS_ABOVE ? 0 : column)].other);
}

/* Each flip lights its own cell, and the one `step` cells away if that is in the block. */
static inline void light_cells(const targets *to, const qs_fault_block *block, const uint8_t *flips,
                               qs_index at, qs_index step) {
    qs_index back = to->backward ? step : 0, on = step - back, cells = block->cells_in_slice;
    if (block->bits <= QS_BITS_FIELD) {
        uint64_t field = qs_field(flips, at, (unsigned)block->bits);
        qs_field_xor(to->detectors, cells,
                     (field ^ field << on >> back) & qs_low_mask((unsigned)block->bits));
    } else {
        qs_bits_xor(to->detectors, cells, flips, at, block->bits);
        qs_bits_xor(to->detectors, cells + on, flips, at + back, block->bits - step);
    }
}

/* Adds a block of `across` faults. The one at each line's end leaves the grid, and flips a detector
 * beyond the border. light_cells wrongly gives it a cell of the neighbouring line, so that is
 * undone. */
static void add_across(const targets *to, const qs_fault_block *block, const uint8_t *flips,
                       qs_index at) {
    qs_index column = to->backward ? 0 : block->width - 1;
    light_cells(to, block, flips, at, 1);
    for (qs_index end = column, row = 0; end < block->bits; end += block->width, row++) {
        if (!qs_bit(flips, at + end))
            continue;
        flip_beyond(to, block, row, column, to->backward ? QS_LEFT : QS_RIGHT);
        qs_index beyond = to->backward ? end - 1 : end + 1;
        if (beyond < block->bits)
            qs_bit_flip(to->detectors, block->cells_in_slice + beyond);
    }
}

static void add_down(const targets *to, const qs_fault_block *block, const uint8_t *flips,
                     qs_index at) {
    qs_index outer = to->backward ? 0 : block->bits - block->width;
    light_cells(to, block, flips, at, block->width);
    QS_EACH_BIT (bit, flips, at + outer, at + outer + block->width)
        flip_beyond(to, block, outer / block->width, bit - at - outer,
                    to->backward ? QS_ABOVE : QS_BELOW);
}

void qs_meter_add(const qs_meter *meter, size_t first, size_t end, const uint8_t *flips,
                  qs_index from, qs_reading reading) {
    const targets to = {.meter = meter,
                        .model = meter->model,
                        .backward = meter->pauli == QS_Z_ERRORS,
                        .row = reading.row,
                        .detectors = qs_row(reading.detectors, reading.row),
                        .ghosts = qs_row(meter->ghosts, reading.row),
                        .observable_rows = qs_row(meter->observable_rows, reading.shot)};
    for (size_t i = first; i < end; i++) {
        const qs_fault_block *block = &meter->blocks[i];
        if (block->kind == QS_ACROSS_BLOCK)
            add_across(&to, block, flips, block->in_slice - from);
        else if (block->kind == QS_DOWN_BLOCK)
            add_down(&to, block, flips, block->in_slice - from);
        else if (to.model)
            add_listed(&to, block, flips, block->in_slice - from);
        else
            add_qubits(&to, block, flips, block->in_slice - from);
    }
}

/* Sends the flips of ghosts to their owners. A ghost is on the route once for each of its faults
 * here, so its bits are cleared once they are packed, and only its first item carries them. */
static void send_ghosts(const qs_meter *meter, qs_rows detectors, size_t rows) {
    const qs_model *model = meter->model;
    const qs_leg *send = &model->from_ghosts.send, *receive = &model->from_ghosts.receive;
    size_t bytes = qs_bytes_for(rows);
    memset(meter->sent, 0, send->count * bytes);
    for (size_t row = 0; row < rows; row++) {
        uint8_t *ghosts = qs_row(meter->ghosts, row);
        for (size_t i = 0; i < send->count; i++) {
            qs_index ghost = send->transfers[i].item - model->detectors;
            bool is_lit = qs_bit(ghosts, ghost);
            qs_bit_xor(meter->sent + i * bytes, row, is_lit);
            qs_bit_xor(ghosts, ghost, is_lit);
        }
    }
    qs_team_exchange(meter->parts->team, &model->from_ghosts, bytes, meter->sent, meter->received);
    qs_team_wait(meter->parts->team);
    for (size_t i = 0; i < receive->count; i++) {
        qs_index position = qs_runs_find(&model->detector_bits, receive->transfers[i].item);
        QS_EACH_BIT (row, meter->received + i * bytes, 0, rows)
            qs_bit_flip(qs_row(detectors, row), position);
    }
}

static qseam_status deliver_checks(const qs_meter *meter, qs_rows detectors, qseam_error *error) {
    const qs_slice *slice = &meter->parts->detectors[meter->pauli];
    uint64_t unused = 0;
    qs_deliver(meter->mail, &unused, 1);
    QS_EACH_MESSAGE (message, meter->mail)
        qs_bit_flip(qs_row(detectors, message.words[0]),
                    qs_slice_position(slice, message.words[1]));
    return qs_team_agree(meter->parts->team, qs_arena_status(meter->mail->arena, error), error);
}

qseam_status qs_meter_finish(const qs_meter *meter, qs_rows detectors, size_t rows,
                             qs_rows observables, size_t shots, qseam_error *error) {
    if (meter->model)
        send_ghosts(meter, detectors, rows);
    else
        QS_TRY(deliver_checks(meter, detectors, error));
    for (size_t shot = 0; shot < shots; shot++)
        qs_take_observables(meter->observables, qs_row(meter->observable_rows, shot),
                            qs_row(observables, shot));
    return QSEAM_OK;
}

qseam_status qs_measure(const qs_meter *meter, size_t shots, qs_rows flips, qs_rows detectors,
                        qs_rows observables, qseam_error *error) {
    /* Not qs_rows_clear, whose test for absent rows makes clang-tidy think that these may be. */
    memset(detectors.data, 0, shots * detectors.stride);
    qs_rows_clear(observables, shots);
    for (size_t shot = 0; shot < shots; shot++)
        qs_meter_add(meter, 0, meter->block_count, qs_row(flips, shot), 0,
                     (qs_reading){detectors, shot, shot});
    QS_TRY(qs_meter_finish(meter, detectors, shots, observables, shots, error));
    qs_team_reduce(meter->parts->team, QS_XOR_BYTES, observables.data, shots * observables.stride);
    return QSEAM_OK;
}
