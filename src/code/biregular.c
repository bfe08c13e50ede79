/* Joins bits to checks at random, then swaps the ends of edges until no 4-cycle is left. */
#include "code/biregular.h"

enum { MAX_SWEEPS = 20000 };

/* Edge e belongs to bit e / degree. */
typedef struct graph {
    uint32_t checks, edges, degree;
    uint32_t *check; /* of each edge */
    int32_t *shared; /* checks x checks: their common bits, and 1 more on the diagonal */
    int64_t flaws;   /* 4-cycles and double edges */
} graph;

static int32_t *shared_by(const graph *g, uint32_t edge, uint32_t other) {
    uint32_t a = g->check[edge], b = g->check[other];
    return &g->shared[qs_min(a, b) * g->checks + qs_max(a, b)];
}

static uint32_t first_sibling(const graph *g, uint32_t edge) {
    return edge - edge % g->degree;
}

static void move_edge(graph *g, uint32_t edge, uint32_t check) {
    uint32_t first = first_sibling(g, edge);
    for (uint32_t other = first; other < first + g->degree; other++)
        if (other != edge)
            g->flaws -= --*shared_by(g, edge, other);
    g->check[edge] = check;
    for (uint32_t other = first; other < first + g->degree; other++)
        if (other != edge)
            g->flaws += (*shared_by(g, edge, other))++;
}

static void swap_ends(graph *g, uint32_t a, uint32_t b) {
    uint32_t check = g->check[a];
    move_edge(g, a, g->check[b]);
    move_edge(g, b, check);
}

static bool is_flawed(const graph *g, uint32_t edge) {
    uint32_t first = first_sibling(g, edge);
    for (uint32_t other = first; other < first + g->degree; other++)
        if (other != edge && *shared_by(g, edge, other) > 1)
            return true;
    return false;
}

static void shuffle_edges(graph *g, qs_random *random) {
    for (uint32_t edge = 0; edge < g->edges; edge++)
        g->check[edge] = edge % g->checks;
    qs_random_shuffle(random, g->check, g->edges);
    for (uint32_t check = 0; check < g->checks; check++)
        g->shared[check * g->checks + check] = 1;
    for (uint32_t edge = 0; edge < g->edges; edge++)
        for (uint32_t other = first_sibling(g, edge); other < edge; other++)
            g->flaws += (*shared_by(g, edge, other))++;
}

static void sweep(graph *g, qs_random *random) {
    for (uint32_t edge = 0; edge < g->edges; edge++) {
        if (!is_flawed(g, edge))
            continue;
        int64_t before = g->flaws;
        uint32_t other = qs_random_below(random, g->edges);
        swap_ends(g, edge, other);
        if (g->flaws > before)
            swap_ends(g, edge, other);
    }
}

static qseam_status require_feasible(uint32_t bits, uint32_t column_weight, uint32_t row_weight,
                                     qseam_error *error) {
    uint32_t edges = bits * column_weight, checks = edges / row_weight;
    if (edges % row_weight)
        return QS_BAD_INPUT(error, "%u bits in %u checks each do not fill checks of weight %u",
                            bits, column_weight, row_weight);
    if (checks > QS_BIREGULAR_LIMIT)
        return QS_BAD_INPUT(error, "the graph has %u checks; the limit is %d", checks,
                            QS_BIREGULAR_LIMIT);
    if (row_weight * (column_weight - 1) >= checks || column_weight * (row_weight - 1) >= bits)
        return QS_BAD_INPUT(error, "every such graph on %u bits has a 4-cycle; use more bits",
                            bits);
    return QSEAM_OK;
}

qseam_status qs_random_biregular(qs_arena *arena, uint32_t bits, uint32_t column_weight,
                                 uint32_t row_weight, qs_random *random, qs_sparse *matrix,
                                 qseam_error *error) {
    QS_TRY(require_feasible(bits, column_weight, row_weight, error));
    QS_SCRATCH(scratch);
    uint32_t edges = bits * column_weight, checks = edges / row_weight;
    graph g = {.checks = checks,
               .edges = edges,
               .degree = column_weight,
               .check = QS_NEW(&scratch, uint32_t, edges),
               .shared = QS_NEW(&scratch, int32_t, checks * checks)};
    QS_TRY(qs_arena_status(&scratch, error));
    shuffle_edges(&g, random);
    for (unsigned sweeps = 0; g.flaws && sweeps < MAX_SWEEPS; sweeps++)
        sweep(&g, random);
    if (g.flaws)
        return QS_BAD_INPUT(error, "found no such graph without 4-cycles on %u bits; use more bits",
                            bits);
    qs_entries entries = {.arena = &scratch};
    for (uint32_t edge = 0; edge < edges; edge++)
        qs_entries_add(&entries, g.check[edge], edge / column_weight);
    return qs_sparse_from_entries(arena, &entries, checks, bits, matrix, error);
}
