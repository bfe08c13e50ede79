/* The detectors of a fault graph that one growth has seen, each with a short name: its place in the
 * order of their first sight. Lit detectors are seen first. */
#ifndef QS_GLOBAL_SEEN_DETECTORS_H
#define QS_GLOBAL_SEEN_DETECTORS_H

#include "base/map.h"

typedef struct qs_seen_detector {
    qs_index detector;
    uint32_t slot;   /* in the hash table */
    uint32_t parent; /* in a union-find of the islands */
} qs_seen_detector;

/* Zero-initialise to get an empty table. */
typedef struct qs_seen_detectors {
    qs_seen_detector *items;
    size_t count, capacity;
    uint32_t *slots; /* a name plus one, or 0 */
    size_t slot_count, slot_capacity;
    unsigned shift; /* from a hash to its slot */
} qs_seen_detectors;

/* Makes room for `more` detectors. Returns false if memory runs out. */
bool qs_widen_seen(qs_arena *arena, qs_seen_detectors *seen, size_t more);

static inline bool qs_make_room_to_see(qs_arena *arena, qs_seen_detectors *seen, size_t more) {
    return 4 * (seen->count + more) < seen->slot_count || qs_widen_seen(arena, seen, more);
}

/* The slot that holds the detector's name, or the free one where it belongs. */
static inline uint32_t *qs_slot_of(const qs_seen_detectors *seen, qs_index detector) {
    const uint64_t golden = 0x9E3779B97F4A7C15; /* it spreads neighbouring numbers evenly */
    size_t at = detector * golden >> seen->shift;
    while (seen->slots[at] && seen->items[seen->slots[at] - 1].detector != detector)
        at = (at + 1) & (seen->slot_count - 1);
    return &seen->slots[at];
}

/* QS_NONE if it has not been seen. */
static inline uint32_t qs_name_if_seen(const qs_seen_detectors *seen, qs_index detector) {
    return *qs_slot_of(seen, detector) - 1;
}

/* The detector's name, which is new if need be. There must be room. */
static inline uint32_t qs_see(qs_seen_detectors *seen, qs_index detector) {
    uint32_t *slot = qs_slot_of(seen, detector);
    if (!*slot) {
        seen->items[seen->count] = (qs_seen_detector){.detector = detector,
                                                      .slot = (uint32_t)(slot - seen->slots),
                                                      .parent = (uint32_t)seen->count};
        *slot = (uint32_t)++seen->count;
    }
    return *slot - 1;
}

/* The name that stands for a detector's whole island. */
static inline uint32_t qs_island_root(qs_seen_detectors *seen, uint32_t name) {
    qs_seen_detector *all = seen->items;
    while (all[name].parent != name)
        name = all[name].parent = all[all[name].parent].parent;
    return name;
}

/* Empties the table, in a time that follows its count. */
void qs_forget_seen(qs_seen_detectors *seen);

#endif
