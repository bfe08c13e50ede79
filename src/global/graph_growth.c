#include "global/graph_growth.h"

#include "global/elimination.h"
#include "global/steps.h"
#include "sum_product/ratio.h"

#include <stdlib.h>

/* The same share of a weight as when lengths come from sum-product. */
enum { STEP = QS_GROWTH_STEP * QS_LENGTH_UNIT / QS_RATIO_UNIT };

/* An island gives up once elimination has put a tight fault in this many more rows than any fault
 * has detectors, or a cut is this large. Both bounds are the island's own, so that its outcome does
 * not depend on what is grown beside it. */
enum { MOST_ADDED_ROWS = 64, LARGEST_CUT = 1 << 20 };

void qs_graph_growth_init(qs_arena *arena, qs_graph_growth *growth) {
    *growth = (qs_graph_growth){.rows = {.arena = arena,
                                         .team = &growth->alone,
                                         .first_foreign_name = QS_NONE,
                                         .pool = {.arena = arena},
                                         .most_effort = UINT64_MAX,
                                         .most_updates = UINT64_MAX},
                                .alone = qs_team_of_one()};
}

/* States, and rows by name, are zero for all detectors but those that the growth in hand changed.
 */
static inline void make_room_to_see(qs_graph_growth *growth, size_t more) {
    qs_growth *rows = &growth->rows;
    if (!qs_make_room_to_see(rows->arena, &growth->seen, more))
        qs_growth_run_out_of_memory(rows);
    QS_ENSURE(rows, growth->states, growth->state_capacity, growth->seen.count + more);
    QS_ENSURE(rows, rows->row_at, growth->row_at_capacity, growth->seen.count + more);
}

static qs_detector_state *island_of(qs_graph_growth *growth, uint32_t name) {
    return &growth->states[qs_island_root(&growth->seen, name)];
}

static void join_islands(qs_graph_growth *growth, uint32_t first, uint32_t second) {
    uint32_t a = qs_island_root(&growth->seen, first), b = qs_island_root(&growth->seen, second);
    uint32_t root = (uint32_t)qs_min(a, b), other = (uint32_t)qs_max(a, b);
    growth->seen.items[other].parent = root;
    growth->states[root].stopped |= growth->states[other].stopped;
    growth->states[root].outcome =
        (uint8_t)qs_max(growth->states[root].outcome, growth->states[other].outcome);
}

static void look_for_border(qs_graph_growth *growth, uint32_t name) {
    if (growth->border.holds &&
        growth->border.holds(growth->border.context, growth->seen.items[name].detector))
        island_of(growth, name)->stopped = true;
}

/* A row that is being opened has a fault in common with a neighbour. Returns the fault's position
 * if the neighbour has opened it already, and otherwise QS_NONE. */
static inline uint32_t meet(qs_graph_growth *growth, uint32_t name, uint32_t neighbour,
                            qs_index fault) {
    if (!growth->rows.row_at[neighbour]) {
        if (neighbour < growth->lit_count && growth->lone[neighbour].detectors)
            qs_growth_list(&growth->rows, &growth->waking, neighbour);
        return QS_NONE;
    }
    join_islands(growth, name, neighbour);
    const uint32_t *position = growth->opened_edges.items + growth->states[neighbour].first_edge;
    while (growth->opened[*position].number != fault)
        position++;
    return *position;
}

static inline qs_fault *new_fault(qs_graph_growth *growth, uint32_t name, const qs_edge *edge) {
    uint32_t position = (uint32_t)growth->rows.fault_count++;
    growth->opened[position] =
        (qs_opened_fault){.number = edge->fault, .length = edge->length, .detector = name};
    growth->rows.faults[position] = (qs_fault){
        .length = (int32_t)edge->length, .number = position, .row_count = 1, .few = {name}};
    return &growth->rows.faults[position];
}

static uint32_t open_hyperedge(qs_graph_growth *growth, uint32_t name, const qs_edge *edge) {
    const qs_graph *graph = growth->graph;
    uint32_t count = graph->operations->detectors(graph, edge->fault, growth->room.detectors);
    uint32_t *names = growth->room.names, others = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t neighbour = names[others] = qs_see(&growth->seen, growth->room.detectors[i]);
        if (neighbour == name)
            continue;
        uint32_t position = meet(growth, name, neighbour, edge->fault);
        if (position != QS_NONE)
            return position;
        others++;
    }
    qs_fault *fault = new_fault(growth, name, edge);
    qs_widen_rows(&growth->rows, fault, count);
    for (uint32_t i = 0; i < others; i++)
        qs_add_row_name(fault, names[i]);
    return fault->number;
}

