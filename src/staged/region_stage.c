#include "staged/region_stage.h"

#include "staged/repetition/repetition.h"

qseam_status qs_region_stage_init(qs_arena *arena, const qs_region_bits *region_bits,
                                  const qs_staged_options *options, qs_region_stage *stage,
                                  qseam_error *error) {
    const qs_sector *sector = region_bits->subdomain->sector;
    *stage = (qs_region_stage){.region_bits = region_bits,
                               .centres = qs_rows_new(arena, options->max_shots, sector->regions),
                               .lit = qs_rows_new(arena, 1, sector->regions).data};
    if (options->erasures || options->with_prepass)
        stage->confidences = qs_rows_new(arena, options->max_shots, 8 * (qs_index)sector->regions);
    if (options->with_prepass)
        stage->weights =
            QS_NEW(arena, int8_t, (size_t)region_bits->subdomain->own_slots * sector->m);
    if (options->erasures) {
        stage->erased_arms = qs_rows_new(arena, 1, 8 * region_bits->arms.stride).data;
        stage->erased_centres = qs_rows_new(arena, 1, sector->regions).data;
    }
    return qs_arena_status(arena, error);
}

static qs_region describe(const qs_subdomain *subdomain, uint32_t region) {
    const qs_sparse *arms = &subdomain->sector->region_arms;
    return (qs_region){.m = subdomain->sector->m,
                       .arms = qs_sparse_weight(arms, region),
                       .slots = subdomain->region_slots + arms->start[region],
                       .centre_cost = 1};
}

static qs_verdict decode_region(const qs_region_stage *stage, uint32_t number,
                                const qs_region *region, size_t shot) {
    const qs_region_bits *region_bits = stage->region_bits;
    const qs_subdomain *subdomain = region_bits->subdomain;
    uint8_t *arms = qs_row(region_bits->arms, shot);
    qs_verdict verdict = qs_repetition_decode(region, arms);
    qs_bit_xor(qs_row(stage->centres, shot), number, verdict.centre);
    for (uint32_t i = 0; i < region->arms; i++) {
        qs_index slot = region->slots[i], m = region->m;
        qs_bit_xor(qs_row(region_bits->parities, shot),
                   subdomain->sector->arm_check[subdomain->slot_arm[slot]],
                   m ? qs_bit(arms, slot * m + m - 1) : verdict.centre);
    }
    return verdict;
}

/* With equal costs, a region without a lit check needs no correction. */
static void decode_lit_regions(const qs_region_stage *stage, size_t shot) {
    const qs_subdomain *subdomain = stage->region_bits->subdomain;
    const qs_sector *sector = subdomain->sector;
    const uint8_t *arms = qs_row(stage->region_bits->arms, shot);
    qs_index m = sector->m, end = subdomain->own_slots * m;
    memset(stage->lit, 0, stage->centres.stride);
    for (qs_index at = 0; m && (at = qs_bits_next(arms, at, end)) < end;) {
        qs_index slot = at <= UINT32_MAX ? (uint32_t)at / sector->m : at / m;
        qs_bit_set(stage->lit, sector->arms->column[subdomain->slot_arm[slot]]);
        at = (slot + 1) * m;
    }
    QS_EACH_BIT (number, stage->lit, 0, sector->regions) {
        qs_region region = describe(subdomain, (uint32_t)number);
        decode_region(stage, (uint32_t)number, &region, shot);
    }
}

/* The confidence is in proportion to the region's qubits that were not erased. It is zero if the
 * erasures left both solutions with the same cost, since the choice was then a guess. */
static qs_confidence confidence_after_erasure(const qs_region *region, qs_verdict verdict) {
    int64_t qubits = 1 + (int64_t)region->arms * region->m;
    if (verdict.total < qubits && verdict.gap == 0)
        return 0;
    return (qs_confidence)(UINT8_MAX * verdict.total / qubits);
}

/* The ratios of a region's qubits all rest on much the same checks, so their sum, the gap, far
 * overstates the odds. It is divided by the number of qubits, which keeps the regions' order. */
