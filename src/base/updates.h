/* Exchanges of small updates between neighbouring ranks, when only a few items change at a time.
 *
 * An exchange over a route (base/route.h) sends every item every time. This sends only the updates
 * that were added since the last exchange. A rank of an expander code has a hundred neighbours and
 * updates for few of them, so empty messages would cost more than the real ones. Instead, one
 * reduction tells each rank how many messages to expect. */
#ifndef QS_BASE_UPDATES_H
#define QS_BASE_UPDATES_H

#include "base/team.h"

typedef struct qs_update {
    uint32_t shot, item, value;
} qs_update;

typedef struct qs_updates {
    qs_team *team;
    struct qs_outbox {
        size_t capacity, count;
        qs_update *items;
    } * outboxes; /* one for each rank, this one included */
    uint32_t *neighbours, neighbour_count;
    uint16_t *expected; /* how many messages are on their way to each rank */

    /* What the last exchange brought, in no particular order. It may be read while the updates for
     * the next exchange are added. */
    qs_update *inbox;
    size_t arrived, room;
} qs_updates;

/* Local. To set up, call these three in order. Connecting ranks a and b makes room for `count`
 * more updates in each direction in one exchange. Both ranks must make the same connections, and a
 * may equal b. */
qseam_status qs_updates_init(qs_arena *arena, qs_team *team, qs_updates *updates,
                             qseam_error *error);
void qs_updates_connect(qs_updates *updates, uint32_t a, uint32_t b, size_t count);
qseam_status qs_updates_open(qs_arena *arena, qs_updates *updates, qseam_error *error);

static inline void qs_updates_add(qs_updates *updates, uint32_t rank, qs_update update) {
    struct qs_outbox *box = &updates->outboxes[rank];
    box->items[box->count++] = update;
}

/* Collective. Sends the added updates and fills the inbox. Returns whether any rank sent any. */
bool qs_updates_exchange(qs_updates *updates);

#endif