/* Returns the fault's position. */
static inline uint32_t open_edge(qs_graph_growth *growth, uint32_t name, const qs_edge *edge) {
    if (edge->other == QS_BOUNDARY)
        return new_fault(growth, name, edge)->number;
    if (edge->other == QS_HYPEREDGE)
        return open_hyperedge(growth, name, edge);
    uint32_t neighbour = qs_see(&growth->seen, edge->other);
    uint32_t position = meet(growth, name, neighbour, edge->fault);
    if (position != QS_NONE)
        return position;
    qs_fault *fault = new_fault(growth, name, edge);
    fault->row_count = 2;
    fault->few[0] = (uint32_t)qs_min(name, neighbour);
    fault->few[1] = (uint32_t)qs_max(name, neighbour);
    return fault->number;
}

/* Returns the row's position. */
static uint32_t open_row(qs_graph_growth *growth, uint32_t name) {
    qs_growth *rows = &growth->rows;
    const qs_graph *graph = growth->graph;
    qs_list *all_edges = &growth->opened_edges;
    qs_index detector = growth->seen.items[name].detector;
    uint32_t count = graph->operations->edges(graph, detector, growth->room.edges);
    make_room_to_see(growth, (size_t)count * graph->most_detectors);
    QS_ENSURE(rows, rows->faults, rows->fault_capacity, rows->fault_count + count);
    QS_ENSURE(rows, growth->opened, growth->opened_capacity, rows->fault_count + count);
    QS_ENSURE(rows, all_edges->items, all_edges->capacity, all_edges->count + count);
    qs_growth_row *row = qs_new_row(rows, name, count + (size_t)1);
    row->key = detector;
    row->size_bound = row->listed = row->size = count;
    growth->states[name].first_edge = (uint32_t)all_edges->count;
    for (uint32_t i = 0; i < count; i++)
        all_edges->items[all_edges->count++] = row->cut[i] =
            open_edge(growth, name, &growth->room.edges[i]);
    look_for_border(growth, name);
    return (rows->row_at[name] = (uint32_t)rows->row_count) - 1;
}

static void light(qs_graph_growth *growth, uint32_t name) {
    growth->lone[name].detectors = 0;
    uint32_t position = open_row(growth, name);
    qs_touch_row(&growth->rows, position);
    growth->rows.rows[position].odd = true;
}

/* A lone fault's other detectors are next to the first that wakes, and so wake in their turn. */
static void wake_lone_faults(qs_graph_growth *growth) {
    while (growth->waking.count) {
        uint32_t name = growth->waking.items[--growth->waking.count];
        if (growth->lone[name].detectors)
            light(growth, name);
    }
}

static void start(qs_graph_growth *growth, qs_numbers lit) {
    qs_growth *rows = &growth->rows;
    const qs_graph *graph = growth->graph;
    qs_graph_room *room = &growth->room;
    QS_ENSURE(rows, room->edges, growth->edge_capacity, graph->most_edges);
    QS_ENSURE(rows, room->detectors, growth->detector_capacity, graph->most_detectors);
    QS_ENSURE(rows, room->names, growth->name_capacity,
              (size_t)graph->most_edges * graph->most_detectors);
    QS_ENSURE(rows, growth->lone, growth->lone_capacity, lit.count);
    make_room_to_see(growth,
                     4 * lit.count); /* most look-ups miss, which a sparse table makes quick */
    for (size_t i = 0; i < lit.count; i++)
        qs_see(&growth->seen, lit.items[i]);
    growth->lit_count = lit.count;
    qs_find_lone_faults(graph, &growth->seen, *room, growth->lone);
    for (uint32_t name = 0; name < lit.count; name++)
        if (!growth->lone[name].detectors)
            light(growth, name);
}

static inline bool goes_before(const qs_tight_turn *a, const qs_tight_turn *b) {
    return a->length != b->length ? a->length < b->length : a->number < b->number;
}

static int compare_turns(const void *left, const void *right) {
    return goes_before(right, left) - goes_before(left, right);
}

