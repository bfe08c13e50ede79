#include "global/review/detours.h"

/* Bounds on the work for one fault. Detours through a detector with more faults are not found. */
enum { MOST_LINKS = 64, MOST_LOOPS = 256 };

static const qs_place *place_of(const qs_detours *detours) {
    return detours->splicer->set.place;
}

/* ---- Finding loops */

static bool hash_effects(qs_detours *detours) {
    const qs_place *place = place_of(detours);
    detours->effects = QS_NEW(detours->arena, uint64_t, place->numbers.count);
    detours->loops_of = QS_NEW(detours->arena, struct qs_loop_range, place->numbers.count);
    for (uint32_t fault = 0; fault < place->numbers.count && !detours->arena->refused; fault++) {
        uint64_t effect = place->faults[fault].observables;
        QS_EACH_DETECTOR_IN_PLACE(at, place, fault) {
            uint64_t hash = qs_scramble(qs_scramble(place->detectors.items[at] + UINT64_C(1)));
            effect ^= hash ^ hash >> 29;
        }
        uint32_t *found =
            qs_map_at(detours->arena, &detours->fault_with, detours->effects[fault] = effect);
        if (found &&
            (*found == QS_NONE || place->faults[fault].weight < place->faults[*found].weight))
            *found = fault;
    }
    return !detours->arena->refused;
}

static bool lights(const qs_place *place, uint32_t fault, uint32_t detector) {
    QS_EACH_DETECTOR_IN_PLACE(at, place, fault)
    if (place->detectors.items[at] == detector)
        return true;
    return false;
}

/* One that an odd number of the faults light, or QS_NONE. */
static uint32_t lit_detector(const qs_place *place, const qs_short_loop *open) {
    for (uint32_t i = 0; i < open->count; i++) {
        QS_EACH_DETECTOR_IN_PLACE(at, place, open->faults[i]) {
            bool is_lit = false;
            for (uint32_t j = 0; j < open->count; j++)
                is_lit ^= lights(place, open->faults[j], place->detectors.items[at]);
            if (is_lit)
                return place->detectors.items[at];
        }
    }
    return QS_NONE;
}

static bool has_fault(const qs_short_loop *loop, uint32_t fault) {
    for (uint32_t i = 0; i < loop->count; i++)
        if (loop->faults[i] == fault)
            return true;
    return false;
}

static bool is_same_loop(const qs_short_loop *a, const qs_short_loop *b) {
    bool same = a->count == b->count;
    for (uint32_t i = 0; i < a->count && same; i++)
        same = has_fault(b, a->faults[i]);
    return same;
}

/* Lists the loop that one more fault makes of these, if there is such a fault. */
static void close_loop(qs_detours *detours, qs_short_loop open, uint64_t effect, size_t first) {
    uint32_t last = qs_map_find(&detours->fault_with, effect);
    if (last == QS_NONE || has_fault(&open, last) || detours->loop_count - first == MOST_LOOPS)
        return;
    open.faults[open.count++] = last;
    for (size_t i = first; i < detours->loop_count; i++)
        if (is_same_loop(&detours->loops[i], &open))
            return;
    if (QS_RESERVE(detours->arena, detours->loops, detours->loop_capacity, detours->loop_count + 1))
        detours->loops[detours->loop_count++] = open;
}

/* Some further fault must light any detector that these leave lit. */
// NOLINTNEXTLINE(misc-no-recursion): it goes no deeper than a loop is long
static void extend_loop(qs_detours *detours, qs_short_loop open, uint64_t effect, size_t first) {
    const qs_model *listed = detours->listed;
    close_loop(detours, open, effect, first);
    uint32_t detector =
        open.count + 1 < QS_LONGEST_LOOP ? lit_detector(place_of(detours), &open) : QS_NONE;
    if (detector == QS_NONE ||
        listed->link_start[detector + 1] - listed->link_start[detector] > MOST_LINKS)
        return;
    for (uint32_t link = listed->link_start[detector]; link < listed->link_start[detector + 1];
         link++) {
        qs_short_loop longer = open;
        uint32_t fault = longer.faults[longer.count++] = listed->links[link].fault;
        if (!has_fault(&open, fault))
            extend_loop(detours, longer, effect ^ detours->effects[fault], first);
    }
}

