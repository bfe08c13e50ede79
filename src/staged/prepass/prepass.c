#include "staged/prepass/prepass.h"

#include "staged/prepass/measure.h"

static void list_faces(qs_arena *arena, qs_prepass *prepass) {
    const qs_subdomain *subdomain = prepass->region_bits->subdomain;
    const qs_sector *sector = subdomain->sector;
    qs_index cells = (qs_index)sector->m * sector->m;
    prepass->checks.reversed = sector->mirrored;
    for (uint32_t face = 0; face < sector->code->square_count; face++)
        if (qs_face_owner(sector, subdomain->owners, face) == subdomain->team->rank)
            qs_runs_add(arena, &prepass->checks, subdomain->face_checks_at[face],
                        prepass->propagation.net.face_place[face] * cells, cells);
}

qseam_status qs_prepass_new(qs_arena *arena, const qs_region_bits *region_bits,
                            const qs_staged_options *options, qs_prepass **prepass,
                            qseam_error *error) {
    const qs_subdomain *subdomain = region_bits->subdomain;
    uint32_t lanes = qs_propagation_lanes(
        options->max_shots, (double)subdomain->sector->code->qubits / subdomain->team->size);
    *prepass = QS_NEW(arena, qs_prepass, 1);
    QS_TRY(qs_arena_status(arena, error));
    **prepass = (qs_prepass){
        .region_bits = region_bits,
        .propagation = {.net = {subdomain->sector, subdomain->owners, subdomain->team,
                                .lanes = lanes},
                        .squares = {.kernels = QS_KERNELS_FOR(qs_node_kernels, options->isa),
                                    .softening = qs_softening_for(options->p),
                                    .rounds = options->rounds,
                                    .threads = options->threads},
                        .erasures = options->erasures},
        .residuals = qs_rows_new(arena, lanes, 8 * subdomain->syndrome.bytes),
        .guesses =
            qs_rows_new(arena, options->corrections ? 0 : lanes, 8 * subdomain->qubits.bytes)};
    QS_TRY(qs_propagation_init(arena, &(*prepass)->propagation, error));
    list_faces(arena, *prepass);
    return qs_arena_status(arena, error);
}

/* The residuals are free until the guess, and serve as work space. */
static void light_squares(const qs_prepass *prepass, qs_shot_range range) {
    qs_rows_clear(prepass->residuals, range.count);
    for (size_t lane = 0; lane < range.count; lane++)
        qs_runs_gather(&prepass->checks, qs_row(prepass->residuals, lane),
                       qs_row(range.batch->syndromes, range.first + lane));
    qs_squares_light(&prepass->propagation.squares, prepass->residuals, range.count);
}

/* The region bits hold these checks in the sector's frame already. */
static void light_region_bits(const qs_prepass *prepass, size_t shot, uint32_t lane) {
    const qs_region_bits *region_bits = prepass->region_bits;
    const qs_subdomain *subdomain = region_bits->subdomain;
    const qs_propagation *propagation = &prepass->propagation;
    qs_index m = subdomain->sector->m;
    QS_EACH_BIT (check, qs_row(region_bits->parities, shot), 0, subdomain->sector->u_checks)
        qs_propagation_flags(propagation, QS_U_NODES, (uint32_t)check)[lane] = QS_LIT;
    qs_divider by_m = qs_divider_of(subdomain->sector->m);
    QS_EACH_BIT (at, qs_row(region_bits->arms, shot), 0, subdomain->own_slots * m) {
        uint32_t slot = qs_divide((uint32_t)at, by_m); /* fewer than the ports, which fit 32 bits */
        qs_propagation_flags(
            propagation, QS_ARM_NODES,
            subdomain->slot_arm[slot])[(at - slot * m) * propagation->net.lanes + lane] = QS_LIT;
    }
}

static void erase_block(const qs_prepass *prepass, qs_shot_range range, qs_qubit_block kind,
                        uint32_t number, qs_index from, qs_index size) {
    const qs_sector *sector = prepass->region_bits->subdomain->sector;
    for (uint32_t lane = 0; lane < range.count; lane++)
        QS_EACH_BIT (at, qs_row(range.batch->erasures, range.first + lane), from, from + size)
            qs_propagation_erase(&prepass->propagation, kind, number,
                                 (uint32_t)qs_sector_turn(sector, at - from, size), lane);
}

