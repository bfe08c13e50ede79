#include "global/detector_index.h"

#include <string.h>

enum { FEWEST_SLOTS = 64 };

static bool spread_notes(qs_arena *arena, qs_detector_index *index, size_t at_least) {
    size_t slots = (size_t)2 << qs_highest_bit(qs_max(FEWEST_SLOTS, at_least) - 1);
    if (!QS_RESERVE(arena, index->slots, index->slot_capacity, slots))
        return false;
    index->slot_count = slots;
    memset(index->slots, 0xFF, slots * sizeof *index->slots);
    for (uint32_t at = 0; at < index->count; at++) {
        uint32_t *slot = qs_chain_of(index, index->notes[at].detector);
        index->notes[at].next = *slot;
        *slot = at;
    }
    return true;
}

void qs_detector_index_clear(qs_arena *arena, qs_detector_index *index, size_t expected) {
    index->count = index->slot_count = 0;
    if (QS_RESERVE(arena, index->notes, index->capacity, expected))
        spread_notes(arena, index, expected);
}

bool qs_detector_index_widen(qs_arena *arena, qs_detector_index *index) {
    return QS_RESERVE(arena, index->notes, index->capacity, index->count + 1) &&
           (index->count < index->slot_count || spread_notes(arena, index, 2 * index->count));
}
