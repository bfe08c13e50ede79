/* Checked allocation. An arena owns memory and other resources, and releases them together.
 *
 * An arena remembers that an allocation failed. So allocate several arrays, then call
 * qs_arena_status once before using any. "Check the arena" in other headers means that call. */
#ifndef QS_BASE_ARENA_H
#define QS_BASE_ARENA_H

#include "base/error.h"

#include <stdbool.h>
#include <stddef.h>

/* Zero-initialise to get an empty arena. */
typedef struct qs_arena {
    struct qs_block *newest;
    size_t refused; /* the size of the first request that failed, or 0 */
} qs_arena;

/* Zeroed memory on a cache line, or NULL. A count of zero is fine. */
void *qs_arena_alloc(qs_arena *arena, size_t count, size_t size);
#define QS_NEW(arena, type, count) ((type *)qs_arena_alloc(arena, count, sizeof(type)))

/* Makes *array, which is NULL or from this arena, hold `count` items at least, keeping its
 * contents. It doubles, so appending is amortised. On failure the array stays as it was. */
bool qs_arena_grow(qs_arena *arena, void *array, size_t *capacity, size_t count, size_t size);
#define QS_RESERVE(arena, array, capacity, count)                                                  \
    ((count) <= (capacity) || qs_arena_grow(arena, &(array), &(capacity), count, sizeof *(array)))

/* Allocates an object that `release` is called on when the arena is freed, newest first. */
void *qs_arena_resource(qs_arena *arena, size_t size, void (*release)(void *object));

/* An arena that may be freed early, or used by another thread. NULL on failure. */
qs_arena *qs_arena_child(qs_arena *parent);

/* A formatted string, or NULL. */
char *qs_arena_format(qs_arena *arena, const char *format, ...) QS_PRINTF(2);

void qs_arena_free(qs_arena *arena);

static inline qseam_status qs_arena_status(const qs_arena *arena, qseam_error *error) {
    if (arena->refused)
        return QS_FAILED(error, "out of memory: could not allocate %zu bytes", arena->refused);
    return QSEAM_OK;
}

/* Declares an arena that is freed on leaving the scope. */
#define QS_SCRATCH(name) __attribute__((cleanup(qs_arena_free))) qs_arena name = {0}

#endif
