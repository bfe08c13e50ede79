#include "base/gather.h"

#include <string.h>

qs_gathering qs_gathering_new(qs_arena *arena, qs_team *team) {
    return (qs_gathering){arena, team, .counts = QS_NEW(arena, uint64_t, team->size)};
}

uint64_t *qs_gathering_add(qs_gathering *gathering, size_t count) {
    if (!QS_RESERVE(gathering->arena, gathering->own, gathering->own_capacity,
                    gathering->own_count + count))
        return NULL;
    gathering->own_count += count;
    return gathering->own + gathering->own_count - count;
}

/* All ranks hold the same capacity, so they all grow, and agree on the outcome, at the same call.
 */
static bool make_room(qs_gathering *gathering) {
    size_t before = gathering->capacity;
    if (gathering->count <= before)
        return true;
    uint64_t failures =
        !QS_RESERVE(gathering->arena, gathering->all, gathering->capacity, gathering->count);
    qs_team_reduce(gathering->team, QS_SUM_UINT64, &failures, 1);
    if (failures) {
        gathering->capacity = before;
        gathering->count = gathering->own_first = gathering->own_end = 0;
    }
    return !failures;
}

/* Each rank fills its own place in an array of zeros, and a reduction lays the arrays together. */
bool qs_gather(qs_gathering *gathering, uint8_t *least) {
    qs_team *team = gathering->team;
    size_t own_count = gathering->own_count;
    memset(gathering->counts, 0, team->size * sizeof *gathering->counts);
    gathering->counts[team->rank] = (uint64_t)own_count << 8 | *least;
    qs_team_reduce(team, QS_SUM_UINT64, gathering->counts, team->size);

    gathering->count = gathering->own_count = 0;
    for (uint32_t rank = 0; rank < team->size; rank++) {
        if (rank == team->rank)
            gathering->own_first = gathering->count;
        gathering->count += gathering->counts[rank] >> 8;
        *least = (uint8_t)qs_min(*least, gathering->counts[rank] & UINT8_MAX);
    }
    gathering->own_end = gathering->own_first + own_count;
    if (!make_room(gathering))
        return false;
    if (gathering->count) {
        memset(gathering->all, 0, gathering->count * sizeof *gathering->all);
        for (size_t i = 0; i < own_count; i++)
            gathering->all[gathering->own_first + i] = gathering->own[i];
        qs_team_reduce(team, QS_SUM_UINT64, gathering->all, gathering->count);
    }
    return true;
}
