#include "pipeline/measure.h"

/* Applies errors to one shot. */
typedef struct shot_meter {
    const qs_rim *rim;
    const qs_share *share;
    const qs_sector *sector;
    uint8_t *syndrome, *arms, *parities, *classes;
    qs_divider by_m;
    uint64_t every_m; /* bits 0, m, 2m and so on */
} shot_meter;

static shot_meter meter_for(const qs_rim *rim) {
    const qs_sector *sector = rim->share->sector;
    shot_meter meter = {rim, rim->share, sector, .by_m = qs_divider_of(sector->m)};
    for (uint32_t bit = 0; sector->m && bit < 64; bit += sector->m)
        meter.every_m |= UINT64_C(1) << bit;
    return meter;
}

static void start_shot(shot_meter *meter, size_t shot, uint8_t *syndrome) {
    meter->syndrome = syndrome;
    meter->arms = qs_row(meter->rim->arms, shot);
    meter->parities = qs_row(meter->rim->parities, shot);
    meter->classes = qs_row(meter->rim->classes, shot);
}

/* Centres, seams and arms, an error at a time */

/* Check m of an arm is its U check. */
static void toggle_arm_check(const shot_meter *meter, uint32_t arm, qs_index t) {
    qs_index m = meter->sector->m;
    if (t < m)
        qs_bit_flip(meter->arms, meter->share->arm_slot[arm] * m + t);
    else
        qs_bit_flip(meter->parities, meter->sector->arm_check[arm]);
}

static void hit_centre(const shot_meter *meter, uint32_t region) {
    const qs_sparse *arms = &meter->sector->region_arms;
    qs_bit_flip(meter->classes, region);
    QS_EACH_IN_ROW (entry, arms, region)
        toggle_arm_check(meter, arms->column[entry], 0);
}

static void hit_seam(const shot_meter *meter, uint32_t seam, uint32_t t) {
    const qs_sector *sector = meter->sector;
    qs_index m = sector->m;
    qs_bit_flip(meter->classes, sector->seams->column[seam]);
    QS_EACH_IN_ROW (entry, &sector->seam_sides, seam) {
        uint32_t side = sector->seam_sides.column[entry];
        qs_index cell = qs_sector_turn(sector, t * qs_line_step(sector->m, side % 2), m * m);
        qs_bit_flip(meter->syndrome, meter->share->face_checks_at[side / 2] + cell);
    }
}

static void hit_outside_squares(const shot_meter *meter, qs_index qubit) {
    const qs_sector *sector = meter->sector;
    qs_index m = sector->m;
    if (qubit < sector->regions || m == 0) {
        hit_centre(meter, (uint32_t)qubit);
        return;
    }
    bool on_seam = qubit - sector->first_seam_qubit < m * qs_sparse_entries(sector->seams);
    qs_index offset = qubit - (on_seam ? sector->first_seam_qubit : sector->first_arm_qubit);
    uint32_t edge =
        offset <= UINT32_MAX ? qs_divide((uint32_t)offset, meter->by_m) : (uint32_t)(offset / m);
    uint32_t t = (uint32_t)qs_sector_turn(sector, offset - edge * m, m);
    if (on_seam) {
        hit_seam(meter, edge, t);
    } else {
        toggle_arm_check(meter, edge, t);
        toggle_arm_check(meter, edge, t + 1);
    }
}

/* Squares, a field of cells at a time. This works in the code's order, in which the second check
 * of a qubit comes after its own cell, or before it if the sector is mirrored. */

typedef struct cell_field {
    uint32_t first, width, cells;
    uint64_t row_starts, row_ends;
} cell_field;

static inline uint64_t shifted_up(uint64_t word, uint32_t by) {
    return by < 64 ? word << by : 0;
}

static inline cell_field field_at(const shot_meter *meter, uint32_t first) {
    uint32_t m = meter->sector->m, column = first - m * qs_divide(first, meter->by_m);
    return (cell_field){first, qs_field_width(m * m - first), m * m,
                        shifted_up(meter->every_m, column ? m - column : 0),
                        shifted_up(meter->every_m, m - 1 - column)};
}

