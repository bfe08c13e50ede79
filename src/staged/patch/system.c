#include "staged/patch/system.h"

qseam_status qs_system_init(qs_arena *arena, uint32_t max_equations, qs_system *system,
                            qseam_error *error) {
    *system = (qs_system){.arena = arena,
                          .equations = QS_NEW(arena, qs_equation, max_equations),
                          .unknowns = QS_NEW(arena, qs_unknown, max_equations + 1),
                          .visited = QS_NEW(arena, uint32_t, max_equations),
                          .heap = QS_NEW(arena, uint32_t, max_equations)};
    return qs_arena_status(arena, error);
}

static void push(qs_system *system, uint32_t unknown) {
    uint32_t *heap = system->heap, at = system->heap_count++;
    for (; at && heap[(at - 1) / 2] > unknown; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = unknown;
}

static uint32_t pop_oldest(qs_system *system) {
    uint32_t *heap = system->heap, count = --system->heap_count;
    uint32_t oldest = heap[0], last = heap[count], at = 0;
    for (uint32_t child = 1; child < count; at = child, child = 2 * at + 1) {
        child += child + 1 < count && heap[child + 1] < heap[child];
        if (last <= heap[child])
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return oldest;
}

void qs_system_toggle(qs_system *system, uint32_t equation) {
    qs_equation *e = &system->equations[equation];
    system->toggles++;
    e->in_column ^= true;
    if (e->visited)
        return;
    e->visited = true;
    if (e->pivot_of == QS_NONE)
        system->visited[system->visited_count++] = equation;
    else
        push(system, e->pivot_of);
}

/* Takes an equation out of the column, and returns whether it was there. */
static bool take(qs_system *system, uint32_t equation) {
    qs_equation *e = &system->equations[equation];
    bool was_there = e->in_column;
    e->in_column = e->visited = false;
    return was_there;
}

/* Reduces the column, and writes its terms and history after those of the last unknown. The slot
 * of the next unknown says where they start, and `end` receives where they end.
 *
 * A reduced column holds only equations that were free when it was made. So if pivots are cancelled
 * oldest first, none comes back. */
static bool reduce(qs_system *system, qs_unknown *end) {
    *end = system->unknowns[system->unknown_count];
    if (!QS_RESERVE(system->arena, system->history, system->history_capacity,
                    (size_t)end->history + system->unknown_count) ||
        !QS_RESERVE(system->arena, system->terms, system->term_capacity,
                    (size_t)end->terms + system->equation_count))
        return false;
    while (system->heap_count) {
        uint32_t oldest = pop_oldest(system);
        const qs_unknown *unknown = &system->unknowns[oldest];
        if (!take(system, unknown->pivot))
            continue;
        for (uint32_t i = unknown[0].terms; i < unknown[1].terms; i++)
            qs_system_toggle(system, system->terms[i]);
        system->history[end->history++] = oldest;
    }
    for (uint32_t i = 0; i < system->visited_count; i++)
        if (take(system, system->visited[i]))
            system->terms[end->terms++] = system->visited[i];
    system->visited_count = 0;
    return true;
}

static void toggle_right_side(qs_system *system, uint32_t equation) {
    bool odd = system->equations[equation].odd ^= true;
    system->odd_count = odd ? system->odd_count + 1 : system->odd_count - 1;
}

static void toggle_values(qs_system *system, uint32_t from, uint32_t end) {
    for (uint32_t i = from; i < end; i++)
        system->unknowns[system->history[i]].value ^= true;
}

/* Removes the lightest equation from the terms in [from, end), and returns it. */
static uint32_t take_lightest(qs_system *system, uint32_t from, uint32_t end) {
    uint32_t *terms = system->terms, best = from;
    for (uint32_t i = from + 1; i < end; i++)
        if (system->equations[terms[i]].weight < system->equations[terms[best]].weight)
            best = i;
    uint32_t lightest = terms[best];
    terms[best] = terms[end - 1];
    return lightest;
}

/* Until the system is solved, an unknown's value says whether its reduced column has been added to
 * the right-hand side. */
bool qs_system_add_unknown(qs_system *system) {
    qs_unknown *unknown = &system->unknowns[system->unknown_count], end;
    if (!reduce(system, &end) || end.terms == unknown->terms)
        return false;
    unknown->pivot = take_lightest(system, unknown->terms, end.terms--);
    qs_equation *pivot = &system->equations[unknown->pivot];
    pivot->pivot_of = system->unknown_count++;
    unknown->value = pivot->odd;
    if (unknown->value)
        toggle_right_side(system, unknown->pivot);
    for (uint32_t i = unknown->terms; i < end.terms; i++) {
        qs_equation *term = &system->equations[system->terms[i]];
        term->weight = (uint32_t)qs_max(term->weight, pivot->weight + 1);
        if (unknown->value)
            toggle_right_side(system, system->terms[i]);
    }
    unknown[1] = end;
    return true;
}

void qs_system_add_to_right_side(qs_system *system) {
    qs_unknown start = system->unknowns[system->unknown_count], end;
    if (!reduce(system, &end))
        return;
    for (uint32_t i = start.terms; i < end.terms; i++)
        toggle_right_side(system, system->terms[i]);
    toggle_values(system, start.history, end.history);
}

/* The right-hand side is a sum of reduced columns. Expand those, newest first, into the columns
 * that were given. */
void qs_system_solve(qs_system *system) {
    for (uint32_t unknown = system->unknown_count; unknown-- > 0;)
        if (system->unknowns[unknown].value)
            toggle_values(system, system->unknowns[unknown].history,
                          system->unknowns[unknown + 1].history);
}
