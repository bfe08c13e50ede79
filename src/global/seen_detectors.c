#include "global/seen_detectors.h"

/* A table of this many slots stays in the first cache, so a smaller one gains nothing. */
enum { FEWEST_SLOTS = 2048 };

static void clear_slots(const qs_seen_detectors *seen) {
    for (size_t name = 0; name < seen->count; name++)
        *qs_slot_of(seen, seen->items[name].detector) = 0;
}

bool qs_widen_seen(qs_arena *arena, qs_seen_detectors *seen, size_t more) {
    size_t slots = qs_max(FEWEST_SLOTS, (size_t)16 << qs_highest_bit((seen->count + more) | 1));
    if (slots > UINT32_MAX)
        return qs_arena_alloc(arena, SIZE_MAX, 1); /* refused, which the arena remembers */
    if (!QS_RESERVE(arena, seen->items, seen->capacity, slots / 4) ||
        !QS_RESERVE(arena, seen->slots, seen->slot_capacity, slots))
        return false;
    clear_slots(seen);
    seen->slot_count = slots;
    seen->shift = 64 - qs_highest_bit(slots);
    for (size_t name = 0; name < seen->count; name++) {
        uint32_t *slot = qs_slot_of(seen, seen->items[name].detector);
        seen->items[name].next = *slot;
        *slot = (uint32_t)name + 1;
    }
    return true;
}

void qs_forget_seen(qs_seen_detectors *seen) {
    clear_slots(seen);
    /* A table that was far too large for this growth would spread the next one over memory. */
    if (seen->slot_count > qs_max((size_t)4 * FEWEST_SLOTS, 256 * seen->count))
        seen->slot_count = 0;
    seen->count = 0;
}
