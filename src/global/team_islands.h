/* Growth of islands by a team whose ranks are parts, with the same islands as one call of
 * qs_grow_islands on all the lit detectors.
 *
 * Each part first grows its own lit detectors (slabs.h), and stops the islands that leave its
 * territory. Nearly all islands are finished then, and are never heard of elsewhere. For those at
 * the edge it asks the neighbour whether any lies just across. The rest is done in rounds, on
 * bundles: sets of lit detectors that were grown in one call.
 *
 *  1. A part announces each new bundle to the owners of the detectors in and beside its reach.
 *  2. Where reaches meet, the owner of one of the two detectors joins the two bundles, or the
 * bundle and its own island, and grows the union. The graph is arithmetic, so it can grow anywhere.
 *  3. A stopped bundle that meets nothing is grown further by the owner of its first lit detector.
 *
 * The first rounds are between neighbours alone. Later ones take in all parts, which must learn
 * whether any has more to say, and those bring any mail for others. It does no harm to be late.
 *
 * A bundle replaces those that it contains. It may lack a lit detector that it needs, so it stops
 * after a budget of detectors, which doubles each time. Bundles only get larger, and so the rounds
 * end, when no part has anything to announce. The owner of a bundle's first lit detector then takes
 * its islands. If a bundle gets very large, one part grows everything. */
#ifndef QS_GLOBAL_TEAM_ISLANDS_H
#define QS_GLOBAL_TEAM_ISLANDS_H

#include "base/mail.h"
#include "global/islands.h"
#include "global/territory.h"

typedef struct qs_team_grower qs_team_grower;

/* One part's share of the islands. None of them is stopped. */
typedef struct qs_island_share {
    const qs_island **items;
    size_t count;
} qs_island_share;

/* Local. The grower allocates from the mail's arena as it works. */
qseam_status qs_team_grower_new(qs_mail *mail, const qs_territory *territory,
                                qs_team_grower **grower, qseam_error *error);

/* Collective. `lit` is the territory's, ascending. The share lasts until the next call. A part that
 * runs out of memory returns a failure, and the others may not: their shares then mean nothing. */
qseam_status qs_grow_on_team(qs_team_grower *grower, const qs_graph *graph, qs_numbers lit,
                             qs_island_share *share, qseam_error *error);

#endif
