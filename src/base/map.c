#include "base/map.h"

#include <string.h>

enum { FIRST_CAPACITY = 64 };

/* The key's entry, or the free one where it belongs. */
static struct qs_map_entry *find(const qs_map *map, uint64_t key) {
    size_t at = qs_scramble(key) >> (64 - qs_highest_bit(map->capacity));
    while (map->entries[at].used && map->entries[at].key != key)
        at = (at + 1) & (map->capacity - 1);
    return &map->entries[at];
}

/* The old entries wait behind the new table while they are moved into it. */
static bool enlarge(qs_arena *arena, qs_map *map) {
    size_t old = map->capacity, capacity = qs_max(FIRST_CAPACITY, 4 * old);
    if (!QS_RESERVE(arena, map->entries, map->room, capacity + old))
        return false;
    struct qs_map_entry *waiting =
        memcpy(map->entries + capacity, map->entries, old * sizeof *waiting);
    memset(map->entries, 0, capacity * sizeof *waiting);
    map->capacity = capacity;
    for (size_t i = 0; i < old; i++)
        if (waiting[i].used)
            *find(map, waiting[i].key) = waiting[i];
    return true;
}

uint32_t *qs_map_at(qs_arena *arena, qs_map *map, uint64_t key) {
    if (2 * map->count >= map->capacity && !enlarge(arena, map))
        return NULL;
    struct qs_map_entry *entry = find(map, key);
    if (!entry->used) {
        *entry = (struct qs_map_entry){key, QS_NONE, true};
        map->count++;
    }
    return &entry->value;
}

uint32_t qs_map_find(const qs_map *map, uint64_t key) {
    const struct qs_map_entry *entry = map->capacity ? find(map, key) : NULL;
    return entry && entry->used ? entry->value : QS_NONE;
}