/* This may move the array of loops. */
static struct qs_loop_range loops_through(qs_detours *detours, uint32_t fault) {
    if (!detours->loops_of[fault].is_known) {
        size_t first = detours->loop_count;
        extend_loop(detours, (qs_short_loop){.count = 1, .faults = {fault}},
                    detours->effects[fault], first);
        detours->loops_of[fault] = (struct qs_loop_range){
            .first = (uint32_t)first, .end = (uint32_t)detours->loop_count, .is_known = true};
    }
    return detours->loops_of[fault];
}

#define EACH_LOOP_THROUGH(at, detours, fault)                                                      \
    for (uint32_t at = loops_through(detours, fault).first; (at) < (detours)->loops_of[fault].end; \
         (at)++)

/* ---- Taking them */

static uint32_t faults_in_set(const qs_weighed_set *set, const qs_short_loop *loop) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < loop->count; i++)
        count += qs_is_in_set(set, loop->faults[i]);
    return count;
}

/* One that adds two faults more than it removes is too heavy to matter. */
static bool is_promising(const qs_weighed_set *set, const qs_short_loop *loop) {
    return 2 * faults_in_set(set, loop) + 1 >= loop->count;
}

static void take_loop(qs_detours *detours, qs_answer *answer, const qs_short_loop *loop,
                      int64_t cost) {
    qs_toggle_in_set(&detours->splicer->set, loop->faults, loop->count);
    answer->weight += cost;
    for (uint32_t i = 0; i < loop->count; i++)
        qs_list_add(detours->arena, &detours->toggled, loop->faults[i]);
}

/* Looks for a loop that brings in a partner of this fault, and saves more than `to_save`. */
static bool bring_in_partner(qs_detours *detours, qs_answer *answer, uint32_t fault,
                             int64_t to_save) {
    qs_weighed_set *set = &detours->splicer->set;
    QS_EACH_PAIR_IN_PLACE(pair, set->place, fault) {
        uint32_t partner = set->place->pairs[pair].partner;
        if (qs_is_in_set(set, partner))
            continue;
        EACH_LOOP_THROUGH(at, detours, partner) {
            qs_short_loop loop = detours->loops[at];
            int64_t cost = is_promising(set, &loop)
                               ? qs_cost_of_toggling(set, loop.faults, loop.count)
                               : INT32_MAX;
            if (cost + to_save < 0) {
                take_loop(detours, answer, &loop, cost);
                return true;
            }
        }
    }
    return false;
}

static bool take_if_lighter(qs_detours *detours, qs_answer *answer, qs_short_loop loop,
                            int64_t cost) {
    qs_weighed_set *set = &detours->splicer->set;
    bool is_lighter = cost < 0;
    qs_toggle_in_set(set, loop.faults, loop.count);
    for (uint32_t i = 0; i < loop.count && !is_lighter; i++)
        is_lighter = qs_is_in_set(set, loop.faults[i]) &&
                     bring_in_partner(detours, answer, loop.faults[i], cost);
    qs_toggle_in_set(set, loop.faults, loop.count);
    if (is_lighter)
        take_loop(detours, answer, &loop, cost);
    return is_lighter;
}

/* Takes the first of a fault's detours that is lighter. */
static void explore_fault(qs_detours *detours, qs_answer *answer, uint32_t fault) {
    qs_weighed_set *set = &detours->splicer->set;
    EACH_LOOP_THROUGH(at, detours, fault) {
        qs_short_loop loop = detours->loops[at];
        if (is_promising(set, &loop) &&
            take_if_lighter(detours, answer, loop,
                            qs_cost_of_toggling(set, loop.faults, loop.count)))
            return;
    }
}

void qs_explore_detours(qs_detours *detours, qs_answer *answer) {
    qs_splicer *splicer = detours->splicer;
    if (detours->arena->refused || (!detours->effects && !hash_effects(detours)))
        return;
    do {
        detours->toggled.count = 0;
        qs_toggle_in_set(&splicer->set, answer->faults.items, answer->faults.count);
        for (size_t i = 0; i < answer->faults.count; i++)
            if (qs_is_in_set(&splicer->set, answer->faults.items[i]))
                explore_fault(detours, answer, answer->faults.items[i]);
        qs_toggle_in_set(&splicer->set, answer->faults.items, answer->faults.count);
        qs_toggle_in_set(&splicer->set, detours->toggled.items, detours->toggled.count);
        qs_toggle_in_list(splicer, &answer->faults, &detours->toggled);
    } while (detours->toggled.count && !detours->arena->refused && !splicer->set.arena->refused);
}
