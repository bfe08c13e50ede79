/* Simulated annealing on the bytes that cross between parts. A step moves a patch to the part of
 * one of its neighbours. If that would overfill the new part or empty the old, a nearby patch moves
 * the other way. */
#include "base/logarithm.h"
#include "base/random.h"
#include "partition/division.h"

/* Steps are capped, so that a large scaffold waits a fraction of a second at most. */
enum { STEPS_A_PATCH = 200, MAX_STEPS = 1 << 18, WALK = 6 };

/* The first temperature, as a fraction of what it costs to cut a typical region. */
static const double heat = 0.4;

/* A patch that shares a T-region with this one, or else itself. */
static uint32_t neighbour_of(const qs_sector *sector, uint32_t patch, qs_random *random) {
    const qs_sparse *seams = sector->seams, *beside = &sector->region_seams;
    uint32_t regions = qs_sparse_weight(seams, patch);
    if (!regions)
        return patch;
    uint64_t word = qs_random_word(random);
    uint32_t region = seams->column[seams->start[patch] + (uint32_t)word % regions];
    uint32_t choice = (uint32_t)(word >> 32) % qs_sparse_weight(beside, region);
    return qs_patch_beside(sector, beside->start[region] + choice);
}

static uint32_t wander_within_part(const qs_division *d, uint32_t patch, qs_random *random) {
    for (unsigned i = 0; i < WALK; i++) {
        uint32_t next = neighbour_of(d->sector, patch, random);
        patch = d->part_of[next] == d->part_of[patch] ? next : patch;
    }
    return patch;
}

static bool fits(const qs_division *d, uint32_t part) {
    return d->load[part] && d->load[part] <= d->limit;
}

static void try_step(qs_division *d, uint32_t patch, double temperature, qs_random *random) {
    uint32_t other = neighbour_of(d->sector, patch, random);
    uint32_t from = d->part_of[patch], to = d->part_of[other];
    if (from == to)
        return;
    double allowance = -temperature * qs_log(qs_random_unit(random));
    int64_t cost = qs_division_move_cost(d, patch, to);
    qs_division_move(d, patch, to);
    bool trade = !fits(d, to) || !fits(d, from);
    if (trade) {
        other = wander_within_part(d, other, random);
        cost += qs_division_move_cost(d, other, from);
        qs_division_move(d, other, from);
    }
    if ((double)cost <= allowance && fits(d, to) && fits(d, from))
        return;
    if (trade)
        qs_division_move(d, other, to);
    qs_division_move(d, patch, from);
}

qseam_status qs_division_anneal(qs_division *division, qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_sector *sector = division->sector;
    uint32_t *before = QS_NEW(&scratch, uint32_t, sector->patches);
    QS_TRY(qs_arena_status(&scratch, error));
    memcpy(before, division->part_of, sector->patches * sizeof *before);
    uint64_t traffic = qs_division_traffic(division);
    uint32_t steps = (uint32_t)qs_min((uint64_t)STEPS_A_PATCH * sector->patches, MAX_STEPS);
    double cooling = heat * qs_sparse_entries(sector->arms) / sector->regions / steps;
    qs_random random = qs_random_stream(0, QS_FOR_LAYOUT, 0, 0);
    for (uint32_t left = steps; left > 0; left--)
        try_step(division, left % sector->patches, cooling * (left - 1), &random);
    if (qs_division_traffic(division) > traffic)
        for (uint32_t patch = 0; patch < sector->patches; patch++)
            qs_division_move(division, patch, before[patch]);
    return QSEAM_OK;
}
