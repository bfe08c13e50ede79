/* A route says which items a rank sends to, and receives from, each of its neighbours. */
#ifndef QS_BASE_ROUTE_H
#define QS_BASE_ROUTE_H

#include "base/arena.h"
#include "base/integers.h"

/* One direction. Its buffer holds the items in this order, so each peer's are one message. */
typedef struct qs_leg {
    size_t count;
    struct qs_transfer {
        uint32_t peer;
        uint32_t order; /* sender and receiver sort a message's items by this */
        qs_index item;  /* the caller's own name for it */
    } * transfers;
    size_t capacity;
} qs_leg;

typedef struct qs_route {
    qs_leg send, receive;
} qs_route;

/* Notes that an item travels between two ranks, if `rank` is just one of them. Both must note
 * their common transfers in the same order. Start from a zeroed route. */
void qs_route_add(qs_arena *arena, qs_route *route, uint32_t rank, uint32_t from, uint32_t to,
                  qs_index item);

/* Sorts the transfers by peer. Call it once, after the last qs_route_add. */
qseam_status qs_route_finish(qs_arena *arena, qs_route *route, qseam_error *error);

#endif
