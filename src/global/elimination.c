#include "global/elimination.h"

/* The rows of the tight fault, as they were before it was handled. */
typedef struct tight_rows {
    uint32_t count, pivot; /* `pivot` is a place in the two lists */
    const uint32_t *names, *positions;
} tight_rows;

/* A part's local numbers are in the order of the global ones, so both break ties alike. */
static bool is_lighter(const qs_growth_row *a, const qs_growth_row *b) {
    bool is_first = (a->key < b->key) | ((a->key == b->key) & (a->name < b->name));
    return (a->size_bound < b->size_bound) | ((a->size_bound == b->size_bound) & is_first);
}

static tight_rows find_pivot(qs_growth *growth, qs_fault *fault) {
    uint32_t count = fault->row_count, pivot = 0;
    QS_ENSURE(growth, growth->work_space, growth->work_capacity, 2 * (size_t)count);
    uint32_t *names = growth->work_space, *positions = names + count;
    for (uint32_t i = 0; i < count; i++) {
        names[i] = qs_rows_of(fault)[i];
        positions[i] = qs_row_named(growth, names[i]);
        if (is_lighter(&growth->rows[positions[i]], &growth->rows[positions[pivot]]))
            pivot = i;
    }
    return (tight_rows){count, pivot, names, positions};
}

static inline void toggle_in_cut(qs_growth_row *row, uint32_t position, bool enters) {
    row->cut[row->listed++] = position;
    row->size += 2U * enters - 1;
}

/* Toggles each of the tight fault's rows in the list of a fault of the pivot's cut. The two
 * ascending lists are merged from their ends, into the room behind the fault's own. */
static void toggle_rows(qs_growth *growth, tight_rows tight, uint32_t position) {
    qs_fault *fault = &growth->faults[position];
    uint32_t few[2 * QS_FEW_ROWS], own = fault->row_count, end = own + tight.count, at = end;
    bool is_short = end <= QS_COUNT(few);
    if (!is_short)
        qs_widen_rows(growth, fault, end);
    uint32_t *names = qs_rows_of(fault), *merged = is_short ? few : names;
    for (uint32_t i = tight.count; i-- > 0;) {
        uint32_t name = tight.names[i];
        while (own > 0 && names[own - 1] > name)
            merged[--at] = names[--own];
        bool leaves = own > 0 && names[own - 1] == name;
        if (leaves)
            own--;
        else
            merged[--at] = name;
        if (i != tight.pivot) /* the pivot keeps its cut, for back-substitution */
            toggle_in_cut(&growth->rows[tight.positions[i]], position, !leaves);
    }
    fault->row_count = own;
    if (is_short)
        qs_widen_rows(growth, fault, own + end - at);
    for (names = qs_rows_of(fault); at < end; at++)
        names[fault->row_count++] = merged[at];
}

/* The same where both faults have two rows, which is how most of a grid goes: the fault moves from
 * the pivot to the other row, or it joined the two and leaves both. */
static inline void move_edge(qs_fault *fault, uint32_t position, uint32_t pivot_name,
                             qs_growth_row *row) {
    uint32_t far = fault->few[0] ^ fault->few[1] ^ pivot_name, near = row->name;
    bool stays = far != near;
    fault->few[0] = far < near ? far : near;
    fault->few[1] = far < near ? near : far;
    fault->row_count = 2 * stays;
    toggle_in_cut(row, position, stays);
}

/* Inlined, so that a tight fault with two rows gets a copy that knows so. */
QS_ALWAYS_INLINE void add_pivot_to_others(qs_growth *growth, tight_rows tight,
                                          const qs_growth_row *pivot) {
    qs_growth_row *second = &growth->rows[tight.positions[tight.count == 2 ? 1 - tight.pivot : 0]];
    qs_fault *faults = growth->faults;
    const uint32_t *cut = pivot->cut, size = pivot->size, name = pivot->name;
    uint64_t own_faults = 0, entries = 0;
    for (uint32_t i = 0; i < size; i++) {
        qs_fault *fault = &faults[cut[i]];
        bool is_own = fault->number != QS_NONE;
        own_faults += is_own;
        entries += is_own ? fault->row_count : 0;
        if (tight.count == 2 && fault->row_count == 2 && !fault->order)
            move_edge(fault, cut[i], name, second);
        else
            toggle_rows(growth, tight, cut[i]);
    }
    growth->updates += own_faults * (tight.count - 1);
    growth->effort += own_faults * tight.count + entries;
}

QS_ALWAYS_INLINE void retire_pivot(qs_growth *growth, uint32_t position, tight_rows tight) {
    qs_growth_row *pivot = &growth->rows[tight.positions[tight.pivot]];
    if (pivot->listed != pivot->size)
        qs_tidy_cut(growth, pivot);
    pivot->retired = true;
    QS_ENSURE(growth, growth->pivots, growth->pivot_capacity, growth->pivot_count + 1);
    growth->pivots[growth->pivot_count++] = (qs_pivot){position, tight.positions[tight.pivot]};

    for (uint32_t i = 0; i + 1 < tight.count; i++) {
        qs_growth_row *row = &growth->rows[tight.positions[i + (i >= tight.pivot)]];
        if (row->listed + (size_t)pivot->size > (size_t)1 << row->order)
            qs_widen_cut(growth, row, pivot->size);
        row->size_bound += qs_min(pivot->size_bound, UINT64_MAX - row->size_bound);
        row->odd ^= pivot->odd;
    }
    add_pivot_to_others(growth, tight, pivot);
    if (qs_is_over_limits(growth, growth->effort, growth->updates))
        longjmp(growth->escape, 1);
}

void qs_eliminate(qs_growth *growth, uint32_t position) {
    qs_fault *fault = &growth->faults[position];
    if (fault->row_count == 2) {
        const uint32_t names[] = {qs_rows_of(fault)[0], qs_rows_of(fault)[1]};
        const uint32_t positions[] = {qs_row_named(growth, names[0]),
                                      qs_row_named(growth, names[1])};
        retire_pivot(
            growth, position,
            (tight_rows){2, is_lighter(&growth->rows[positions[1]], &growth->rows[positions[0]]),
                         names, positions});
    } else if (fault->row_count) {
        retire_pivot(growth, position, find_pivot(growth, fault));
    }
}
