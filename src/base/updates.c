#include "base/updates.h"

#include <string.h>

qseam_status qs_updates_init(qs_arena *arena, qs_team *team, qs_updates *updates,
                             qseam_error *error) {
    *updates = (qs_updates){.team = team,
                            .outboxes = QS_NEW(arena, struct qs_outbox, team->size),
                            .neighbours = QS_NEW(arena, uint32_t, team->size),
                            .expected = QS_NEW(arena, uint16_t, team->size + 3)};
    return qs_arena_status(arena, error);
}

void qs_updates_connect(qs_updates *updates, uint32_t a, uint32_t b, size_t count) {
    uint32_t rank = updates->team->rank;
    if (a == rank || b == rank)
        updates->outboxes[a == rank ? b : a].capacity += count;
}

qseam_status qs_updates_open(qs_arena *arena, qs_updates *updates, qseam_error *error) {
    size_t total = 0;
    for (uint32_t rank = 0; rank < updates->team->size; rank++) {
        struct qs_outbox *box = &updates->outboxes[rank];
        bool own = rank == updates->team->rank;
        total += box->capacity;
        if (own || box->capacity)
            box->items = QS_NEW(arena, qs_update, box->capacity);
        if (!own && box->capacity)
            updates->neighbours[updates->neighbour_count++] = rank;
    }
    if (total > QS_MAX_UNANNOUNCED / sizeof(qs_update) || updates->neighbour_count >= UINT16_MAX)
        return QS_BAD_INPUT(error, "the scaffold is too dense for the flip decoder's messages");
    updates->room = total;
    updates->inbox = QS_NEW(arena, qs_update, total);
    return qs_arena_status(arena, error);
}

/* The 16-bit counts are summed as 64-bit words, four at a time. No rank has 2^16 neighbours, so no
 * count overflows into the next. Returns whether any is not zero. */
static bool count_messages(qs_updates *updates) {
    qs_team *team = updates->team;
    uint16_t any = 0, *expected = memset(updates->expected, 0, team->size * sizeof *expected);
    expected[team->rank] = updates->outboxes[team->rank].count > 0;
    for (uint32_t i = 0; i < updates->neighbour_count; i++)
        expected[updates->neighbours[i]] = updates->outboxes[updates->neighbours[i]].count > 0;
    qs_team_reduce(team, QS_SUM_UINT64, expected, qs_ceil_div(team->size, 4));
    for (uint32_t rank = 0; rank < team->size; rank++)
        any |= expected[rank];
    return any;
}

static void send_box(qs_updates *updates, uint32_t peer) {
    struct qs_outbox *box = &updates->outboxes[peer];
    size_t bytes = box->count * sizeof(qs_update);
    if (bytes)
        updates->team->transport->send_unannounced(updates->team, peer, box->items, bytes);
    updates->team->bytes_sent += bytes;
    box->count = 0;
}

/* A message of the next exchange cannot be mistaken for one of this. Nobody sends it before the
 * next count_messages, which ends only once every rank has finished here. */
bool qs_updates_exchange(qs_updates *updates) {
    qs_team *team = updates->team;
    bool any = count_messages(updates);
    for (uint32_t i = 0; i < updates->neighbour_count; i++)
        send_box(updates, updates->neighbours[i]);
    struct qs_outbox *own = &updates->outboxes[team->rank];
    memcpy(updates->inbox, own->items, own->count * sizeof(qs_update));
    updates->arrived = own->count;
    for (uint32_t taken = own->count > 0; taken < updates->expected[team->rank]; taken++) {
        size_t room = (updates->room - updates->arrived) * sizeof(qs_update);
        size_t bytes =
            team->transport->receive_unannounced(team, updates->inbox + updates->arrived, room);
        updates->arrived += bytes / sizeof(qs_update);
    }
    own->count = 0;
    qs_team_wait(team);
    return any;
}