/* The bits of a plane that lie `step` cells before those of the field, where there are any. */
static inline uint64_t before(const uint8_t *row, qs_index plane, cell_field f, uint32_t step) {
    if (f.first >= step)
        return qs_field(row, plane + f.first - step, f.width);
    uint32_t missing = step - f.first;
    return missing < f.width ? qs_field(row, plane, f.width - missing) << missing : 0;
}

static inline uint64_t after(const uint8_t *row, qs_index plane, cell_field f, uint32_t step) {
    uint32_t from = f.first + step;
    return from < f.cells ? qs_field(row, plane + from, qs_field_width(f.cells - from)) : 0;
}

/* What one field of cells lights, and its errors on the last qubits of each axis's lines. */
typedef struct field_effect {
    uint64_t lit, leaving[2];
} field_effect;

static inline field_effect effect_of(const uint8_t *row, qs_index square, cell_field f,
                                     uint32_t m) {
    qs_index along = square, down = square + f.cells;
    uint64_t a = qs_field(row, along + f.first, f.width),
             d = qs_field(row, down + f.first, f.width);
    return (field_effect){
        a ^ d ^ (before(row, along, f, 1) & ~f.row_starts) ^ before(row, down, f, m),
        {a & f.row_ends,
         d & shifted_up(UINT64_MAX, f.first + m < f.cells ? f.cells - m - f.first : 0)}};
}

static inline field_effect mirrored_effect_of(const uint8_t *row, qs_index square, cell_field f,
                                              uint32_t m) {
    qs_index along = square + f.cells, down = square;
    uint64_t a = qs_field(row, along + f.first, f.width),
             d = qs_field(row, down + f.first, f.width);
    return (field_effect){
        a ^ d ^ (after(row, along, f, 1) & ~f.row_ends) ^ after(row, down, f, m),
        {a & f.row_starts, d & ~shifted_up(UINT64_MAX, f.first < m ? m - f.first : 0)}};
}

static void push(const shot_meter *meter, uint32_t side, uint32_t first, uint64_t leaving) {
    uint32_t m = meter->sector->m;
    for (; leaving; leaving &= leaving - 1) {
        uint32_t cell =
            (uint32_t)qs_sector_turn(meter->sector, first + qs_lowest_bit(leaving), m * m);
        uint32_t a = qs_divide(cell, meter->by_m), t = side % 2 ? cell - a * m : a;
        qs_bit_flip(meter->arms, qs_rim_pushed_check(meter->rim, (qs_rim_qubit){side, t}));
    }
}

/* Takes one field of every square before the next, as all of them share its masks. */
static void measure_squares(const shot_meter *meter, const uint8_t *row, qs_index from,
                            const uint32_t *faces, uint32_t count) {
    const uint32_t m = meter->sector->m;
    const bool mirrored = meter->sector->mirrored;
    const qs_index cells = (qs_index)m * m, checks = meter->share->face_checks_at[faces[0]];
    uint8_t *syndrome = meter->syndrome;
    for (uint32_t first = 0; first < cells; first += QS_BITS_FIELD) {
        const cell_field f = field_at(meter, first);
        for (uint32_t i = 0; i < count; i++) {
            field_effect effect = mirrored ? mirrored_effect_of(row, from + 2 * cells * i, f, m)
                                           : effect_of(row, from + 2 * cells * i, f, m);
            qs_field_xor(syndrome, checks + cells * i + first, effect.lit);
            for (unsigned axis = 0; axis < 2; axis++)
                if (effect.leaving[axis])
                    push(meter, 2 * faces[i] + axis, first, effect.leaving[axis]);
        }
    }
}

/* Applies the errors of a run of own qubits, which `row` holds. It must not cut a square. */
static void measure_run(const shot_meter *meter, const uint8_t *row, struct qs_run run) {
    const qs_sector *sector = meter->sector;
    qs_index cells = (qs_index)sector->m * sector->m, end = run.in_slice + run.bits;
    qs_index start = qs_max(run.in_frame, sector->first_square_qubit);
    qs_index squares_at = qs_min(run.in_slice + start - run.in_frame, end);
    QS_EACH_BIT (at, row, run.in_slice, squares_at)
        hit_outside_squares(meter, run.in_frame + at - run.in_slice);
    if (squares_at < end && cells)
        measure_squares(meter, row, squares_at,
                        &sector->square_face[(start - sector->first_square_qubit) / (2 * cells)],
                        (uint32_t)((end - squares_at) / (2 * cells)));
}