static void erase_regions(const qs_prepass *prepass, qs_shot_range range) {
    const qs_subdomain *subdomain = prepass->region_bits->subdomain;
    qs_index m = subdomain->sector->m;
    for (size_t i = 0; i < subdomain->centres.count; i++) {
        struct qs_run run = subdomain->centres.runs[i];
        for (qs_index at = 0; at < run.bits; at++)
            erase_block(prepass, range, QS_CENTRE_QUBIT, (uint32_t)(run.in_frame + at),
                        run.in_slice + at, 1);
    }
    for (size_t i = 0; i < subdomain->arm_qubits.count && m; i++) {
        struct qs_run run = subdomain->arm_qubits.runs[i];
        for (qs_index at = 0; at < run.bits; at += m)
            erase_block(prepass, range, QS_ARM_QUBITS, subdomain->slot_arm[(run.in_frame + at) / m],
                        run.in_slice + at, m);
    }
}

/* Calls `visit` on each block of a patch's qubits, with its place in the qubit slice. */
typedef void block_visitor(const qs_prepass *prepass, qs_shot_range range, qs_qubit_block kind,
                           uint32_t number, qs_index from, qs_index size);

static inline void each_block(const qs_prepass *prepass, qs_shot_range range, uint32_t patch,
                              block_visitor *visit) {
    const qs_subdomain *subdomain = prepass->region_bits->subdomain;
    const qs_sector *sector = subdomain->sector;
    qs_index m = sector->m;
    for (uint32_t side = 2 * sector->patch_start[patch]; side < 2 * sector->patch_start[patch + 1];
         side++)
        visit(prepass, range, QS_SIDE_QUBITS, side,
              qs_subdomain_plane_at(subdomain, side / 2, side % 2), m * m);
    QS_EACH_IN_ROW (seam, sector->seams, patch)
        visit(prepass, range, QS_SEAM_QUBITS, seam, subdomain->seam_qubits_at[seam], m);
}

void qs_prepass_run(qs_prepass *prepass, qs_shot_range range) {
    const qs_subdomain *subdomain = prepass->region_bits->subdomain;
    qs_propagation_clear(&prepass->propagation);
    light_squares(prepass, range);
    for (uint32_t lane = 0; lane < range.count; lane++)
        light_region_bits(prepass, range.first + lane, lane);
    if (range.batch->erasures.data) {
        for (uint32_t i = 0; i < subdomain->patch_count; i++)
            each_block(prepass, range, subdomain->patches[i], erase_block);
        erase_regions(prepass, range);
    }
    qs_propagation_run(&prepass->propagation);
}

static qs_rows guesses_of(const qs_prepass *prepass, qs_shot_range range) {
    qs_rows corrections = range.batch->corrections;
    return corrections.data ? (qs_rows){qs_row(corrections, range.first), corrections.stride}
                            : prepass->guesses;
}

/* A lane without a shot has no lit check, and so no negative ratio. */
static void guess_block(const qs_prepass *prepass, qs_shot_range range, qs_qubit_block kind,
                        uint32_t number, qs_index from, qs_index size) {
    const qs_propagation *propagation = &prepass->propagation;
    const int8_t *ratios = qs_propagation_ratios(propagation, kind, number);
    qs_rows guesses = guesses_of(prepass, range);
    unsigned shift = qs_lowest_bit(propagation->net.lanes);
    for (qs_index at = 0, bytes = size << shift; at < bytes; at += QS_NODE_BATCH) {
        uint64_t negatives = propagation->squares.kernels->negatives(ratios + at);
        if (bytes - at < QS_NODE_BATCH)
            negatives &= qs_low_mask((unsigned)(bytes - at));
        for (; negatives; negatives &= negatives - 1) {
            qs_index place = at + qs_lowest_bit(negatives);
            qs_bit_flip(qs_row(guesses, place & qs_low_mask(shift)),
                        from + qs_sector_turn(propagation->net.sector, place >> shift, size));
        }
    }
}

void qs_prepass_guess(const qs_prepass *prepass, qs_shot_range range) {
    const qs_subdomain *subdomain = prepass->region_bits->subdomain;
    qs_rows guesses = guesses_of(prepass, range);
    qs_rows_clear(guesses, range.count);
    for (uint32_t i = 0; i < subdomain->patch_count; i++)
        each_block(prepass, range, subdomain->patches[i], guess_block);
    for (size_t lane = 0; lane < range.count; lane++) {
        uint8_t *residual = qs_row(prepass->residuals, lane);
        memcpy(residual, qs_row(range.batch->syndromes, range.first + lane),
               prepass->residuals.stride);
        qs_apply_flips(prepass->region_bits, range.first + lane, qs_row(guesses, lane), residual);
    }
}
