#include "pipeline/measure.h"

/* Applies errors to one shot. */
typedef struct shot_meter {
    const qs_rim *rim;
    const qs_share *share;
    const qs_sector *sector;
    uint8_t *syndrome, *arms, *parities, *classes;
    qs_divider by_m;

    /* The square last visited, as errors come in order. */
    qs_index square_start, square_size;
    uint32_t face;
    bool owns_face;
} shot_meter;

static shot_meter meter_for(const qs_rim *rim, const qs_shots *shots, size_t shot) {
    return (shot_meter){.rim = rim,
                        .share = rim->share,
                        .sector = rim->share->sector,
                        .syndrome = qs_row(shots->syndromes, shot),
                        .arms = qs_row(rim->arms, shot),
                        .parities = qs_row(rim->parities, shot),
                        .classes = qs_row(rim->classes, shot),
                        .by_m = qs_divider_of(rim->share->sector->m)};
}

static inline void toggle_cell(const shot_meter *meter, uint32_t face, uint32_t cell) {
    qs_index m = meter->sector->m;
    qs_bit_flip(meter->syndrome,
                meter->share->face_checks_at[face] + qs_sector_turn(meter->sector, cell, m * m));
}

/* Check m of an arm is its U check. */
static void toggle_arm_check(const shot_meter *meter, uint32_t arm, qs_index t) {
    qs_index m = meter->sector->m;
    if (t < m)
        qs_bit_flip(meter->arms, meter->share->arm_slot[arm] * m + t);
    else
        qs_bit_flip(meter->parities, meter->sector->arm_check[arm]);
}

/* Each of these returns whether the qubit is this rank's, and if so applies the error. */

static bool hit_centre(const shot_meter *meter, uint32_t region, bool flips) {
    const qs_sparse *arms = &meter->sector->region_arms;
    if (meter->share->owners->region[region] != meter->share->team->rank)
        return false;
    qs_bit_xor(meter->classes, region, flips);
    QS_EACH_IN_ROW (entry, arms, region)
        if (flips)
            toggle_arm_check(meter, arms->column[entry], 0);
    return true;
}

static bool hit_seam(const shot_meter *meter, uint32_t seam, uint32_t t, bool flips) {
    const qs_sector *sector = meter->sector;
    if (qs_seam_owner(sector, meter->share->owners, seam) != meter->share->team->rank)
        return false;
    qs_bit_xor(meter->classes, sector->seams->column[seam], flips);
    QS_EACH_IN_ROW (entry, &sector->seam_sides, seam) {
        uint32_t side = sector->seam_sides.column[entry];
        if (flips)
            toggle_cell(meter, side / 2, t * qs_line_step(sector->m, side % 2));
    }
    return true;
}

static bool hit_arm(const shot_meter *meter, uint32_t arm, uint32_t t, bool flips) {
    if (qs_arm_owner(meter->sector, meter->share->owners, arm) != meter->share->team->rank)
        return false;
    if (flips) {
        toggle_arm_check(meter, arm, t);
        toggle_arm_check(meter, arm, t + 1);
    }
    return true;
}

static void enter_square(shot_meter *meter, qs_index qubit) {
    const qs_sector *sector = meter->sector;
    qs_index size = (qs_index)2 * sector->m * sector->m;
    qs_index square = (qubit - sector->first_square_qubit) / size;
    meter->square_start = sector->first_square_qubit + square * size;
    meter->square_size = size;
    meter->face = sector->square_face[square];
    meter->owns_face =
        qs_face_owner(sector, meter->share->owners, meter->face) == meter->share->team->rank;
}

