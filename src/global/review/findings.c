#include "global/review/findings.h"

#include "global/review/odds.h"

#include <stdlib.h>

/* The words of a finding. Its cost is a weight in whole units: what a change adds, or a rival's
 * lag. The faults are the graph's numbers. */
enum { KIND, COST, FAULT_COUNT, FAULTS };
enum { CHANGE, RIVAL };

static void add_finding(const qs_place *place, uint64_t kind, int64_t cost, const qs_list *faults,
                        qs_arena *arena, qs_word_list *findings) {
    uint64_t *words = qs_word_list_extend(arena, findings, FAULTS + faults->count);
    if (!words)
        return;
    words[KIND] = kind;
    words[COST] = (uint64_t)cost;
    words[FAULT_COUNT] = faults->count;
    for (size_t i = 0; i < faults->count; i++)
        words[FAULTS + i] = place->numbers.items[faults->items[i]];
}

static bool touches_rim(const qs_place *place, const qs_list *faults) {
    for (size_t i = 0; i < faults->count; i++)
        if (place->faults[faults->items[i]].is_on_rim)
            return true;
    return false;
}

void qs_write_findings(qs_splicer *splicer, const qs_trial *trial, bool overlaps, qs_arena *arena,
                       qs_word_list *findings) {
    const double usual_overlap =
        4; /* of wide places, each of which would count the same unfound rival */
    qs_weighed_set *set = &splicer->set;
    const qs_place *place = set->place;
    const qs_answers *answers = &trial->answers;
    const qs_answer *best = qs_likeliest_answer(place, answers);
    const qs_difference *change = qs_difference_of(splicer, &best->faults, &trial->given);
    qs_toggle_in_set(set, best->faults.items, best->faults.count);
    for (size_t i = 0; i < change->ends.count; i++) {
        qs_list piece = qs_piece_of(change, i);
        if (!overlaps || !touches_rim(place, &piece))
            add_finding(place, CHANGE, -qs_cost_of_toggling(set, piece.items, piece.count), &piece,
                        arena, findings);
    }
    qs_toggle_in_set(set, best->faults.items, best->faults.count);
    for (const qs_answer *rival = answers->kept; rival < answers->kept + answers->count; rival++) {
        if (rival == best)
            continue;
        const qs_list *faults = &qs_difference_of(splicer, &best->faults, &rival->faults)->faults;
        if (!overlaps || !touches_rim(place, faults))
            add_finding(place, RIVAL, qs_in_weight_units(qs_lead_over(place, answers, best, rival)),
                        faults, arena, findings);
    }
    double lead = qs_lead_over_unfound(place, answers) + (overlaps ? qs_log(usual_overlap) : 0);
    add_finding(place, RIVAL, qs_in_weight_units(lead), &(qs_list){0}, arena, findings);
}

/* By kind, then by cost, and then by content, so that the order in which they came cannot matter.
 */
static int compare_findings(const void *left, const void *right) {
    const uint64_t *a = *(const uint64_t *const *)left, *b = *(const uint64_t *const *)right;
    for (size_t i = 0; i < FAULTS + a[FAULT_COUNT]; i++)
        if (a[i] != b[i])
            return (int64_t)a[i] < (int64_t)b[i] ? -1 : 1;
    return 0;
}

/* Returns false, and takes none, if a stronger finding has taken any. */
static bool take_faults(qs_merger *merger, const uint64_t *finding) {
    for (size_t i = 0; i < finding[FAULT_COUNT]; i++)
        if (qs_map_find(&merger->used, finding[FAULTS + i]) == finding[KIND])
            return false;
    for (size_t i = 0; i < finding[FAULT_COUNT]; i++) {
        uint32_t *kind = qs_map_at(merger->arena, &merger->used, finding[FAULTS + i]);
        if (kind)
            *kind = (uint32_t)finding[KIND];
    }
    return true;
}

double qs_settle_findings(qs_merger *merger, qs_numbers findings, qs_arena *arena,
                          qs_word_list *changes) {
    size_t count = 0;
    if (!findings.count ||
        !QS_RESERVE(merger->arena, merger->sorted, merger->capacity, findings.count / FAULTS))
        return 0;
    for (size_t at = 0; at < findings.count; at += FAULTS + findings.items[at + FAULT_COUNT])
        merger->sorted[count++] = findings.items + at;
    qsort(merger->sorted, count, sizeof *merger->sorted, compare_findings);
    qs_map_clear(&merger->used);
    double odds_against = 0;
    for (size_t i = 0; i < count; i++) {
        const uint64_t *finding = merger->sorted[i];
        if (!take_faults(merger, finding))
            continue;
        if (finding[KIND] == CHANGE)
            qs_word_list_append(arena, changes, finding + FAULTS, finding[FAULT_COUNT]);
        else
            odds_against += qs_exp(-(double)(int64_t)finding[COST] / QS_WEIGHT_UNIT);
    }
    return odds_against;
}
