#include "global/results.h"

#include "base/sort.h"
#include "global/review/odds.h"

double qs_odds_without_review(const qs_graph *graph, uint64_t heaviest_island) {
    return qs_exp(
        -qs_lead_of_island(graph->logical_weight, (double)heaviest_island / QS_LENGTH_UNIT));
}

void qs_cancel_pairs(qs_arena *arena, qs_word_list *faults) {
    size_t count = faults->count;
    if (count < 2 || !QS_RESERVE(arena, faults->items, faults->capacity, 2 * count))
        return;
    uint64_t *items = faults->items;
    qs_sort_words(items, items + count, count);
    faults->count = 0;
    for (size_t i = 0; i < count; i++) {
        if (faults->count && items[faults->count - 1] == items[i])
            faults->count--;
        else
            items[faults->count++] = items[i];
    }
}

static double named_weight(const qs_graph *graph, qs_index fault) {
    return qs_finite_weight_of(qs_named_chance(graph, fault));
}

qseam_status qs_join_partners(qs_joiner *joiner, const qs_graph *graph, qs_word_list *faults,
                              qseam_error *error) {
    qs_place *place = &joiner->place;
    qs_list *all = &joiner->all;
    if (!graph->operations->partners || faults->count < 2)
        return QSEAM_OK;
    place->numbers.count = 0;
    qs_word_list_append(place->arena, &place->numbers, faults->items, faults->count);
    QS_TRY(qs_fill_place(place, graph, error));
    qs_find_in_place(place, faults->items, faults->count, all);
    if (!qs_start_weighing(&joiner->set, place))
        return qs_arena_status(place->arena, error);
    qs_toggle_in_set(&joiner->set, all->items, all->count);
    qs_weigh(&joiner->set, all->items, all->count);
    qs_toggle_in_set(&joiner->set, all->items, all->count);
    for (size_t i = 0; i < joiner->set.pairs.count; i++) {
        const qs_place_pair *pair = &place->pairs[joiner->set.pairs.items[i]];
        const qs_index three[] = {place->numbers.items[pair->fault],
                                  place->numbers.items[pair->partner], pair->mixed};
        if (named_weight(graph, three[2]) <
            named_weight(graph, three[0]) + named_weight(graph, three[1]))
            qs_word_list_append(place->arena, faults, three, QS_COUNT(three));
    }
    qs_cancel_pairs(place->arena, faults);
    return qs_arena_status(place->arena, error);
}