static inline bool hit_square(shot_meter *meter, qs_index qubit, bool flips) {
    if (qubit - meter->square_start >= meter->square_size)
        enter_square(meter, qubit);
    if (!meter->owns_face || !flips)
        return meter->owns_face;
    uint32_t m = meter->sector->m;
    uint32_t within =
        (uint32_t)qs_sector_turn(meter->sector, qubit - meter->square_start, meter->square_size);
    uint32_t axis = within >= m * m, cell = within - axis * m * m;
    uint32_t a = qs_divide(cell, meter->by_m), place[2] = {cell - a * m, a};
    toggle_cell(meter, meter->face, cell);
    if (place[axis] + 1 < m)
        toggle_cell(meter, meter->face, cell + 1 + axis * (m - 1));
    else
        qs_bit_flip(
            meter->arms,
            qs_rim_pushed_check(meter->rim, (qs_rim_qubit){2 * meter->face + axis, place[!axis]}));
    return true;
}

static inline bool hit(shot_meter *meter, qs_index qubit, bool flips) {
    const qs_sector *sector = meter->sector;
    qs_index m = sector->m;
    if (qubit < sector->regions || m == 0)
        return hit_centre(meter, (uint32_t)qubit, flips);
    if (qubit >= sector->first_square_qubit)
        return hit_square(meter, qubit, flips);
    bool on_seam = qubit - sector->first_seam_qubit < m * qs_sparse_entries(sector->seams);
    qs_index offset = qubit - (on_seam ? sector->first_seam_qubit : sector->first_arm_qubit);
    uint32_t edge = (uint32_t)(offset / m), t = (uint32_t)qs_sector_turn(sector, offset % m, m);
    return on_seam ? hit_seam(meter, edge, t, flips) : hit_arm(meter, edge, t, flips);
}

static qs_index span_end(const qs_slice *slice, struct qs_span span) {
    return qs_min(8 * (span.in_row + span.bytes), slice->row_bits);
}

/* Applies the hits, toggling their errors in `flips` and the hits themselves in `marks`. */
static void apply_hits(shot_meter *meter, qs_hits hits, uint8_t *flips, uint8_t *marks) {
    const qs_slice *slice = &meter->share->qubits;
    for (size_t i = 0; i < slice->reads.count; i++) {
        struct qs_span span = slice->reads.spans[i];
        qs_hits_seek(&hits, 8 * span.in_row, span_end(slice, span));
        while (qs_hits_next(&hits)) {
            if (!hit(meter, hits.qubit, hits.flips))
                continue;
            qs_index in_slice = hits.qubit - 8 * (span.in_row - span.in_slice);
            if (flips)
                qs_bit_xor(flips, in_slice, hits.flips);
            if (marks)
                qs_bit_flip(marks, in_slice);
        }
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
    qs_pauli pauli = rim->share->sector->mirrored ? QS_Z_ERRORS : QS_X_ERRORS;
    qs_rim_clear(rim, shots->count);
    qs_rows_clear(shots->syndromes, shots->count);
    qs_rows_clear(shots->flips, shots->count);
    qs_rows_clear(shots->erasures, shots->count);
    for (size_t shot = 0; shot < shots->count; shot++) {
        shot_meter meter = meter_for(rim, shots, shot);
        uint8_t *flips = qs_row(shots->flips, shot);
        apply_hits(&meter, qs_pauli_hits(noise, pauli, first_shot + shot), flips, NULL);
        apply_hits(&meter, qs_erasure_hits(noise, pauli, first_shot + shot), flips,
                   qs_row(shots->erasures, shot));
    }
    complete_syndromes(rim, shots);
}

void qs_measure(const qs_rim *rim, const qs_shots *shots) {
    const qs_slice *slice = &rim->share->qubits;
    qs_rim_clear(rim, shots->count);
    qs_rows_clear(shots->syndromes, shots->count);
    for (size_t shot = 0; shot < shots->count; shot++) {
        shot_meter meter = meter_for(rim, shots, shot);
        for (size_t i = 0; i < slice->reads.count; i++) {
            struct qs_span span = slice->reads.spans[i];
            qs_index shift = 8 * (span.in_row - span.in_slice), end = span_end(slice, span) - shift;
            QS_EACH_BIT (at, qs_row(shots->flips, shot), 8 * span.in_slice, end)
                hit(&meter, at + shift, true);
        }
    }
    complete_syndromes(rim, shots);
}
