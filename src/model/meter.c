#include "model/meter.h"

#include <stdlib.h>

static void add_block(qs_arena *arena, qs_meter *meter, qs_fault_block block) {
    if (block.bits &&
        QS_RESERVE(arena, meter->blocks, meter->block_capacity, meter->block_count + 1))
        meter->blocks[meter->block_count++] = block;
}

static void add_grid_blocks(qs_arena *arena, qs_meter *meter, uint32_t line, uint32_t end_line) {
    const qs_model *model = &meter->model;
    qs_index bits = (qs_index)(end_line - line) * model->width;
    qs_index faults = model->first_grid_fault + 2 * (qs_index)model->width * line;
    qs_index cells = qs_runs_find(&model->detector_bits, model->first_cell + line * model->width);
    add_block(arena, meter,
              (qs_fault_block){qs_runs_find(&model->fault_bits, faults + model->across), bits, line,
                               QS_ACROSS_BLOCK, cells});
    add_block(arena, meter,
              (qs_fault_block){qs_runs_find(&model->fault_bits, faults + model->down), bits, line,
                               QS_DOWN_BLOCK, cells});
}

static int compare_blocks(const void *left, const void *right) {
    const qs_fault_block *a = left, *b = right;
    return (a->in_slice > b->in_slice) - (a->in_slice < b->in_slice);
}

static void find_blocks(qs_arena *arena, qs_meter *meter) {
    const qs_model *model = &meter->model;
    for (size_t i = 0; i < model->fault_bits.count; i++) {
        struct qs_run run = model->fault_bits.runs[i];
        if (run.in_frame < model->first_grid_fault)
            add_block(arena, meter,
                      (qs_fault_block){run.in_slice,
                                       qs_min(run.bits, model->first_grid_fault - run.in_frame),
                                       (uint32_t)run.in_frame, .kind = QS_LISTED_BLOCK});
    }
    for (uint32_t first = 0, line = 0; line < model->line_count; line++) {
        if (model->lines[line].border[QS_BELOW] != QS_NONE) {
            add_grid_blocks(arena, meter, first, line + 1);
            first = line + 1;
        }
    }
    if (meter->block_count)
        qsort(meter->blocks, meter->block_count, sizeof *meter->blocks, compare_blocks);
}

qseam_status qs_meter_init(qs_arena *arena, const qs_parts *parts, qs_pauli pauli, size_t max_shots,
                           size_t max_rows, qs_meter *meter, qseam_error *error) {
    *meter = (qs_meter){.parts = parts};
    const qs_model *model = &meter->model;
    QS_TRY(qs_model_of_rank(arena, parts, pauli, &meter->model, error));
    find_blocks(arena, meter);
    meter->ghosts = qs_rows_new(arena, max_rows, model->ghosts);
    meter->observable_rows = qs_rows_new(arena, max_shots, model->observables->rows);
    meter->sent = qs_rows_new(arena, model->from_ghosts.send.count, max_rows).data;
    meter->received = qs_rows_new(arena, model->from_ghosts.receive.count, max_rows).data;
    return qs_arena_status(arena, error);
}

/* The rows that one shot's flips change. */
typedef struct targets {
    const qs_model *model;
    uint8_t *detectors, *ghosts, *observable_rows;
} targets;

static inline void flip_detector(const targets *to, uint32_t detector) {
    if (detector < to->model->detectors)
        qs_bit_flip(to->detectors, qs_runs_find(&to->model->detector_bits, detector));
    else
        qs_bit_flip(to->ghosts, detector - to->model->detectors);
}

static void add_listed(const targets *to, const qs_fault_block *block, const uint8_t *flips,
                       qs_index at) {
    const qs_model *model = to->model;
    QS_EACH_BIT (bit, flips, at, at + block->bits) {
        uint32_t fault = block->first + (uint32_t)(bit - at);
        for (uint32_t i = model->fault_start[fault]; i < model->fault_start[fault + 1]; i++)
            flip_detector(to, model->fault_detectors[i]);
        if (model->observable_row[fault] != QS_NONE)
            qs_bit_flip(to->observable_rows, model->observable_row[fault]);
    }
}

