#include "global/territory.h"

#include <math.h>

enum { PAGE_WORDS = QS_PAGE_BITS / 64 };

/* No fault of a code, or of its circuit, joins cells of a grid that are further apart than this. */
enum { QUBIT_RANGE = 1, CIRCUIT_RANGE = 2 };

/* Costs, in the time that one part takes over a lit detector: of one at the edge of a territory, of
 * sending one to the owner of its stretch, and of the parts' meetings over a view. */
static const double edge_cost = 4, sending_cost = 0.05, meeting_cost = 300;

static void start_bits(qs_arena *arena, qs_index count, qs_paged_bits *bits) {
    bits->page_at = QS_NEW(arena, uint32_t, qs_ceil_div(count, QS_PAGE_BITS));
    qs_word_list_extend(arena, &bits->pages, PAGE_WORDS);
}

/* Adds detectors that are not in the set yet. */
static void add_bits(qs_arena *arena, qs_paged_bits *bits, qs_index first, qs_index end) {
    for (qs_index count = 0; first < end && !arena->refused; first += count) {
        uint32_t *page = &bits->page_at[first / QS_PAGE_BITS];
        if (!*page && qs_word_list_extend(arena, &bits->pages, PAGE_WORDS))
            *page = (uint32_t)(bits->pages.count / PAGE_WORDS - 1);
        count = qs_min(end - first, 64 - first % 64);
        bits->pages.items[(size_t)*page * PAGE_WORDS + first % QS_PAGE_BITS / 64] |=
            UINT64_MAX >> (64 - count) << first % 64;
    }
}

uint32_t qs_list_adjacent(const qs_territory *territory, const qs_graph *graph, qs_index detector) {
    uint32_t count = 0, edges = graph->operations->edges(graph, detector, territory->edges);
    for (const qs_edge *edge = territory->edges; edge < territory->edges + edges; edge++) {
        if (edge->other == QS_HYPEREDGE)
            count += graph->operations->detectors(graph, edge->fault, territory->adjacent + count);
        else if (edge->other != QS_BOUNDARY)
            territory->adjacent[count++] = edge->other;
    }
    return count;
}

uint32_t qs_owner_of(const qs_territory *territory, qs_index detector) {
    if (territory->stretches)
        return (uint32_t)qs_min(territory->stretches - 1,
                                (qs_max(detector, territory->first) - territory->first) /
                                    territory->stretch_detectors);
    qs_index within = detector % territory->graph->detectors_a_layer;
    if (qs_paged_bit(&territory->own, within))
        return territory->part;
    qs_typed_bit check = qs_bit_of_detector(territory->graph, within);
    return qs_parts_detector_owner(territory->parts, check.pauli, check.bit);
}

/* Returns whether the detector shares a fault with another part. Only the first and last few layers
 * of a graph differ from the others. So the graph here has been shortened to those and one more. */
static bool note_neighbours(qs_arena *arena, qs_territory *territory, const qs_graph *shortened,
                            qs_index within) {
    qs_word_list *neighbours = &territory->neighbours;
    bool has_any = false;
    for (uint64_t layer = 0; layer < shortened->layers; layer++) {
        qs_index detector = layer * shortened->detectors_a_layer + within;
        for (uint32_t i = qs_list_adjacent(territory, shortened, detector); i-- > 0;) {
            uint32_t owner = qs_owner_of(territory, territory->adjacent[i]);
            if (owner == territory->part)
                continue;
            has_any = true;
            if (!neighbours->count || neighbours->items[neighbours->count - 1] != owner)
                qs_word_list_add(arena, neighbours, owner);
        }
    }
    return has_any;
}

/* Follows ascending checks through a code's grids. */
typedef struct grid_walk {
    qs_grid grid;
    uint32_t next;
} grid_walk;

/* How many checks from this one on lie so deep in a grid, and in the territory's run of checks
 * [first, end), that they need no test. That saves nearly all tests on a large code. */
