#include "staged/prepass/measure.h"

/* Applies errors to one shot. */
typedef struct shot_meter {
    const qs_region_bits *region_bits;
    const qs_subdomain *subdomain;
    const qs_sector *sector;
    uint8_t *syndrome, *arms, *parities, *classes;
    qs_divider by_m;
} shot_meter;

static shot_meter meter_for(const qs_region_bits *region_bits) {
    const qs_sector *sector = region_bits->subdomain->sector;
    return (shot_meter){region_bits, region_bits->subdomain, sector,
                        .by_m = qs_divider_of(sector->m)};
}

static void start_shot(shot_meter *meter, size_t shot, uint8_t *syndrome) {
    meter->syndrome = syndrome;
    meter->arms = qs_row(meter->region_bits->arms, shot);
    meter->parities = qs_row(meter->region_bits->parities, shot);
    meter->classes = qs_row(meter->region_bits->classes, shot);
}

/* Centres, seams and arms, an error at a time */

/* Check m of an arm is its U check. */
static void toggle_arm_check(const shot_meter *meter, uint32_t arm, qs_index t) {
    qs_index m = meter->sector->m;
    if (t < m)
        qs_bit_flip(meter->arms, meter->subdomain->arm_slot[arm] * m + t);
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
        qs_bit_flip(meter->syndrome, meter->subdomain->face_checks_at[side / 2] + cell);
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

/* Squares, a plane at a time */

/* An error on the last qubit of a line lights a check of the side's arm. */
static void push(const shot_meter *meter, uint32_t side, qs_index t) {
    qs_bit_flip(meter->arms, qs_pushed_check(meter->region_bits, (qs_line_end){side, (uint32_t)t}));
}

/* Each error lights its own cell, and the one a step further in the sector's frame. */
static inline void light_cells(const shot_meter *meter, qs_index checks, const uint8_t *row,
                               qs_index plane, qs_index step) {
    qs_index cells = (qs_index)meter->sector->m * meter->sector->m;
    qs_index back = meter->sector->mirrored ? step : 0, on = step - back;
    if (cells <= QS_BITS_FIELD) {
        uint64_t errors = qs_field(row, plane, (unsigned)cells);
        qs_field_xor(meter->syndrome, checks,
                     (errors ^ errors << on >> back) & qs_low_mask((unsigned)cells));
    } else {
        qs_bits_xor(meter->syndrome, checks, row, plane, cells);
        qs_bits_xor(meter->syndrome, checks + on, row, plane + back, cells - step);
    }
}

static void measure_square(const shot_meter *meter, uint32_t face, const uint8_t *row,
                           qs_index square) {
    const qs_sector *sector = meter->sector;
    qs_index m = sector->m, cells = m * m, checks = meter->subdomain->face_checks_at[face];
    qs_index along = square + qs_sector_turn(sector, 0, 2) * cells;
    qs_index down = square + qs_sector_turn(sector, 1, 2) * cells;
    light_cells(meter, checks, row, along, 1);
    light_cells(meter, checks, row, down, m);
    for (qs_index t = 0; t < m; t++) {
        if (!qs_bit(row, along + qs_sector_turn(sector, t * m + m - 1, cells)))
            continue;
        push(meter, 2 * face, t);
        if (t + 1 < m) /* the step wrapped round to the next line */
            qs_bit_flip(meter->syndrome, checks + qs_sector_turn(sector, t * m + m, cells));
    }
    qs_index last_row = down + qs_sector_turn(sector, m - 1, m) * m;
    QS_EACH_BIT (at, row, last_row, last_row + m)
        push(meter, 2 * face + 1, qs_sector_turn(sector, at - last_row, m));
}

/* Applies the errors of a run of own qubits, which `row` holds. It must not cut a square. */
static void measure_run(const shot_meter *meter, const uint8_t *row, struct qs_run run) {
    const qs_sector *sector = meter->sector;
    qs_index cells = (qs_index)sector->m * sector->m, end = run.in_slice + run.bits;
    qs_index start = qs_max(run.in_frame, sector->first_square_qubit);
    qs_index squares_at = qs_min(run.in_slice + start - run.in_frame, end);
    QS_EACH_BIT (at, row, run.in_slice, squares_at)
        hit_outside_squares(meter, run.in_frame + at - run.in_slice);
    if (squares_at == end || cells == 0)
        return;
    const uint32_t *face = &sector->square_face[(start - sector->first_square_qubit) / (2 * cells)];
    for (qs_index at = squares_at; at < end; at += 2 * cells)
        measure_square(meter, *face++, row, at);
}

void qs_apply_flips(const qs_region_bits *region_bits, size_t shot, const uint8_t *flips,
                    uint8_t *syndrome) {
    const qs_runs *own = &region_bits->subdomain->qubits.own;
    shot_meter meter = meter_for(region_bits);
    start_shot(&meter, shot, syndrome);
    for (size_t i = 0; i < own->count; i++)
        measure_run(&meter, flips, own->runs[i]);
}
