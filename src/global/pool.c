#include "global/pool.h"

enum { BLOCK_ITEMS = 1 << 16 };

bool qs_pool_advance(qs_pool *pool, size_t count) {
    while (pool->next_block < pool->block_count && pool->blocks[pool->next_block].count < count)
        pool->next_block++;
    if (pool->next_block == pool->block_count) {
        size_t size = qs_max(BLOCK_ITEMS, count);
        uint32_t *items = QS_NEW(pool->arena, uint32_t, size);
        if (!items || !QS_RESERVE(pool->arena, pool->blocks, pool->capacity, pool->block_count + 1))
            return false;
        pool->blocks[pool->block_count++] = (struct qs_pool_block){items, size};
    }
    pool->next = pool->blocks[pool->next_block].items;
    pool->left = pool->blocks[pool->next_block++].count;
    return true;
}