static qs_index deep_checks(const qs_parts *parts, qs_pauli pauli, grid_walk *walk, qs_index check,
                            qs_index first, qs_index end) {
    const qs_incidence *incidence = &parts->incidences[pauli];
    const qs_grid *grid = &walk->grid;
    if (!incidence->grids || check < incidence->first_grid_check)
        return 0;
    while (check >= grid->first_check + (qs_index)grid->width * grid->height)
        walk->grid = incidence->code->geometry->grid(incidence, walk->next++);
    qs_index range = parts->subject.circuit ? CIRCUIT_RANGE : QUBIT_RANGE, width = grid->width;
    qs_index column = (check - grid->first_check) % width,
             line = (check - grid->first_check) / width;
    bool is_deep = qs_min(line, column) >= range && line + range < grid->height &&
                   column + range < width && check - column >= first + range * width &&
                   check - column + (range + 1) * width <= end;
    return is_deep ? width - range - column : 0;
}

static qs_index first_of_type(const qs_graph *graph, qs_pauli pauli) {
    return pauli == QS_X_ERRORS ? 0 : graph->detectors_of_type[QS_X_ERRORS];
}

/* Returns how many of the part's detectors of this type are not inner. */
static qs_index find_inner(qs_arena *arena, qs_territory *territory, qs_pauli pauli) {
    qs_graph shortened = *territory->graph;
    shortened.layers = qs_min(shortened.layers, 2 * (uint64_t)shortened.span + 3);
    const qs_runs *runs = &territory->runs[pauli];
    grid_walk walk = {0};
    qs_index offset = first_of_type(&shortened, pauli), at_edge = 0;
    for (const struct qs_run *run = runs->runs; run < runs->runs + runs->count; run++) {
        qs_index first = run->in_frame - offset, end = first + run->bits, inner = 0;
        for (qs_index check = first; check < end; check += qs_max(1, inner)) {
            inner = deep_checks(territory->parts, pauli, &walk, check, first, end);
            if (!inner)
                inner = !note_neighbours(arena, territory, &shortened, offset + check);
            add_bits(arena, &territory->inner, offset + check, offset + check + inner);
            at_edge += !inner;
        }
    }
    return at_edge;
}

static qseam_status find_border(qs_arena *arena, qs_territory *territory, qseam_error *error) {
    qs_index all = territory->graph->detectors_a_layer, own = 0, at_edge = 0;
    start_bits(arena, all, &territory->own);
    start_bits(arena, all, &territory->inner);
    for (const qs_runs *runs = territory->runs; runs < territory->runs + QS_PAULIS; runs++) {
        for (const struct qs_run *run = runs->runs; run < runs->runs + runs->count; run++) {
            add_bits(arena, &territory->own, run->in_frame, run->in_frame + run->bits);
            own += run->bits;
        }
    }
    QS_TRY(qs_arena_status(arena, error));
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        at_edge += find_inner(arena, territory, pauli);
    qs_sort_distinct(arena, &territory->neighbours);
    territory->cost_in_space = ((double)own + edge_cost * (double)at_edge) / (double)qs_max(1, all);
    return qs_arena_status(arena, error);
}

/* A part's detectors are the slice that it would have if it were a rank. */
static qseam_status find_runs(qs_arena *arena, qs_territory *territory, qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_graph *graph = territory->graph;
    qs_team as_ranks = {.rank = territory->part, .size = territory->part_count};
    qs_parts alone = *territory->parts;
    if (alone.on_each_rank > 1) {
        alone.team = &as_ranks;
        alone.on_each_rank = 1;
        alone.faults = alone.detectors[QS_X_ERRORS] = alone.detectors[QS_Z_ERRORS] = (qs_slice){0};
        QS_TRY(qs_parts_finish(&scratch, &alone, error));
    }
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        const qs_runs *own = &alone.detectors[pauli].own;
        for (size_t i = 0; i < own->count && graph->detectors_of_type[pauli]; i++)
            qs_runs_add(
                arena, &territory->runs[pauli],
                qs_slice_position(&territory->parts->detectors[pauli], own->runs[i].in_frame),
                first_of_type(graph, pauli) + own->runs[i].in_frame, own->runs[i].bits);
    }
    return qs_arena_status(arena, error);
}

