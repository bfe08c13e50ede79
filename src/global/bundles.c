/* The words are a header, the lit detectors, the audience, the islands' reaches, and then for each
 * island a header of its own, its lit detectors and its faults. */
#include "global/bundles.h"

enum { LIT_COUNT, AUDIENCE_COUNT, REACH_COUNT, BUDGET, ISLAND_COUNT, HEADER_WORDS };
enum { ISLAND_LIT, ISLAND_REACH, ISLAND_FAULTS, OUTCOME_AND_DOUBT, LENGTH, ISLAND_WORDS };

static void write_island(qs_arena *arena, const qs_island *island, qs_word_list *words) {
    const uint64_t header[ISLAND_WORDS] = {[ISLAND_LIT] = island->lit.count,
                                           [ISLAND_REACH] = island->reach.count,
                                           [ISLAND_FAULTS] = island->faults.count,
                                           [OUTCOME_AND_DOUBT] =
                                               qs_pair(island->outcome, island->doubtful),
                                           [LENGTH] = island->length};
    qs_word_list_append(arena, words, header, ISLAND_WORDS);
    qs_append_numbers(arena, words, island->lit);
    qs_append_numbers(arena, words, island->faults);
}

void qs_write_bundle(qs_arena *arena, qs_numbers lit, qs_numbers audience, uint64_t budget,
                     qs_islands islands, qs_word_list *words) {
    uint64_t header[HEADER_WORDS] = {[LIT_COUNT] = lit.count,
                                     [AUDIENCE_COUNT] = audience.count,
                                     [BUDGET] = budget,
                                     [ISLAND_COUNT] = islands.count};
    for (size_t i = 0; i < islands.count; i++) {
        header[REACH_COUNT] += islands.items[i].reach.count;
        if (islands.items[i].stopped)
            header[ISLAND_COUNT] = 0;
    }
    words->count = 0;
    qs_word_list_append(arena, words, header, HEADER_WORDS);
    qs_append_numbers(arena, words, lit);
    qs_append_numbers(arena, words, audience);
    for (size_t i = 0; i < islands.count; i++)
        qs_append_numbers(arena, words, islands.items[i].reach);
    for (size_t i = 0; i < header[ISLAND_COUNT]; i++)
        write_island(arena, &islands.items[i], words);
}

static qs_numbers take_numbers(const uint64_t **next, size_t count) {
    *next += count;
    return (qs_numbers){.items = *next - count, .count = count};
}

qs_bundle qs_read_bundle(const uint64_t *words) {
    const uint64_t *next = words + HEADER_WORDS;
    qs_bundle bundle = {.budget = words[BUDGET],
                        .stopped = words[ISLAND_COUNT] == 0,
                        .island_count = words[ISLAND_COUNT]};
    bundle.lit = take_numbers(&next, words[LIT_COUNT]);
    bundle.audience = take_numbers(&next, words[AUDIENCE_COUNT]);
    bundle.reach = take_numbers(&next, words[REACH_COUNT]);
    return bundle;
}

void qs_read_islands(const qs_bundle *bundle, qs_island *islands) {
    const uint64_t *reach = bundle->reach.items, *next = reach + bundle->reach.count;
    for (qs_island *island = islands; island < islands + bundle->island_count; island++) {
        const uint64_t *header = take_numbers(&next, ISLAND_WORDS).items;
        *island = (qs_island){.reach = take_numbers(&reach, header[ISLAND_REACH]),
                              .outcome = (qs_outcome)qs_first_of(header[OUTCOME_AND_DOUBT]),
                              .doubtful = qs_second_of(header[OUTCOME_AND_DOUBT]),
                              .length = header[LENGTH]};
        island->lit = take_numbers(&next, header[ISLAND_LIT]);
        island->faults = take_numbers(&next, header[ISLAND_FAULTS]);
    }
}

bool qs_bundle_replaces(const qs_bundle *a, const qs_bundle *b) {
    if (a->lit.count < b->lit.count)
        return false;
    size_t found = 0;
    for (size_t i = 0; i < a->lit.count && found < b->lit.count; i++)
        found += a->lit.items[i] == b->lit.items[found];
    return found == b->lit.count &&
           (a->lit.count > found || !a->stopped || (b->stopped && a->budget >= b->budget));
}
