#include "base/word_list.h"

#include "base/sort.h"

#include <string.h>

void qs_word_list_append(qs_arena *arena, qs_word_list *words, const uint64_t *more, size_t count) {
    uint64_t *room = count ? qs_word_list_extend(arena, words, count) : NULL;
    if (room)
        memcpy(room, more, count * sizeof *more);
}

void qs_sort_distinct(qs_arena *arena, qs_word_list *words) {
    size_t count = words->count;
    if (count < 2 || !QS_RESERVE(arena, words->items, words->capacity, 2 * count))
        return;
    uint64_t *items = words->items;
    qs_sort_words(items, items + count, count);
    words->count = 1;
    for (size_t i = 1; i < count; i++)
        if (items[i] != items[i - 1])
            items[words->count++] = items[i];
}
