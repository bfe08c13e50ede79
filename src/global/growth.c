#include "global/growth.h"

#include "base/sort.h"
#include "global/elimination.h"
#include "global/shared_rows.h"
#include "global/steps.h"

/* Far above the threshold, elimination on a large expander fills in like a dense matrix. A shot
 * gives up once its effort passes this much for each fault, and a fixed allowance. */
enum { EFFORT_A_FAULT = 1 << 12, EFFORT_ALLOWANCE = 1 << 26 };

/* What fills in also takes memory, at most some 10 bytes for each update. */
enum { UPDATES_A_FAULT = 128, UPDATES_ALLOWANCE = 1 << 23 };

/* What the parts tell each other after a step, as words that are ORed. CLASSES has a bit for each
 * class in use, and STEPS one for each part's `steps`. */
enum { CLASSES, STEPS, NEWS_WORDS };

/* In CLASSES: a part is out of memory, or has used more than its share of the allowed effort. */
static const uint64_t may_stop = UINT64_C(1) << QS_CLASSES;

/* What the parts add up at the end, and whenever they may have to stop. */
enum { OUT_OF_MEMORY, UPDATES, EFFORT, TOTALS };

qseam_status qs_growth_new(qs_arena *arena, qs_team *team, size_t faults, size_t detectors,
                           qs_growth **growth, qseam_error *error) {
    /* Other parts' rows are named past the detectors, and need as much room again. */
    if (faults >= QS_SEVERAL_OTHERS || detectors > INT32_MAX)
        return QS_BAD_INPUT(
            error,
            "one rank or thread would hold %zu faults and %zu detectors at once, and "
            "the most is 2^32 and 2^31; use more ranks a shot, or a smaller --window "
            "and --buffer",
            faults, detectors);
    *growth = QS_NEW(arena, qs_growth, 1);
    QS_TRY(qs_arena_status(arena, error));
    **growth = (qs_growth){.arena = arena,
                           .team = team,
                           .fault_at = QS_NEW(arena, uint32_t, faults),
                           .row_at = QS_NEW(arena, uint32_t, detectors),
                           .first_foreign_name = (uint32_t)detectors,
                           .pool = {.arena = arena},
                           .contributions = qs_contributions_new(arena, team)};
    return qs_arena_status(arena, error);
}

static void light_rows(qs_growth *growth) {
    const qs_list *lit = growth->problem.lit;
    for (size_t i = 0; i < lit->count; i++) {
        uint32_t position = qs_row_named(growth, lit->items[i]);
        qs_touch_row(growth, position);
        growth->rows[position].odd = true;
    }
    if (growth->team->size > 1)
        qs_send_lit_rows(growth);
}

/* Opening a row moves the array of faults, but not a fault's list of many rows. */
static void touch_rows_of(qs_growth *growth, size_t position) {
    qs_fault fault = growth->faults[position];
    const uint32_t *names = qs_rows_of(&fault);
    for (uint32_t i = 0; i < fault.row_count; i++)
        qs_touch_row(growth, qs_row_named(growth, names[i]));
}

static void sort_tight_faults(qs_growth *growth) {
    size_t count = growth->tight.count;
    if (count < 2)
        return;
    QS_ENSURE(growth, growth->sort_keys.items, growth->sort_keys.capacity, 2 * count);
    uint32_t *tight = growth->tight.items;
    uint64_t *keys = growth->sort_keys.items;
    for (size_t i = 0; i < count; i++) {
        const qs_fault *fault = &growth->faults[tight[i]];
        keys[i] = qs_pair((uint32_t)(fault->length - 1 + QS_ENDLESS), fault->number);
    }
    qs_sort_words(keys, keys + count, count);
    for (size_t i = 0; i < count; i++)
        tight[i] = growth->fault_at[qs_second_of(keys[i])] - 1;
}

/* The part of a step that needs no other part. */
static void step_alone(qs_growth *growth) {
    qs_read_lengths(growth);
    qs_shorten_cuts(growth, QS_GROWTH_STEP);
    for (size_t i = 0; i < growth->tight.count; i++)
        touch_rows_of(growth, growth->tight.items[i]);
    if (growth->team->size > 1)
        qs_contribute_shared_faults(growth);
    sort_tight_faults(growth);
    for (size_t i = 0; i < growth->tight.count; i++)
        qs_eliminate(growth, growth->tight.items[i]);
}

static bool has_stopped(const qs_growth *growth) {
    return growth->arena->refused || qs_is_over_limits(growth, growth->effort, growth->updates);
}

/* A part that escapes from its work goes on to the next collective call, where the others learn of
 * it. */
static void attempt(qs_growth *growth, void (*work)(qs_growth *growth)) {
    if (has_stopped(growth))
        return;
    if (!setjmp(growth->escape))
        work(growth);
}

static bool has_next_step(const qs_growth *growth) {
    return growth->least_class != QS_NO_CLASS && growth->steps != QS_NEVER_TIGHT;
}

/* Collective. Returns whether the growth can go on. */
static bool add_up(const qs_growth *growth, uint64_t totals[TOTALS]) {
    totals[OUT_OF_MEMORY] = growth->arena->refused > 0;
    totals[UPDATES] = growth->updates;
    totals[EFFORT] = growth->effort;
    qs_team_reduce(growth->team, QS_SUM_UINT64, totals, TOTALS);
    return !totals[OUT_OF_MEMORY] && !qs_is_over_limits(growth, totals[EFFORT], totals[UPDATES]);
}