static qs_confidence confidence_from_gap(const qs_region *region, qs_verdict verdict) {
    const double sure = 6 * QS_PRIOR; /* the mean ratio from which a region counts as certain */
    double mean = (double)verdict.gap / (1 + (double)region->arms * region->m);
    return mean < sure ? (qs_confidence)(mean * (UINT8_MAX / sure)) : UINT8_MAX;
}

static void load_weights(const qs_region_stage *stage, qs_shot_range range, size_t shot,
                         uint32_t number, qs_region *region) {
    const uint32_t *slot_arm = stage->region_bits->subdomain->slot_arm;
    int8_t centre = 0;
    qs_range_ratios(range, shot, QS_CENTRE_QUBIT, number, 1, &centre);
    for (uint32_t i = 0; i < region->arms; i++)
        qs_range_ratios(range, shot, QS_ARM_QUBITS, slot_arm[region->slots[i]], region->m,
                        stage->weights + (size_t)region->slots[i] * region->m);
    region->weights = stage->weights;
    region->centre_cost = (int32_t)centre;
}

static void load_erasures(const qs_region_stage *stage, const uint8_t *erasures) {
    const qs_subdomain *subdomain = stage->region_bits->subdomain;
    memset(stage->erased_arms, 0, stage->region_bits->arms.stride);
    memset(stage->erased_centres, 0, stage->centres.stride);
    qs_runs_gather(&subdomain->arm_qubits, stage->erased_arms, erasures);
    qs_runs_gather(&subdomain->centres, stage->erased_centres, erasures);
}

static void decode_all_regions(const qs_region_stage *stage, qs_shot_range range, size_t shot) {
    const qs_subdomain *subdomain = stage->region_bits->subdomain;
    if (stage->erased_arms)
        load_erasures(stage, qs_row(range.batch->erasures, shot));
    for (uint32_t i = 0; i < subdomain->region_count; i++) {
        uint32_t number = subdomain->regions[i];
        qs_region region = describe(subdomain, number);
        region.erased = stage->erased_arms;
        if (range.prepass)
            load_weights(stage, range, shot, number, &region);
        if (stage->erased_centres && qs_bit(stage->erased_centres, number))
            region.centre_cost = 0;
        qs_verdict verdict = decode_region(stage, number, &region, shot);
        qs_row(stage->confidences, shot)[number] =
            (range.prepass ? confidence_from_gap : confidence_after_erasure)(&region, verdict);
    }
}

void qs_region_stage_run(const qs_region_stage *stage, qs_shot_range range) {
    for (size_t shot = range.first; shot < range.first + range.count; shot++) {
        memset(qs_row(stage->centres, shot), 0, stage->centres.stride);
        if (stage->confidences.data)
            decode_all_regions(stage, range, shot);
        else
            decode_lit_regions(stage, shot);
    }
}

uint64_t qs_region_stage_finish(const qs_region_stage *stage, const qs_batch *batch,
                                qs_rows inverted) {
    const qs_region_bits *region_bits = stage->region_bits;
    const qs_subdomain *subdomain = region_bits->subdomain;
    uint64_t count = 0;
    for (size_t shot = 0; shot < batch->shots; shot++) {
        uint8_t *centres = qs_row(stage->centres, shot), *arms = qs_row(region_bits->arms, shot);
        QS_EACH_BIT (number, qs_row(inverted, shot), 0, subdomain->sector->regions) {
            if (subdomain->owners->region[number] != subdomain->team->rank)
                continue;
            qs_region region = describe(subdomain, (uint32_t)number);
            qs_repetition_invert(&region, arms);
            qs_bit_flip(centres, number);
            count++;
        }
        qs_bits_xor(qs_row(region_bits->classes, shot), 0, centres, 0, subdomain->sector->regions);
        if (batch->corrections.data) {
            qs_runs_scatter(&subdomain->centres, qs_row(batch->corrections, shot), centres);
            qs_runs_scatter(&subdomain->arm_qubits, qs_row(batch->corrections, shot), arms);
        }
    }
    return count;
}
