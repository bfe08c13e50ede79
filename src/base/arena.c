#include "base/arena.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20 };

/* Sits one cache line before the memory that it describes. */
typedef struct qs_block {
    struct qs_block *older, *newer;
    void (*release)(void *object);
} qs_block;

static qs_block *block_of(void *memory) {
    return (qs_block *)((char *)memory - CACHE_LINE);
}

static void *refuse(qs_arena *arena, size_t bytes) {
    if (!arena->refused)
        arena->refused = bytes;
    return NULL;
}

void *qs_arena_alloc(qs_arena *arena, size_t count, size_t size) {
    if (size && count > (SIZE_MAX / 2) / size)
        return refuse(arena, SIZE_MAX);
    size_t bytes = CACHE_LINE + count * size;
    bool huge = bytes >= (size_t)4 * HUGE_PAGE;
    void *memory = NULL;
    if (posix_memalign(&memory, huge ? HUGE_PAGE : CACHE_LINE, bytes) != 0)
        return refuse(arena, bytes);
#ifdef MADV_HUGEPAGE
    if (huge)
        madvise(memory, bytes, MADV_HUGEPAGE);
#endif
    qs_block *block = memset(memory, 0, bytes);
    block->older = arena->newest;
    if (block->older)
        block->older->newer = block;
    arena->newest = block;
    return (char *)memory + CACHE_LINE;
}

static void discard(qs_arena *arena, qs_block *block) {
    if (block->release)
        block->release((char *)block + CACHE_LINE);
    if (block->older)
        block->older->newer = block->newer;
    if (block == arena->newest)
        arena->newest = block->older;
    else
        block->newer->older = block->older;
    free(block);
}

bool qs_arena_grow(qs_arena *arena, void *array, size_t *capacity, size_t count, size_t size) {
    size_t larger = count > 2 * *capacity ? count : 2 * *capacity;
    void *old = NULL, *fresh = qs_arena_alloc(arena, larger, size);
    if (!fresh)
        return false;
    memcpy(&old, array, sizeof old);
    if (old) {
        memcpy(fresh, old, *capacity * size);
        discard(arena, block_of(old));
    }
    memcpy(array, &fresh, sizeof fresh);
    *capacity = larger;
    return true;
}

void *qs_arena_resource(qs_arena *arena, size_t size, void (*release)(void *object)) {
    void *object = qs_arena_alloc(arena, 1, size);
    if (object)
        block_of(object)->release = release;
    return object;
}

static void free_child(void *child) {
    qs_arena_free(child);
}

qs_arena *qs_arena_child(qs_arena *parent) {
    return qs_arena_resource(parent, sizeof *parent, free_child);
}

char *qs_arena_format(qs_arena *arena, const char *format, ...) {
    va_list measuring, writing;
    va_start(measuring, format);
    va_copy(writing, measuring);
    size_t size = (size_t)vsnprintf(NULL, 0, format, measuring) + 1;
    char *text = QS_NEW(arena, char, size);
    if (text)
        vsnprintf(text, size, format, writing);
    va_end(writing);
    va_end(measuring);
    return text;
}

void qs_arena_free(qs_arena *arena) {
    while (arena->newest)
        discard(arena, arena->newest);
    arena->refused = 0;
}