/* Classifies the touched rows, and returns this part's word CLASSES. */
static uint64_t own_classes(qs_growth *growth) {
    attempt(growth, qs_classify_touched_rows);
    uint32_t parts = growth->team->size;
    bool is_late = has_stopped(growth) || growth->effort > growth->most_effort / parts ||
                   growth->updates > growth->most_updates / parts;
    return growth->classes_in_use | (is_late ? may_stop : 0);
}

/* Collective. Delivers the waiting messages to `take`, and returns the team's word CLASSES. */
static uint64_t classify_together(qs_growth *growth, void (*take)(qs_growth *growth)) {
    qs_deliver(&growth->contributions.mail, NULL, 0);
    attempt(growth, take);
    uint64_t classes = own_classes(growth);
    qs_deliver(&growth->contributions.mail, &classes, 1);
    return classes;
}

/* Collective. Returns the team's word CLASSES. Most late steps touch no shared row anywhere, and
 * need just the one delivery that shows this. */
static uint64_t step_together(qs_growth *growth) {
    qs_clear_contributions(&growth->contributions);
    attempt(growth, step_alone);
    uint64_t news[NEWS_WORDS] = {
        own_classes(growth), growth->steps == QS_NEVER_TIGHT ? 0 : UINT64_C(1) << growth->steps};
    bool has_contributions = qs_spread_contributions(&growth->contributions, news, NEWS_WORDS);
    growth->steps = news[STEPS] ? (uint8_t)qs_lowest_bit(news[STEPS]) : QS_NEVER_TIGHT;
    if (!has_contributions)
        return news[CLASSES];
    attempt(growth, qs_eliminate_shared_faults);
    attempt(growth, qs_send_cut_sizes);
    return classify_together(growth, qs_take_cut_sizes);
}

static void grow_together(qs_growth *growth) {
    uint64_t totals[TOTALS];
    attempt(growth, light_rows);
    for (uint64_t classes = classify_together(growth, qs_take_lit_rows);;
         classes = step_together(growth)) {
        growth->least_class = qs_least_class(classes);
        if (!has_next_step(growth) || (classes & may_stop && !add_up(growth, totals)))
            return;
    }
}

/* The same steps, with nothing to exchange between them. */
static void grow_alone(qs_growth *growth) {
    for (light_rows(growth);; step_alone(growth)) {
        qs_classify_touched_rows(growth);
        growth->least_class = qs_least_class(growth->classes_in_use);
        if (!has_next_step(growth))
            return;
    }
}

static void settle_down_to(qs_growth *growth, size_t *end, size_t first) {
    while (*end > first)
        qs_settle(growth, growth->pivots[--*end]);
}

/* Collective. If memory runs out here, the solution is wrong and the arena remembers why. */
static void back_substitute(qs_growth *growth, qs_list *chosen) {
    size_t end = growth->pivot_count;
    for (qs_list *steps = &growth->shared_steps; steps->count; steps->count -= 2) {
        settle_down_to(growth, &end, steps->items[steps->count - 1]);
        attempt(growth, qs_send_parities);
        qs_deliver(&growth->contributions.mail, NULL, 0);
        attempt(growth, qs_take_parities);
    }
    settle_down_to(growth, &end, 0);
    for (size_t i = 0; i < growth->pivot_count; i++) {
        const qs_fault *fault = &growth->faults[growth->pivots[i].fault];
        if (fault->chosen && fault->number != QS_NONE)
            qs_list_add(growth->arena, chosen, fault->number);
    }
}

qseam_status qs_grow(qs_growth *growth, const qs_growth_problem *problem, qs_list *chosen,
                     qs_verdict *result, qseam_error *error) {
    const qs_layered_model *view = &problem->view;
    growth->problem = *problem;
    growth->steps = 1;
    qs_index faults = view->model->all_faults * view->layers.count;
    growth->most_effort = EFFORT_ALLOWANCE + EFFORT_A_FAULT * faults;
    growth->most_updates =
        problem->bounds_memory ? UPDATES_ALLOWANCE + UPDATES_A_FAULT * faults : UINT64_MAX;
    uint64_t totals[TOTALS];
    if (growth->team->size > 1)
        grow_together(growth);
    else
        attempt(growth, grow_alone);
    add_up(growth, totals);
    if (totals[OUT_OF_MEMORY])
        return qs_team_agree(growth->team, qs_arena_status(growth->arena, error), error);
    if (qs_is_over_limits(growth, totals[EFFORT], totals[UPDATES]))
        *result = (qs_verdict){QS_GAVE_UP, 0};
    else if (growth->least_class != QS_NO_CLASS)
        *result = (qs_verdict){QS_IMPOSSIBLE, 0};
    else
        *result = (qs_verdict){QS_SOLVED, totals[UPDATES]};
    if (result->outcome == QS_SOLVED)
        back_substitute(growth, chosen);
    for (size_t i = 0; i < growth->fault_count; i++)
        if (growth->faults[i].number != QS_NONE)
            growth->fault_at[growth->faults[i].number] = 0;
    qs_forget_rows(growth);
    return QSEAM_OK;
}
