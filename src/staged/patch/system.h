/* Sparse linear equations over GF(2), eliminated one unknown at a time.
 *
 * An unknown pivots on its newest equation. Most seam qubits bring a fresh piece with them, so
 * they need no elimination at all, and the work stays near linear. */
#ifndef QS_STAGED_PATCH_SYSTEM_H
#define QS_STAGED_PATCH_SYSTEM_H

#include "base/arena.h"
#include "base/integers.h"

typedef struct qs_system {
    qs_arena *arena;
    uint32_t equations, unknowns;
    uint64_t *target; /* the right-hand side */
    uint64_t *column; /* the unknown being added; zero between additions */
    uint32_t *pivot;  /* for each equation, the unknown that leads there, or QS_NONE */
    bool *value;      /* of each unknown, after solving */

    /* An unknown's reduced column is its nonzero words. Its history lists the earlier reduced
     * columns that went into it. */
    struct qs_reduced {
        uint32_t words, history; /* where they start; the next unknown's say where they end */
    } * reduced;
    struct qs_column_word {
        uint64_t bits;
        uint32_t at;
    } * words;
    uint32_t *history;
    size_t word_capacity, history_capacity;
} qs_system;

qseam_status qs_system_init(qs_arena *arena, uint32_t max_equations, qs_system *system,
                            qseam_error *error);

static inline void qs_system_reset(qs_system *system) {
    system->equations = system->unknowns = 0;
}

static inline uint32_t qs_system_add_equation(qs_system *system, bool right_side) {
    uint32_t equation = system->equations++;
    if (equation % 64 == 0)
        system->target[equation / 64] = 0;
    system->target[equation / 64] |= (uint64_t)right_side << equation % 64;
    system->pivot[equation] = QS_NONE;
    return equation;
}

/* Puts the next unknown into an equation, or takes it out again. */
static inline void qs_system_toggle(qs_system *system, uint32_t equation) {
    system->column[equation / 64] ^= UINT64_C(1) << equation % 64;
}

/* Completes the next unknown. It is kept, and numbered, only if it is independent of the others.
 * Running out of memory drops it, and shows in the arena. */
bool qs_system_add_unknown(qs_system *system);

/* Returns whether there is a solution, and leaves it in `value`. Uses up the right-hand side. */
bool qs_system_solve(qs_system *system);

#endif
