#include "partition/division.h"

/* A patch takes O(L^2) work and O(L) traffic, so balance comes first. */
static const double tolerance = 1.01;

static bool is_first_of_its_part(const qs_division *d, uint32_t region, uint32_t entry) {
    uint32_t part = d->part_of[qs_patch_beside(d->sector, entry)];
    for (uint32_t earlier = d->sector->region_seams.start[region]; earlier < entry; earlier++)
        if (d->part_of[qs_patch_beside(d->sector, earlier)] == part)
            return false;
    return true;
}

uint64_t qs_division_traffic(const qs_division *division) {
    const qs_sector *sector = division->sector;
    uint64_t traffic = 0;
    for (uint32_t region = 0; region < sector->regions; region++)
        QS_EACH_IN_ROW (entry, &sector->region_seams, region)
            if (entry > sector->region_seams.start[region] &&
                is_first_of_its_part(division, region, entry))
                traffic += qs_sparse_weight(&sector->region_arms, region);
    return traffic;
}

int64_t qs_division_move_cost(const qs_division *division, uint32_t patch, uint32_t to) {
    const qs_sector *sector = division->sector;
    uint32_t from = division->part_of[patch];
    int64_t cost = 0;
    QS_EACH_IN_ROW (seam, sector->seams, patch) {
        uint32_t region = sector->seams->column[seam], in_old = 0, in_new = 0;
        QS_EACH_IN_ROW (entry, &sector->region_seams, region) {
            uint32_t part = division->part_of[qs_patch_beside(sector, entry)];
            in_old += part == from;
            in_new += part == to;
        }
        cost += ((in_new == 0) - (in_old == 1)) *
                (int64_t)qs_sparse_weight(&sector->region_arms, region);
    }
    return cost;
}

void qs_division_move(qs_division *division, uint32_t patch, uint32_t to) {
    uint32_t weight = qs_patch_weight(division->sector, patch);
    division->load[division->part_of[patch]] -= weight;
    division->load[to] += weight;
    division->part_of[patch] = to;
}

/* Moves the cheapest patch that narrows the gap between two parts. */
static bool give_one(qs_division *d, uint32_t from, uint32_t to) {
    uint32_t best = QS_NONE;
    int64_t least = INT64_MAX;
    for (uint32_t patch = 0; patch < d->sector->patches; patch++) {
        if (d->part_of[patch] != from ||
            d->load[to] + qs_patch_weight(d->sector, patch) >= d->load[from])
            continue;
        int64_t cost = qs_division_move_cost(d, patch, to);
        if (cost < least) {
            least = cost;
            best = patch;
        }
    }
    if (best != QS_NONE)
        qs_division_move(d, best, to);
    return best != QS_NONE;
}

/* Swaps a patch of `from` with a lighter one of any other part. Of all such swaps it takes the one
 * that leaves the heavier of the two parts lightest. */
static bool trade_one(qs_division *d, uint32_t from) {
    uint32_t given = QS_NONE, taken = QS_NONE, peak = d->load[from];
    for (uint32_t ours = 0; ours < d->sector->patches; ours++) {
        for (uint32_t theirs = 0; d->part_of[ours] == from && theirs < d->sector->patches;
             theirs++) {
            /* If their patch is the heavier, the unsigned difference wraps around. The sums below
             * are still right: `from` then gains weight. */
            uint32_t shift = qs_patch_weight(d->sector, ours) - qs_patch_weight(d->sector, theirs);
            uint32_t heavier =
                (uint32_t)qs_max(d->load[from] - shift, d->load[d->part_of[theirs]] + shift);
            if (heavier < peak) {
                peak = heavier;
                given = ours;
                taken = theirs;
            }
        }
    }
    if (given == QS_NONE)
        return false;
    qs_division_move(d, given, d->part_of[taken]);
    qs_division_move(d, taken, from);
    return true;
}

/* Makes one move towards balance, and returns false if none is needed or possible. An empty part
 * may have to be filled from any other, since the heaviest can be a single patch. */
static bool even_out(qs_division *d) {
    uint32_t heavy = 0, light = 0;
    for (uint32_t part = 0; part < d->parts; part++) {
        heavy = d->load[part] > d->load[heavy] ? part : heavy;
        light = d->load[part] < d->load[light] ? part : light;
    }
    if (d->load[heavy] <= d->limit && d->load[light])
        return false;
    if (give_one(d, heavy, light) || trade_one(d, heavy))
        return true;
    for (uint32_t part = 0; part < d->parts && !d->load[light]; part++)
        if (give_one(d, part, light))
            return true;
    d->limit = (uint32_t)qs_max(d->limit, d->load[heavy]);
    return false;
}

qseam_status qs_division_balance(qs_arena *arena, const qs_sector *sector, uint32_t parts,
                                 uint32_t *part_of, qs_division *division, qseam_error *error) {
    uint32_t *load = QS_NEW(arena, uint32_t, parts), total = 0;
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t patch = 0; patch < sector->patches; patch++) {
        load[part_of[patch]] += qs_patch_weight(sector, patch);
        total += qs_patch_weight(sector, patch);
    }
    *division = (qs_division){sector, parts, part_of, load, (uint32_t)(tolerance * total / parts)};
    while (even_out(division))
        continue;
    return QSEAM_OK;
}
