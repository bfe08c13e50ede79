/* A list of 64-bit words that grows as needed. Sorted, it can also hold pairs of 32-bit numbers. */
#ifndef QS_BASE_WORD_LIST_H
#define QS_BASE_WORD_LIST_H

#include "base/arena.h"

#include <stdint.h>

/* Zero-initialise to get an empty list. If memory runs out, the functions below leave the list as
 * it was, and the arena remembers the failure. */
typedef struct qs_word_list {
    uint64_t *items;
    size_t count, capacity;
} qs_word_list;

/* Adds `count` words, at least one, for the caller to fill. NULL if memory runs out. */
static inline uint64_t *qs_word_list_extend(qs_arena *arena, qs_word_list *words, size_t count) {
    if (!QS_RESERVE(arena, words->items, words->capacity, words->count + count))
        return NULL;
    words->count += count;
    return words->items + words->count - count;
}

static inline void qs_word_list_add(qs_arena *arena, qs_word_list *words, uint64_t word) {
    if (QS_RESERVE(arena, words->items, words->capacity, words->count + 1))
        words->items[words->count++] = word;
}

void qs_word_list_append(qs_arena *arena, qs_word_list *words, const uint64_t *more, size_t count);

/* Sorts the words into ascending order, and keeps each once. */
void qs_sort_distinct(qs_arena *arena, qs_word_list *words);

static inline uint64_t qs_pair(uint32_t first, uint32_t second) {
    return (uint64_t)first << 32 | second;
}

static inline uint32_t qs_first_of(uint64_t pair) {
    return (uint32_t)(pair >> 32);
}

static inline uint32_t qs_second_of(uint64_t pair) {
    return (uint32_t)pair;
}

/* In sorted pairs, the end of those that have the same first number as the one at `start`. */
static inline size_t qs_end_of_run(const qs_word_list *pairs, size_t start) {
    size_t end = start + 1;
    while (end < pairs->count && qs_first_of(pairs->items[end]) == qs_first_of(pairs->items[start]))
        end++;
    return end;
}

#endif
