/* The detectors of a fault graph that one growth has seen, each with a short name: its place in the
 * order of their first sight. Lit detectors are seen first. */
#ifndef QS_GLOBAL_SEEN_DETECTORS_H
#define QS_GLOBAL_SEEN_DETECTORS_H

#include "base/map.h"

typedef struct qs_seen_detector {
    qs_index detector;
    uint32_t next;   /* the name before it in its slot, plus one, or 0 */
    uint32_t parent; /* in a union-find of the islands */
} qs_seen_detector;

/* Zero-initialise to get an empty table. */
typedef struct qs_seen_detectors {
    qs_seen_detector *items;
    size_t count, capacity;
    uint32_t *slots; /* the latest name in each, plus one, or 0 */
    size_t slot_count, slot_capacity;
    unsigned shift; /* from a hash to its slot */
} qs_seen_detectors;

/* Makes room for `more` detectors. Returns false if memory runs out. */
bool qs_widen_seen(qs_arena *arena, qs_seen_detectors *seen, size_t more);

static inline bool qs_make_room_to_see(qs_arena *arena, qs_seen_detectors *seen, size_t more) {
    return 4 * (seen->count + more) < seen->slot_count || qs_widen_seen(arena, seen, more);
}

/* Detectors with close numbers get close slots, so that a large growth, which visits its detectors
 * nearly in order, streams through the table. */
static inline uint32_t *qs_slot_of(const qs_seen_detectors *seen, qs_index detector) {
    enum { PAGE_BITS = 14 };
    const uint64_t golden = 0x9E3779B97F4A7C15; /* it spreads neighbouring pages evenly */
    uint64_t page = (detector >> PAGE_BITS) * golden >> seen->shift;
    return &seen->slots[(page + (detector >> 0)) & (seen->slot_count - 1)];
}

static inline uint32_t qs_name_in_slot(const qs_seen_detectors *seen, uint32_t at,
                                       qs_index detector) {
    while (at && seen->items[at - 1].detector != detector)
        at = seen->items[at - 1].next;
    return at - 1;
}

/* QS_NONE if it has not been seen. */
static inline uint32_t qs_name_if_seen(const qs_seen_detectors *seen, qs_index detector) {
    return qs_name_in_slot(seen, *qs_slot_of(seen, detector), detector);
}

/* The detector's name, which is new if need be. There must be room. */
static inline uint32_t qs_see(qs_seen_detectors *seen, qs_index detector) {
    uint32_t *slot = qs_slot_of(seen, detector), name = qs_name_in_slot(seen, *slot, detector);
    if (name != QS_NONE)
        return name;
    name = (uint32_t)seen->count++;
    seen->items[name] = (qs_seen_detector){.detector = detector, .next = *slot, .parent = name};
    *slot = name + 1;
    return name;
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