qseam_status qs_territory_init(qs_arena *arena, const qs_graph *graph, const qs_parts *parts,
                               uint32_t number, bool only_in_time, qs_territory *territory,
                               qseam_error *error) {
    *territory = (qs_territory){
        .graph = graph,
        .parts = parts,
        .part = parts->team->rank * parts->on_each_rank + number,
        .part_count = parts->team->size * parts->on_each_rank,
        .cost_in_space = INFINITY,
        .before_and_after = {.items = QS_NEW(arena, uint64_t, 2), .capacity = 2},
        .edges = QS_NEW(arena, qs_edge, graph->most_edges),
        .adjacent = QS_NEW(arena, qs_index, (size_t)graph->most_edges * graph->most_detectors)};
    QS_TRY(find_runs(arena, territory, error));
    if (territory->part_count == 1 || only_in_time)
        return QSEAM_OK;
    return find_border(arena, territory, error);
}

/* ---- Views */

static void cut_stretches(qs_territory *territory, uint64_t first, uint64_t end,
                          uint64_t stretches) {
    qs_index layer = territory->graph->detectors_a_layer, margin = territory->graph->span * layer;
    uint64_t height = qs_ceil_div(end - first, stretches), part = territory->part;
    territory->stretches = (uint32_t)qs_ceil_div(end - first, height);
    territory->first = first * layer;
    territory->stretch_detectors = qs_max(1, height * layer);
    qs_index start = territory->first + part * territory->stretch_detectors;
    qs_word_list *next_to = &territory->before_and_after;
    next_to->count = 0;
    if (part > 0 && part < territory->stretches)
        next_to->items[next_to->count++] = part - 1;
    if (part + 1 < territory->stretches)
        next_to->items[next_to->count++] = part + 1;
    territory->first_inner = part == 0 ? 0 : start + margin;
    territory->end_inner = part >= territory->stretches ? 0
                           : part + 1 == territory->stretches
                               ? UINT64_MAX
                               : start + territory->stretch_detectors - margin;
}

void qs_choose_borders(qs_territory *territory, uint64_t first, uint64_t end, uint64_t lit) {
    double edges = 2 * edge_cost * territory->graph->span, layers = (double)(end - first);
    double meetings = meeting_cost / (double)(lit + 1),
           sending = sending_cost / territory->part_count;
    uint64_t stretches = (uint64_t)fmax(1, fmin(territory->part_count, layers / fmax(1, edges)));
    double in_time = 1.0 / (double)stretches + edges / layers + sending;
    if (fmin(in_time, territory->cost_in_space) + meetings >= 1)
        cut_stretches(territory, first, end, 1);
    else if (in_time < territory->cost_in_space)
        cut_stretches(territory, first, end, stretches);
    else
        territory->stretches = 0;
}

static void list_held(const qs_territory *territory, const qs_rows rows[QS_PAULIS], uint64_t first,
                      uint64_t end, qs_arena *arena, qs_word_list *lit) {
    for (uint64_t layer = first; layer < end; layer++) {
        qs_index start = layer * territory->graph->detectors_a_layer;
        for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
            const qs_runs *runs = &territory->runs[pauli];
            const uint8_t *row = qs_row(rows[pauli], layer - first);
            for (const struct qs_run *run = runs->runs; run < runs->runs + runs->count; run++)
                QS_EACH_BIT (bit, row, run->in_slice, run->in_slice + run->bits)
                    qs_word_list_add(arena, lit, start + run->in_frame + (bit - run->in_slice));
        }
    }
}

void qs_collect_lit(const qs_territory *territory, qs_mail *mail, const qs_rows rows[QS_PAULIS],
                    uint64_t first, uint64_t end, qs_word_list *lit) {
    lit->count = 0;
    list_held(territory, rows, first, end, mail->arena, lit);
    if (!territory->stretches || territory->part_count == 1)
        return;
    for (size_t start = 0, stop = 0; start < lit->count; start = stop) {
        uint32_t stretch = qs_owner_of(territory, lit->items[start]);
        qs_index next = stretch + 1 < territory->stretches
                            ? territory->first + (stretch + 1) * territory->stretch_detectors
                            : UINT64_MAX;
        while (stop < lit->count && lit->items[stop] < next)
            stop++;
        qs_send_words(mail, stretch, lit->items + start, stop - start);
    }
    qs_collect_words(mail, lit);
    size_t in_order = 1;
    while (in_order < lit->count && lit->items[in_order - 1] < lit->items[in_order])
        in_order++;
    if (in_order < lit->count)
        qs_sort_distinct(mail->arena, lit);
}