/* How many qubits from `from` fit the window without cutting a square. */
static qs_index window_bits(const qs_rim *rim, qs_index from) {
    const qs_sector *sector = rim->share->sector;
    qs_index bits = 8 * rim->window.stride, size = (qs_index)2 * sector->m * sector->m;
    bool in_squares = size && from + bits > sector->first_square_qubit;
    return in_squares ? bits - (from + bits - sector->first_square_qubit) % size : bits;
}

static void sample_run(const shot_meter *meter, qs_sampler *sampler, uint64_t shot,
                       struct qs_run run, uint8_t *flips, uint8_t *erasures) {
    uint8_t *window = meter->rim->window.data;
    for (qs_index done = 0, bits = 0; done < run.bits; done += bits) {
        qs_index from = run.in_frame + done;
        bits = qs_min(run.bits - done, window_bits(meter->rim, from));
        memset(window, 0, qs_bytes_for(bits));
        qs_sampler_read(sampler, shot, from, bits, window, erasures, run.in_slice + done);
        if (flips)
            qs_bits_xor(flips, run.in_slice + done, window, 0, bits);
        measure_run(meter, window, (struct qs_run){0, from, bits});
    }
}

static void complete_syndromes(const qs_rim *rim, const qs_shots *shots) {
    const qs_share *share = rim->share;
    qs_rim_send_pushes(rim, 0, shots->count);
    qs_rim_receive_pushes(rim, 0, shots->count);
    qs_team_reduce(share->team, QS_XOR_BYTES, rim->parities.data,
                   shots->count * rim->parities.stride);
    for (size_t shot = 0; shot < shots->count; shot++) {
        uint8_t *syndrome = qs_row(shots->syndromes, shot);
        qs_runs_scatter(&share->u_checks, syndrome, qs_row(rim->parities, shot));
        qs_runs_scatter(&share->arm_checks, syndrome, qs_row(rim->arms, shot));
    }
    qs_rim_logicals(rim, shots->count, shots->observables);
}

void qs_sample(const qs_rim *rim, const qs_noise *noise, uint64_t first_shot,
               const qs_shots *shots) {
    const qs_sector *sector = rim->share->sector;
    const qs_runs *own = &rim->share->qubits.own;
    shot_meter meter = meter_for(rim);
    qs_sampler sampler;
    qs_sampler_init(&sampler, noise, sector->mirrored ? QS_Z_ERRORS : QS_X_ERRORS,
                    sector->code->qubits);
    qs_rim_clear(rim, shots->count);
    qs_rows_clear(shots->syndromes, shots->count);
    qs_rows_clear(shots->flips, shots->count);
    qs_rows_clear(shots->erasures, shots->count);
    for (size_t shot = 0; shot < shots->count; shot++) {
        start_shot(&meter, shot, qs_row(shots->syndromes, shot));
        for (size_t i = 0; i < own->count; i++)
            sample_run(&meter, &sampler, first_shot + shot, own->runs[i],
                       qs_row(shots->flips, shot), qs_row(shots->erasures, shot));
    }
    complete_syndromes(rim, shots);
}

void qs_apply_flips(const qs_rim *rim, size_t shot, const uint8_t *flips, uint8_t *syndrome) {
    const qs_runs *own = &rim->share->qubits.own;
    shot_meter meter = meter_for(rim);
    start_shot(&meter, shot, syndrome);
    for (size_t i = 0; i < own->count; i++)
        measure_run(&meter, flips, own->runs[i]);
}

void qs_measure(const qs_rim *rim, const qs_shots *shots) {
    qs_rim_clear(rim, shots->count);
    qs_rows_clear(shots->syndromes, shots->count);
    for (size_t shot = 0; shot < shots->count; shot++)
        qs_apply_flips(rim, shot, qs_row(shots->flips, shot), qs_row(shots->syndromes, shot));
    complete_syndromes(rim, shots);
}
