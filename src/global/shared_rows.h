/* Growth on several parts, with the same result as on one.
 *
 * A row is private while one part owns its whole cut. Tight faults that have no row in common,
 * directly or through each other, can be handled in any order. So each part handles the groups that
 * hold only private rows by itself. The few groups that hold a shared row are gathered, and every
 * part handles them all alike, updating its own share of each cut. Their rows are shared from then
 * on. Functions that are not marked collective are local, and may escape. */
#ifndef QS_GLOBAL_SHARED_ROWS_H
#define QS_GLOBAL_SHARED_ROWS_H

#include "global/rows.h"

/* Before the first step: offers the shared ones among the touched rows to the gathering, and then
 * takes in what all parts offered. */
void qs_offer_lit_rows(qs_growth *growth);
void qs_take_lit_rows(qs_growth *growth);

/* In a step: moves the tight faults whose group holds a shared row from `tight` to the gathering,
 * and then handles what all parts offered. */
void qs_offer_shared_faults(qs_growth *growth);
void qs_eliminate_shared_faults(qs_growth *growth);

/* Collective. Sets the weight of each row that was gathered to the size of its whole cut. */
void qs_weigh_shared_rows(qs_growth *growth);

/* Collective. Settles the shared pivots of one step, which are these positions in `pivots`. */
void qs_settle_shared_pivots(qs_growth *growth, size_t first, size_t end);

#endif