static void sort_turns(qs_tight_turn *turns, size_t count) {
    enum { FEW = 64 };
    if (count > FEW) {
        qsort(turns, count, sizeof *turns, compare_turns);
        return;
    }
    for (size_t i = 1; i < count; i++) {
        qs_tight_turn turn = turns[i];
        size_t at = i;
        for (; at > 0 && goes_before(&turn, &turns[at - 1]); at--)
            turns[at] = turns[at - 1];
        turns[at] = turn;
    }
}

/* Opening a row moves the array of faults, but not a fault's list of many rows. */
static void touch_rows_of(qs_graph_growth *growth, uint32_t position) {
    qs_growth *rows = &growth->rows;
    qs_fault fault = rows->faults[position];
    const uint32_t *names = qs_rows_of(&fault);
    for (uint32_t i = 0; i < fault.row_count; i++)
        qs_touch_row(rows, rows->row_at[names[i]] ? rows->row_at[names[i]] - 1
                                                  : open_row(growth, names[i]));
}

static void take_step(qs_graph_growth *growth) {
    qs_growth *rows = &growth->rows;
    qs_shorten_cuts(rows, STEP);
    size_t count = rows->tight.count;
    QS_ENSURE(rows, growth->turns, growth->turn_capacity, count);
    for (size_t i = 0; i < count; i++) {
        uint32_t position = rows->tight.items[i];
        touch_rows_of(growth, position);
        growth->turns[i] = (qs_tight_turn){.number = growth->opened[position].number,
                                           .length = rows->faults[position].length,
                                           .position = position};
    }
    sort_turns(growth->turns, count);
    for (size_t i = 0; i < count; i++) {
        uint32_t position = growth->turns[i].position;
        if (rows->faults[position].row_count <= growth->graph->most_detectors + MOST_ADDED_ROWS)
            qs_eliminate(rows, position);
        else
            island_of(growth, growth->opened[position].detector)->outcome = QS_GAVE_UP;
    }
    wake_lone_faults(growth);
}

/* An island that cannot go on is left to come to rest, by making its rows even. */
static void halt_rows(qs_graph_growth *growth) {
    const qs_growth *rows = &growth->rows;
    for (size_t i = 0; i < rows->touched.count; i++) {
        const qs_growth_row *row = &rows->rows[rows->touched.items[i]];
        if (row->odd && !row->retired && (row->size == 0 || row->size > LARGEST_CUT)) {
            qs_detector_state *island = island_of(growth, row->name);
            island->outcome =
                (uint8_t)qs_max(island->outcome, row->size ? QS_GAVE_UP : QS_IMPOSSIBLE);
        }
    }
    for (size_t i = 0; i < rows->touched.count; i++) {
        qs_growth_row *row = &rows->rows[rows->touched.items[i]];
        if (row->odd && !row->retired) {
            const qs_detector_state *island = island_of(growth, row->name);
            row->odd = !island->stopped && island->outcome == QS_SOLVED;
        }
    }
}

static void grow(qs_graph_growth *growth, qs_numbers lit) {
    qs_growth *rows = &growth->rows;
    rows->steps = 1;
    for (start(growth, lit);; take_step(growth)) {
        halt_rows(growth);
        qs_classify_touched_rows(rows);
        rows->least_class = qs_least_class(rows->classes_in_use);
        if (rows->least_class == QS_NO_CLASS)
            break;
    }
    for (size_t i = rows->pivot_count; i-- > 0;)
        qs_settle(rows, rows->pivots[i]);
    for (uint32_t name = 0; name < lit.count; name++) {
        if (!growth->lone[name].detectors)
            continue;
        growth->seen.items[name].parent = growth->lone[name].first;
        look_for_border(growth, name);
    }
}

static void forget(qs_graph_growth *growth) {
    qs_growth *rows = &growth->rows;
    for (size_t name = 0; name < growth->lit_count; name++)
        growth->states[name] = (qs_detector_state){0};
    for (size_t i = 0; i < rows->row_count; i++)
        growth->states[rows->rows[i].name] = (qs_detector_state){0};
    growth->lit_count = growth->opened_edges.count = growth->waking.count = 0;
    qs_forget_seen(&growth->seen);
    if (rows->row_count)
        qs_forget_rows(rows);
}

void qs_grow_on_graph(qs_graph_growth *growth, const qs_graph *graph, qs_numbers lit,
                      qs_border border) {
    forget(growth);
    growth->graph = graph;
    growth->border = border;
    if (!setjmp(growth->rows.escape))
        grow(growth, lit);
}
