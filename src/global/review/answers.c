#include "global/review/answers.h"

#include "base/union_find.h"

/* Pieces are tried on this many of the lightest classes. */
enum { IMPROVED_ANSWERS = 3 };

qseam_status qs_start_splicing(qs_splicer *splicer, const qs_place *place, qseam_error *error) {
    qs_arena *arena = splicer->set.arena;
    if (qs_start_weighing(&splicer->set, place))
        (void)QS_RESERVE(arena, splicer->toucher, splicer->toucher_capacity,
                         place->detector_count + (size_t)1);
    return qs_arena_status(arena, error);
}

static void toggle(qs_splicer *splicer, const qs_list *faults) {
    qs_toggle_in_set(&splicer->set, faults->items, faults->count);
}

/* Empties the set into a list. All its faults must be among those of the two others. */
static void drain_set(qs_splicer *splicer, const qs_list *first, const qs_list *second,
                      qs_list *into) {
    into->count = 0;
    for (unsigned pass = 0; pass < 2; pass++) {
        const qs_list *from = pass ? second : first;
        for (size_t i = 0; i < from->count; i++) {
            if (!qs_is_in_set(&splicer->set, from->items[i]))
                continue;
            qs_toggle_in_set(&splicer->set, &from->items[i], 1);
            qs_list_add(splicer->set.arena, into, from->items[i]);
        }
    }
}

/* Joins the faults that share a detector. A piece's root is its least fault. */
static void connect_faults(qs_splicer *splicer, const qs_list *faults) {
    const qs_place *place = splicer->set.place;
    uint32_t *parents = splicer->parents.items;
    for (uint32_t i = 0; i < faults->count; i++) {
        parents[i] = i;
        QS_EACH_DETECTOR_IN_PLACE(at, place, faults->items[i]) {
            uint32_t *toucher = &splicer->toucher[place->detectors.items[at]];
            uint32_t a = qs_root_of(parents, i),
                     b = *toucher ? qs_root_of(parents, *toucher - 1) : a;
            *toucher = i + 1;
            parents[a] = parents[b] = faults->items[a] < faults->items[b] ? a : b;
        }
    }
    for (uint32_t i = 0; i < faults->count; i++)
        QS_EACH_DETECTOR_IN_PLACE(at, place, faults->items[i])
    splicer->toucher[place->detectors.items[at]] = 0;
}

const qs_difference *qs_difference_of(qs_splicer *splicer, const qs_list *first,
                                      const qs_list *second) {
    qs_arena *arena = splicer->set.arena;
    qs_difference *difference = &splicer->difference;
    qs_list *faults = &difference->faults;
    qs_word_list *by_piece = &splicer->by_piece;
    toggle(splicer, first);
    toggle(splicer, second);
    drain_set(splicer, first, second, faults);
    difference->ends.count = by_piece->count = 0;
    if (!faults->count ||
        !QS_RESERVE(arena, splicer->parents.items, splicer->parents.capacity, faults->count))
        return difference;
    connect_faults(splicer, faults);
    for (uint32_t i = 0; i < faults->count; i++)
        qs_word_list_add(
            arena, by_piece,
            qs_pair(faults->items[qs_root_of(splicer->parents.items, i)], faults->items[i]));
    qs_sort_distinct(arena, by_piece);
    for (size_t i = 0; i < by_piece->count; i++)
        faults->items[i] = qs_second_of(by_piece->items[i]);
    for (size_t end = 0; end < by_piece->count;)
        qs_list_add(arena, &difference->ends, (uint32_t)(end = qs_end_of_run(by_piece, end)));
    return difference;
}

static uint64_t observables_of(const qs_place *place, const qs_list *faults) {
    uint64_t observables = 0;
    for (size_t i = 0; i < faults->count; i++)
        observables ^= place->faults[faults->items[i]].observables;
    return observables;
}

static void swap_lists(qs_list *a, qs_list *b) {
    qs_list spare = *a;
    *a = *b;
    *b = spare;
}

void qs_toggle_in_list(qs_splicer *splicer, qs_list *list, const qs_list *others) {
    toggle(splicer, list);
    toggle(splicer, others);
    drain_set(splicer, list, others, &splicer->changed);
    swap_lists(list, &splicer->changed);
}

/* Of two that weigh the same, the earlier stays first. */
void qs_sort_answers(qs_answers *answers) {
    for (uint32_t i = 1; i < answers->count; i++) {
        qs_answer answer = answers->kept[i];
        uint32_t at = i;
        for (; at > 0 && answers->kept[at - 1].weight > answer.weight; at--)
            answers->kept[at] = answers->kept[at - 1];
        answers->kept[at] = answer;
    }
}

