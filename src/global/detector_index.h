/* Finds the values that have been noted for a detector, of which there may be several. Detectors
 * with close numbers get close slots, so notes that come in order stay in the cache. */
#ifndef QS_GLOBAL_DETECTOR_INDEX_H
#define QS_GLOBAL_DETECTOR_INDEX_H

#include "base/map.h"

typedef struct qs_note {
    qs_index detector;
    uint32_t value;
    uint32_t next; /* the note before it in its slot, or QS_NONE */
} qs_note;

/* Start from zeros and qs_detector_index_clear. If memory runs out, notes are lost and the arena
 * remembers the failure. */
typedef struct qs_detector_index {
    qs_note *notes;
    uint32_t *slots; /* the latest note of each */
    size_t count, capacity, slot_count, slot_capacity;
} qs_detector_index;

/* Forgets all notes, and gets ready for about this many. */
void qs_detector_index_clear(qs_arena *arena, qs_detector_index *index, size_t expected);

/* Makes room for one more note. Returns false if memory runs out. */
bool qs_detector_index_widen(qs_arena *arena, qs_detector_index *index);

static inline uint32_t *qs_chain_of(const qs_detector_index *index, qs_index detector) {
    enum { SHARING_BITS = 3, PAGE_BITS = 10 };
    uint64_t slot = (detector >> SHARING_BITS) + (qs_scramble(detector >> PAGE_BITS) >> 32);
    return &index->slots[slot & (index->slot_count - 1)];
}

static inline void qs_add_note(qs_arena *arena, qs_detector_index *index, qs_index detector,
                               uint32_t value) {
    if (index->count >= qs_min(index->capacity, index->slot_count) &&
        !qs_detector_index_widen(arena, index))
        return;
    uint32_t *slot = qs_chain_of(index, detector);
    index->notes[index->count] = (qs_note){.detector = detector, .value = value, .next = *slot};
    *slot = (uint32_t)index->count++;
}

/* The detector's first note at or after position `at` in its slot's chain, or NULL. */
static inline const qs_note *qs_find_note(const qs_detector_index *index, qs_index detector,
                                          uint32_t at) {
    while (at != QS_NONE && index->notes[at].detector != detector)
        at = index->notes[at].next;
    return at == QS_NONE ? NULL : &index->notes[at];
}

/* The detector's latest note, or NULL. */
static inline const qs_note *qs_first_note(const qs_detector_index *index, qs_index detector) {
    return index->count ? qs_find_note(index, detector, *qs_chain_of(index, detector)) : NULL;
}

/* The body must add no note. */
#define QS_EACH_NOTE(note, index, detector)                                                        \
    for (const qs_note *(note) = qs_first_note(index, detector); note;                             \
         (note) = qs_find_note(index, detector, (note)->next))

#endif
