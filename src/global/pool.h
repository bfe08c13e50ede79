/* Memory for many short lists that grow, and are all dropped together after a shot. */
#ifndef QS_GLOBAL_POOL_H
#define QS_GLOBAL_POOL_H

#include "base/arena.h"
#include "base/integers.h"

#include <string.h>

/* Set `arena` and zero the rest. A list has room for 2^order items. */
typedef struct qs_pool {
    qs_arena *arena;
    struct qs_pool_block {
        uint32_t *items;
        size_t count;
    } * blocks;
    size_t block_count, capacity, next_block;
    uint32_t *next;
    size_t left;         /* items, from `next` to the end of its block */
    uint32_t *spare[36]; /* returned lists by order, chained through their first bytes */
} qs_pool;

/* The least order that has room for `count` items, and not below 3. */
static inline unsigned qs_pool_order(size_t count) {
    return 1 + qs_highest_bit((count - 1) | 7);
}

/* Moves on to a block with room for `count` items. Returns false if memory runs out. */
bool qs_pool_advance(qs_pool *pool, size_t count);

/* NULL if memory runs out. */
static inline uint32_t *qs_pool_take(qs_pool *pool, unsigned order) {
    uint32_t *list = pool->spare[order];
    size_t count = (size_t)1 << order;
    if (list) {
        memcpy(&pool->spare[order], list, sizeof *pool->spare);
        return list;
    }
    if (pool->left < count && !qs_pool_advance(pool, count))
        return NULL;
    pool->left -= count;
    pool->next += count;
    return pool->next - count;
}

static inline void qs_pool_return(qs_pool *pool, uint32_t *list, unsigned order) {
    memcpy(list, &pool->spare[order], sizeof *pool->spare);
    pool->spare[order] = list;
}

/* Drops all lists, and keeps the memory. */
static inline void qs_pool_clear(qs_pool *pool) {
    pool->next_block = pool->left = 0;
    memset(pool->spare, 0, sizeof pool->spare);
}

#endif
