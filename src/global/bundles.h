/* A bundle is some lit detectors with the islands that one call grew from them, as the words of a
 * message. team_islands.h explains what parts do with them. Everything here is local. */
#ifndef QS_GLOBAL_BUNDLES_H
#define QS_GLOBAL_BUNDLES_H

#include "base/word_list.h"
#include "global/islands.h"

/* The lists point into the bundle's words. */
typedef struct qs_bundle {
    qs_numbers lit;      /* ascending, and at least one */
    qs_numbers audience; /* the parts that hear of it */
    qs_numbers reach;    /* of all its islands */
    uint64_t budget;     /* of detectors that its growth was allowed */
    bool stopped;
    size_t island_count; /* 0 if it is stopped */
} qs_bundle;

/* Replaces the contents of `words`. Check the arena afterwards. */
void qs_write_bundle(qs_arena *arena, qs_numbers lit, qs_numbers audience, uint64_t budget,
                     qs_islands islands, qs_word_list *words);

qs_bundle qs_read_bundle(const uint64_t *words);

/* Fills in the bundle's `island_count` islands, whose lists point into its words. */
void qs_read_islands(const qs_bundle *bundle, qs_island *islands);

/* Whether `a` makes `b` needless: it has all of b's lit detectors, and either has more of them or
 * was grown at least as far. */
bool qs_bundle_replaces(const qs_bundle *a, const qs_bundle *b);

static inline void qs_append_numbers(qs_arena *arena, qs_word_list *list, qs_numbers numbers) {
    qs_word_list_append(arena, list, numbers.items, numbers.count);
}

#endif
