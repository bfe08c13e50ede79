/* A hash table from 64-bit keys to 32-bit values. */
#ifndef QS_BASE_MAP_H
#define QS_BASE_MAP_H

#include "base/arena.h"
#include "base/integers.h"

/* Zero-initialise to get an empty map. */
typedef struct qs_map {
    struct qs_map_entry {
        uint64_t key;
        uint32_t value;
        bool used;
    } * entries;
    size_t count, capacity; /* the capacity is zero or a power of two */
    size_t room;            /* entries allocated, which clearing keeps for the next use */
} qs_map;

/* Where the key's value is kept, until the next call. A new key's value is QS_NONE. Returns NULL if
 * memory runs out. */
uint32_t *qs_map_at(qs_arena *arena, qs_map *map, uint64_t key);

/* The key's value, or QS_NONE if it has none. */
uint32_t qs_map_find(const qs_map *map, uint64_t key);

static inline void qs_map_clear(qs_map *map) {
    map->count = map->capacity = 0;
}

/* Scrambles a word so that every bit of it affects the high bits of the result. */
static inline uint64_t qs_scramble(uint64_t word) {
    const uint64_t golden = 0x9E3779B97F4A7C15; /* 2^64 over the golden ratio */
    word *= golden;
    return (word ^ word >> 32) * golden;
}

#endif
