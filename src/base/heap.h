/* A list of words as a binary heap, which gives them back from the least up. */
#ifndef QS_BASE_HEAP_H
#define QS_BASE_HEAP_H

#include "base/word_list.h"

/* If memory runs out the word is dropped, and the arena remembers the failure. */
static inline void qs_heap_add(qs_arena *arena, qs_word_list *heap, uint64_t word) {
    if (!qs_word_list_extend(arena, heap, 1))
        return;
    size_t at = heap->count - 1;
    for (; at > 0 && heap->items[(at - 1) / 2] > word; at = (at - 1) / 2)
        heap->items[at] = heap->items[(at - 1) / 2];
    heap->items[at] = word;
}

/* The heap must not be empty. */
static inline uint64_t qs_heap_take_least(qs_word_list *heap) {
    uint64_t *items = heap->items, least = items[0], last = items[--heap->count];
    size_t at = 0;
    for (size_t child = 1; child < heap->count; at = child, child = 2 * at + 1) {
        child += child + 1 < heap->count && items[child + 1] < items[child];
        if (items[child] >= last)
            break;
        items[at] = items[child];
    }
    items[at] = last;
    return least;
}

#endif