/* Each flip lights its own cell, and the one `step` cells away if that is in the block. */
static inline void light_cells(const targets *to, const qs_fault_block *block, const uint8_t *flips,
                               qs_index at, qs_index step) {
    qs_index back = to->model->backward ? step : 0, on = step - back, cells = block->cells_in_slice;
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
    const qs_model *model = to->model;
    const qs_grid_line *line = &model->lines[block->first];
    qs_side side = model->backward ? QS_LEFT : QS_RIGHT;
    light_cells(to, block, flips, at, 1);
    for (qs_index end = model->backward ? 0 : model->width - 1; end < block->bits;
         end += model->width, line++) {
        if (!qs_bit(flips, at + end))
            continue;
        flip_detector(to, model->links[line->border[side]].other);
        qs_index beyond = model->backward ? end - 1 : end + 1;
        if (beyond < block->bits)
            qs_bit_flip(to->detectors, block->cells_in_slice + beyond);
    }
}

static void add_down(const targets *to, const qs_fault_block *block, const uint8_t *flips,
                     qs_index at) {
    const qs_model *model = to->model;
    qs_index outer = model->backward ? 0 : block->bits - model->width;
    const qs_grid_line *line =
        &model->lines[block->first + qs_divide((uint32_t)outer, model->by_width)];
    const qs_link *links = &model->links[line->border[model->backward ? QS_ABOVE : QS_BELOW]];
    light_cells(to, block, flips, at, model->width);
    QS_EACH_BIT (bit, flips, at + outer, at + outer + model->width)
        flip_detector(to, links[bit - at - outer].other);
}

void qs_meter_add(const qs_meter *meter, size_t first, size_t end, const uint8_t *flips,
                  qs_index from, qs_reading reading) {
    const targets to = {&meter->model, qs_row(reading.detectors, reading.row),
                        qs_row(meter->ghosts, reading.row),
                        qs_row(meter->observable_rows, reading.shot)};
    for (size_t i = first; i < end; i++) {
        const qs_fault_block *block = &meter->blocks[i];
        if (block->kind == QS_LISTED_BLOCK)
            add_listed(&to, block, flips, block->in_slice - from);
        else if (block->kind == QS_ACROSS_BLOCK)
            add_across(&to, block, flips, block->in_slice - from);
        else
            add_down(&to, block, flips, block->in_slice - from);
    }
}

/* Sends the flips of ghosts to their owners. A ghost is on the route once for each of its faults
 * here, so its bits are cleared once they are packed, and only its first item carries them. */
static void send_ghosts(const qs_meter *meter, qs_rows detectors, size_t rows) {
    const qs_model *model = &meter->model;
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

void qs_meter_finish(const qs_meter *meter, qs_rows detectors, size_t rows, qs_rows observables,
                     size_t shots) {
    send_ghosts(meter, detectors, rows);
    for (size_t shot = 0; shot < shots; shot++)
        qs_model_take_observables(&meter->model, qs_row(meter->observable_rows, shot),
                                  qs_row(observables, shot));
}

void qs_measure(const qs_meter *meter, size_t shots, qs_rows flips, qs_rows detectors,
                qs_rows observables) {
    /* Not qs_rows_clear, whose test for absent rows makes clang-tidy think that these may be. */
    memset(detectors.data, 0, shots * detectors.stride);
    qs_rows_clear(observables, shots);
    for (size_t shot = 0; shot < shots; shot++)
        qs_meter_add(meter, 0, meter->block_count, qs_row(flips, shot), 0,
                     (qs_reading){detectors, shot, shot});
    qs_meter_finish(meter, detectors, shots, observables, shots);
    qs_team_reduce(meter->parts->team, QS_XOR_BYTES, observables.data, shots * observables.stride);
}
