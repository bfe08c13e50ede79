/* Sparse linear equations over GF(2) that stay eliminated while equations and unknowns are added.
 *
 * An unknown's column is the set of equations that contain it. A new column is reduced by the
 * earlier ones until it holds free equations only. One of those becomes its pivot, and is free no
 * longer. The right-hand side is reduced at the same time, so the system has a solution exactly
 * when no free equation is odd.
 *
 * The pivot is the equation of least weight, which estimates how many columns will pass through
 * it. If no column has more than two equations, this is union-find by rank. Longer columns have no
 * such bound, but the rule keeps them short, since it prefers equations that nothing else uses. */
#ifndef QS_STAGED_PATCH_SYSTEM_H
#define QS_STAGED_PATCH_SYSTEM_H

#include "base/arena.h"
#include "base/integers.h"

typedef struct qs_equation {
    uint32_t pivot_of; /* an unknown, or QS_NONE while the equation is free */
    uint32_t weight;
    bool odd; /* the reduced right-hand side */
    bool in_column, visited;
} qs_equation;

typedef struct qs_unknown {
    uint32_t pivot;
    /* Where its entries start in the arrays of these names. The next unknown's follow them. */
    uint32_t terms, history;
    bool value;
} qs_unknown;

typedef struct qs_system {
    qs_arena *arena;
    qs_equation *equations;
    qs_unknown *unknowns;
    uint32_t equation_count, unknown_count;
    uint32_t odd_count; /* of free equations */

    uint32_t *terms;   /* the equations of each reduced column, other than its pivot */
    uint32_t *history; /* the earlier unknowns whose reduced columns were added to each */
    size_t term_capacity, history_capacity;

    /* The column being built: the free equations that it has visited, and a heap, oldest first, of
     * the unknowns whose pivots it has visited. */
    uint32_t *visited, *heap;
    uint32_t visited_count, heap_count;

    uint64_t toggles; /* so far; all other work is proportional to these, apart from the heap's */
} qs_system;

qseam_status qs_system_init(qs_arena *arena, uint32_t max_equations, qs_system *system,
                            qseam_error *error);

static inline void qs_system_reset(qs_system *system) {
    system->equation_count = system->unknown_count = system->odd_count = 0;
}

static inline uint32_t qs_system_add_equation(qs_system *system, bool odd) {
    system->equations[system->equation_count] = (qs_equation){.pivot_of = QS_NONE, .odd = odd};
    system->odd_count += odd;
    return system->equation_count++;
}

/* Announces that a column still to come will hold the equation. It only guides the pivots. */
static inline void qs_system_expect(qs_system *system, uint32_t equation) {
    system->equations[equation].weight++;
}

/* Puts an equation into the column being built, or takes it out again. */
void qs_system_toggle(qs_system *system, uint32_t equation);

/* These two use up the column. Running out of memory drops it, and shows in the arena. */

/* Keeps the column as the next unknown, and returns true, if it is independent of the others. */
bool qs_system_add_unknown(qs_system *system);

void qs_system_add_to_right_side(qs_system *system);

/* Leaves the solution in the unknowns' values. No free equation may be odd, and the system must be
 * reset before its next use. */
void qs_system_solve(qs_system *system);

#endif
