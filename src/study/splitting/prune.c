/* The list is cut into runs. One batch of decodes finds the runs that can go singly, and a second
 * how many of those can go together. Runs get shorter whenever few can go. */
#include "study/splitting/prune.h"

enum { RUNS_AT_ONCE = 32, FIRST_RUNS = 16 };

typedef struct pruning {
    qs_walker *walker;
    qs_arena *arena;
    qs_list *hits;
    size_t length;               /* of a run */
    size_t starts[RUNS_AT_ONCE]; /* of the runs in hand, ascending */
    qs_list rests[RUNS_AT_ONCE];
    bool failed[RUNS_AT_ONCE];
} pruning;

/* Decodes the error without each of the runs in hand, or else without all up to each. */
static qseam_status judge_rests(pruning *p, size_t runs, bool together, qseam_error *error) {
    for (size_t last = 0; last < runs; last++) {
        p->rests[last].count = 0;
        for (size_t i = 0, run = together ? 0 : last; i < p->hits->count; i++) {
            run += run < last && i >= p->starts[run + 1];
            if (i < p->starts[run] || i >= p->starts[run] + p->length)
                qs_list_add(p->arena, &p->rests[last], p->hits->items[i]);
        }
    }
    QS_TRY(qs_arena_status(p->arena, error));
    return qs_judge_errors(p->walker, p->rests, runs, p->failed, error);
}

/* Tries some runs from *first on, and moves that past those of them that stay. */
static qseam_status drop_runs(pruning *p, size_t *first, qseam_error *error) {
    size_t runs = 0, spare = 0;
    for (; runs < RUNS_AT_ONCE && *first < p->hits->count; *first += p->length)
        p->starts[runs++] = *first;
    QS_TRY(judge_rests(p, runs, false, error));
    for (size_t run = 0; run < runs; run++)
        if (p->failed[run])
            p->starts[spare++] = p->starts[run];
    QS_TRY(judge_rests(p, spare, true, error));
    while (spare > 0 && !p->failed[spare - 1])
        spare--;
    if (spare > 0) {
        const qs_list *rest = &p->rests[spare - 1];
        *first -= p->hits->count - rest->count;
        p->hits->count = rest->count;
        for (size_t i = 0; i < rest->count; i++)
            p->hits->items[i] = rest->items[i];
    }
    return QSEAM_OK;
}

qseam_status qs_prune(qs_walker *walker, qs_list *hits, qseam_error *error) {
    QS_SCRATCH(scratch);
    pruning p = {.walker = walker, .arena = &scratch, .hits = hits};
    p.length = qs_max(hits->count / FIRST_RUNS, 1);
    for (bool is_done = false; !is_done;) {
        size_t before = hits->count;
        for (size_t first = 0; first < hits->count;)
            QS_TRY(drop_runs(&p, &first, error));
        is_done = p.length == 1 && hits->count == before;
        if (before - hits->count <= before / 8 || hits->count < p.length * FIRST_RUNS / 2)
            p.length = qs_max(p.length / 2, 1);
    }
    qs_tidy_hits(walker->events, hits);
    return QSEAM_OK;
}