/* Where an answer of this class would be kept: in its class's place, a free one, or the heaviest's.
 */
static qs_answer *place_for(qs_answers *answers, uint64_t observables) {
    uint32_t at = 0;
    while (at + 1 < QS_KEPT_ANSWERS && at < answers->count &&
           answers->kept[at].observables != observables)
        at++;
    return &answers->kept[at];
}

static bool is_worth_keeping(qs_answers *answers, uint64_t observables, int64_t weight) {
    const qs_answer *held = place_for(answers, observables);
    return held == answers->kept + answers->count || weight < held->weight;
}

static void copy_list(qs_arena *arena, const qs_list *from, qs_list *to) {
    to->count = 0;
    for (size_t i = 0; i < from->count; i++)
        qs_list_add(arena, to, from->items[i]);
}

/* The answer must be worth keeping. Leaves the kept ones unsorted. */
static void keep(qs_splicer *splicer, qs_answers *answers, const qs_answer *answer) {
    qs_answer *held = place_for(answers, answer->observables);
    bool is_new = held == answers->kept + answers->count;
    if (is_new || held->observables != answer->observables)
        held->votes = 0;
    answers->count += is_new;
    copy_list(splicer->set.arena, &answer->faults, &held->faults);
    held->weight = answer->weight;
    held->observables = answer->observables;
}

/* Takes the pieces of another answer that leave this one in its class, and make it lighter. */
static void take_lighter_pieces(qs_splicer *splicer, qs_answer *answer, const qs_list *other) {
    const qs_difference *difference = qs_difference_of(splicer, &answer->faults, other);
    if (!difference->ends.count)
        return;
    toggle(splicer, &answer->faults);
    for (size_t i = 0; i < difference->ends.count; i++) {
        qs_list piece = qs_piece_of(difference, i);
        if (observables_of(splicer->set.place, &piece))
            continue;
        int64_t cost = qs_cost_of_toggling(&splicer->set, piece.items, piece.count);
        if (cost >= 0)
            continue;
        toggle(splicer, &piece);
        answer->weight += cost;
    }
    drain_set(splicer, &answer->faults, &difference->faults, &splicer->changed);
    swap_lists(&answer->faults, &splicer->changed);
}

/* Each piece of the last difference that flips an observable gives an answer of another class. That
 * one may be the lightest, and then the later pieces are tried on it. */
static void take_logical_pieces(qs_splicer *splicer, qs_answers *answers) {
    qs_answer *best = &answers->kept[0], *rival = &splicer->rival;
    for (size_t i = 0; i < splicer->difference.ends.count; i++) {
        qs_list piece = qs_piece_of(&splicer->difference, i);
        rival->observables = best->observables ^ observables_of(splicer->set.place, &piece);
        if (rival->observables == best->observables)
            continue;
        toggle(splicer, &best->faults);
        rival->weight = best->weight + qs_cost_of_toggling(&splicer->set, piece.items, piece.count);
        toggle(splicer, &piece);
        drain_set(splicer, &best->faults, &piece, &rival->faults);
        if (is_worth_keeping(answers, rival->observables, rival->weight))
            keep(splicer, answers, rival);
        qs_sort_answers(answers);
    }
}

/* Pieces that are partners can be lighter together though each is heavier alone. So the whole
 * answer may still beat the one that took its pieces, and then takes that one's in turn. */
static void take_whole(qs_splicer *splicer, qs_answers *answers, qs_answer *latest) {
    qs_answer *held = place_for(answers, latest->observables);
    if (!is_worth_keeping(answers, latest->observables, latest->weight))
        return;
    if (held < answers->kept + answers->count && held->observables == latest->observables)
        take_lighter_pieces(splicer, latest, &held->faults);
    keep(splicer, answers, latest);
}

void qs_add_answer(qs_splicer *splicer, qs_answers *answers, const qs_list *faults) {
    qs_answer *latest = &splicer->latest;
    copy_list(splicer->set.arena, faults, &latest->faults);
    toggle(splicer, faults);
    latest->weight = qs_weigh(&splicer->set, faults->items, faults->count);
    latest->observables = observables_of(splicer->set.place, faults);
    toggle(splicer, faults);
    for (size_t i = qs_min(answers->count, IMPROVED_ANSWERS); i-- > 0;)
        take_lighter_pieces(splicer, &answers->kept[i], faults);
    if (answers->count)
        take_logical_pieces(splicer, answers);
    take_whole(splicer, answers, latest);
    qs_sort_answers(answers);
    qs_answer *held = place_for(answers, latest->observables);
    held->votes += held->observables == latest->observables;
    answers->votes++;
}
