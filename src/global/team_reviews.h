/* Reviews (review.h) of a correction that is spread over a team whose ranks are parts. A fault goes
 * to the owner of its first detector. A place is reviewed by the owner of its seed, which asks the
 * others for the faults in it. Part 0 merges the findings, and tells everyone the changes.
 *
 * A part that runs out of memory still makes every collective call. Its reviewer remembers the
 * failure, and the results then mean nothing. */
#ifndef QS_GLOBAL_TEAM_REVIEWS_H
#define QS_GLOBAL_TEAM_REVIEWS_H

#include "global/review.h"
#include "global/team_islands.h"

typedef struct qs_team_reviewer qs_team_reviewer;

/* The seeds to review, by their layers. The old ones have had their effect already. They are
 * reviewed again because their places may overlap the new ones', and find the same. */
typedef struct qs_seed_layers {
    uint64_t first_old, first_new, end;
} qs_seed_layers;

/* What the new seeds add to the effect of the old. */
typedef struct qs_review_result {
    qs_numbers added, removed; /* this part's share of the faults */
    double odds_against;
    uint64_t end_layer; /* of the places, or 0 without any */
} qs_review_result;

/* Local. The reviewer allocates from the mail's arena as it works. */
qseam_status qs_team_reviewer_new(qs_mail *mail, const qs_territory *territory,
                                  qs_review_settings settings, qs_team_reviewer **reviewer,
                                  qseam_error *error);

/* Local. */
qseam_status qs_team_reviewer_status(const qs_team_reviewer *reviewer, qseam_error *error);

/* Local. Sets the graph for the next review, which must last until that is done. */
void qs_start_review(qs_team_reviewer *reviewer, const qs_graph *graph);

/* Local. Adds an island's faults to the correction that will be reviewed next. */
void qs_add_to_review(qs_team_reviewer *reviewer, qs_numbers faults, bool is_doubtful);

/* Collective. Reviews the doubtful faults, or at high effort all, and then forgets the correction.
 * The lists last until the next call. A nonzero *stop makes it fail soon; `stop` may be NULL. */
qs_review_result qs_review_on_team(qs_team_reviewer *reviewer, qs_seed_layers layers,
                                   const volatile int *stop);

#endif
