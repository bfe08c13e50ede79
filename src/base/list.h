/* A list of 32-bit numbers that grows as needed. */
#ifndef QS_BASE_LIST_H
#define QS_BASE_LIST_H

#include "base/arena.h"

#include <stdint.h>

/* Zero-initialise to get an empty list. */
typedef struct qs_list {
    uint32_t *items;
    size_t count, capacity;
} qs_list;

/* If memory runs out the item is dropped, and the arena remembers the failure. */
static inline void qs_list_add(qs_arena *arena, qs_list *list, uint32_t item) {
    if (QS_RESERVE(arena, list->items, list->capacity, list->count + 1))
        list->items[list->count++] = item;
}

static inline void qs_lists_clear(qs_list *lists, size_t count) {
    for (size_t i = 0; i < count; i++)
        lists[i].count = 0;
}

#endif
