/* A T-region goes to a rank that owns a patch beside it, and each such patch is a vote for its
 * rank. The bytes sent are the same whichever of those ranks wins, so balance comes first. Among
 * ranks that would stay within the mean number of arms, the one with the most votes wins. Otherwise
 * the rank with fewer arms does. U checks are placed in the same way. */
#include "partition/followers.h"

#include "partition/division.h"

#include <string.h>

typedef struct election {
    uint32_t parts;
    uint32_t *votes, *voters, voter_count; /* for each rank, and the ranks that have any */
    uint32_t *load, mean_load; /* the arms that each rank has so far, and will have on average */
} election;

static void vote(election *e, uint32_t rank) {
    if (e->votes[rank]++ == 0)
        e->voters[e->voter_count++] = rank;
}

static bool is_better(const election *e, uint32_t rank, uint32_t other, uint32_t arms) {
    bool both_have_room = qs_max(e->load[rank], e->load[other]) + arms <= e->mean_load;
    return both_have_room && e->votes[rank] != e->votes[other] ? e->votes[rank] > e->votes[other]
                                                               : e->load[rank] < e->load[other];
}

/* Returns the winner and clears the votes. If `may_wait` and several ranks have votes, it decides
 * nothing and returns QS_NONE. */
static uint32_t elect(election *e, uint32_t item, uint32_t arms, bool may_wait) {
    uint32_t winner = e->voter_count ? e->voters[0] : item % e->parts;
    for (uint32_t i = 1; i < e->voter_count; i++)
        winner = is_better(e, e->voters[i], winner, arms) ? e->voters[i] : winner;
    if (may_wait && e->voter_count > 1)
        winner = QS_NONE;
    else
        e->load[winner] += arms;
    while (e->voter_count)
        e->votes[e->voters[--e->voter_count]] = 0;
    return winner;
}

static uint32_t place_region(election *e, const qs_sector *sector, const qs_ownership *owners,
                             uint32_t region, bool may_wait) {
    QS_EACH_IN_ROW (entry, &sector->region_seams, region)
        vote(e, owners->patch[qs_patch_beside(sector, entry)]);
    return elect(e, region, qs_sparse_weight(&sector->region_arms, region), may_wait);
}

/* In the flip decoder a U check talks to the owners of its arms and of its squares. */
static uint32_t place_check(election *e, const qs_sector *sector, const qs_ownership *owners,
                            uint32_t check, bool may_wait) {
    QS_EACH_IN_ROW (arm, sector->arms, check) {
        vote(e, qs_arm_owner(sector, owners, arm));
        QS_EACH_IN_ROW (entry, &sector->arm_sides, arm)
            vote(e, qs_face_owner(sector, owners, sector->arm_sides.column[entry] / 2));
    }
    return elect(e, check, qs_sparse_weight(sector->arms, check), may_wait);
}

/* Items with only one candidate rank are placed first, so that the others can then even out the
 * loads. */
static void place_all(election *e, const qs_sector *sector, const qs_ownership *owners,
                      uint32_t (*place)(election *, const qs_sector *, const qs_ownership *,
                                        uint32_t, bool),
                      uint32_t *owner_of, uint32_t count) {
    memset(e->load, 0, e->parts * sizeof *e->load);
    for (uint32_t item = 0; item < count; item++)
        owner_of[item] = place(e, sector, owners, item, true);
    for (uint32_t item = 0; item < count; item++)
        if (owner_of[item] == QS_NONE)
            owner_of[item] = place(e, sector, owners, item, false);
}

qseam_status qs_follow_patches(const qs_sector *sector, uint32_t parts, const qs_ownership *owners,
                               qseam_error *error) {
    QS_SCRATCH(scratch);
    election e = {.parts = parts,
                  .votes = QS_NEW(&scratch, uint32_t, parts),
                  .voters = QS_NEW(&scratch, uint32_t, parts),
                  .load = QS_NEW(&scratch, uint32_t, parts),
                  .mean_load = (uint32_t)qs_ceil_div(qs_sparse_entries(sector->arms), parts)};
    QS_TRY(qs_arena_status(&scratch, error));
    place_all(&e, sector, owners, place_region, owners->region, sector->regions);
    place_all(&e, sector, owners, place_check, owners->u_check, sector->u_checks);
    return QSEAM_OK;
}
