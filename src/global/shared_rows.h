/* Growth on several parts, with the same result as on one.
 *
 * A row is private while one part owns its whole cut. Tight faults that have no row in common,
 * directly or through each other, can be handled in any order. So each part handles the groups that
 * hold only private rows by itself. It contributes each other group (see contributions.h) to the
 * holders of the group's shared rows, which are the parts that own some of their cuts. Those all
 * handle the whole group alike, and each updates its own share of the cuts. The group's rows are
 * shared from then on.
 *
 * All these functions are local, and may escape. Between the two of each pair, the growth delivers
 * the messages or spreads the contributions. */
#ifndef QS_GLOBAL_SHARED_ROWS_H
#define QS_GLOBAL_SHARED_ROWS_H

#include "global/rows.h"

/* Before the first step: tells a shared row's holders that it is lit. */
void qs_send_lit_rows(qs_growth *growth);
void qs_take_lit_rows(qs_growth *growth);

/* In a step: moves the tight faults whose group holds a shared row from `tight` to the
 * contributions, and handles all the contributions that this part then has. */
void qs_contribute_shared_faults(qs_growth *growth);
void qs_eliminate_shared_faults(qs_growth *growth);

/* After that: finds the size of the whole cut, and the holders, of each row in those contributions.
 */
void qs_send_cut_sizes(qs_growth *growth);
void qs_take_cut_sizes(qs_growth *growth);

/* In back-substitution, for the shared pivots of one step, the last in `shared_steps`.
 * Each part tells the others where the faults that it chose in later steps flip a pivot's row. The
 * pivots can then be settled like any others. */
void qs_send_parities(qs_growth *growth);
void qs_take_parities(qs_growth *growth);

#endif
