#include "base/route.h"

#include <stdlib.h>

void qs_route_add(qs_arena *arena, qs_route *route, uint32_t rank, uint32_t from, uint32_t to,
                  qs_index item) {
    if ((from == rank) == (to == rank))
        return;
    qs_leg *leg = from == rank ? &route->send : &route->receive;
    if (QS_RESERVE(arena, leg->transfers, leg->capacity, leg->count + 1)) {
        leg->transfers[leg->count] =
            (struct qs_transfer){from == rank ? to : from, (uint32_t)leg->count, item};
        leg->count++;
    }
}

static int compare_transfers(const void *left, const void *right) {
    const struct qs_transfer *a = left, *b = right;
    if (a->peer != b->peer)
        return a->peer < b->peer ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

static void sort_leg(qs_leg *leg) {
    if (leg->count)
        qsort(leg->transfers, leg->count, sizeof *leg->transfers, compare_transfers);
}

qseam_status qs_route_finish(qs_arena *arena, qs_route *route, qseam_error *error) {
    sort_leg(&route->send);
    sort_leg(&route->receive);
    return qs_arena_status(arena, error);
}
