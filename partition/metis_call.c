#include "partition/metis_call.h"

#include "base/signal_guard.h"
#include "base/sparse.h"

#include <math.h>
#include <metis.h>
#include <pthread.h>
#include <stdlib.h>

/* METIS may count in 32 bits, and it doubles sums of weights. */
static const double max_total_weight = 0x1p29;

/* The arguments and results of METIS, in its own types. */
typedef struct problem {
    idx_t vertices, parts;
    idx_t *start, *neighbour, *edge_weight, *vertex_weight, *part_of;
    int outcome;
} problem;

static void copy_indices(const uint32_t *indices, uint32_t count, idx_t *copy) {
    for (uint32_t i = 0; i < count; i++)
        copy[i] = (idx_t)indices[i];
}

/* Weights whose sum is too large shrink in proportion. */
static void copy_weights(const uint64_t *weights, uint32_t count, idx_t *copy) {
    double total = 0;
    for (uint32_t i = 0; weights && i < count; i++)
        total += (double)weights[i];
    double scale = total > max_total_weight ? max_total_weight / total : 1;
    for (uint32_t i = 0; i < count; i++)
        copy[i] = weights ? (idx_t)fmax(1, scale * (double)weights[i]) : 1;
}

/* A vertex that outweighs a whole part makes METIS reserve several parts for it, and then complain
 * on stdout that they are empty. So weights are capped at that of a part. */
static void cap_vertex_weights(const problem *p) {
    for (bool capped = true; capped;) {
        uint64_t total = 0;
        for (idx_t v = 0; v < p->vertices; v++)
            total += p->vertex_weight[v];
        idx_t full_part = (idx_t)qs_ceil_div(total, p->parts);
        capped = false;
        for (idx_t v = 0; v < p->vertices; v++) {
            capped |= p->vertex_weight[v] > full_part;
            p->vertex_weight[v] = (idx_t)qs_min(p->vertex_weight[v], full_part);
        }
    }
}

static void bisect_recursively(void *argument) {
    problem *p = argument;
    idx_t options[METIS_NOPTIONS], constraints = 1, cut = 0;
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_SEED] = 1;
    options[METIS_OPTION_NCUTS] = 4;
    /* Recursive bisection balances small parts far better than the k-way method. */
    p->outcome = METIS_PartGraphRecursive(&p->vertices, &constraints, p->start, p->neighbour,
                                          p->vertex_weight, NULL, p->edge_weight, &p->parts, NULL,
                                          NULL, options, &cut, p->part_of);
}

/* METIS seeds rand() and draws from it. So rand() is switched to a separate state for the call, and
 * only one thread at a time may be here. METIS also replaces the handlers of SIGTERM and SIGABRT,
 * so it runs through qs_call_keeping_handlers. */
static qseam_status call_metis(problem *p, qseam_error *error) {
    static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;
    int32_t lent_state[32] = {0};
    pthread_mutex_lock(&turn);
    char *program_state = initstate(1, (char *)lent_state, sizeof lent_state);
    qseam_status status = qs_call_keeping_handlers("METIS", bisect_recursively, p, error);
    setstate(program_state);
    pthread_mutex_unlock(&turn);
    QS_TRY(status);
    if (p->outcome == METIS_ERROR_MEMORY)
        return QS_FAILED(error, "out of memory: METIS could not partition a graph");
    if (p->outcome != METIS_OK)
        return QS_FAILED(error, "METIS could not partition a graph (its error %d)", p->outcome);
    return QSEAM_OK;
}

/* Each empty part takes a vertex from a part that has several. */
static void fill_empty_parts(uint32_t vertices, uint32_t parts, uint32_t *sizes,
                             uint32_t *part_of) {
    for (uint32_t v = 0; v < vertices; v++)
        sizes[part_of[v]]++;
    for (uint32_t part = 0, v = 0; part < parts; part++) {
        if (sizes[part])
            continue;
        while (sizes[part_of[v]] < 2)
            v++;
        sizes[part_of[v]]--;
        part_of[v++] = part;
    }
}

qseam_status qs_cut_graph(const qs_metis_graph *graph, uint32_t parts, uint32_t *part_of,
                          qseam_error *error) {
    uint32_t vertices = graph->vertices;
    /* METIS divides by zero for one part, and complains on stdout of more parts than vertices. */
    if (parts == 1 || parts >= vertices) {
        for (uint32_t v = 0; v < vertices; v++)
            part_of[v] = parts == 1 ? 0 : v;
        return QSEAM_OK;
    }
    uint32_t edge_ends = graph->start[vertices];
    if (qs_max(vertices, edge_ends) > QS_SPARSE_LIMIT)
        return QS_BAD_INPUT(error, "a graph of %u vertices and %u edges is too large to partition",
                            vertices, edge_ends / 2);
    QS_SCRATCH(scratch);
    problem p = {.vertices = (idx_t)vertices,
                 .parts = (idx_t)parts,
                 .start = QS_NEW(&scratch, idx_t, vertices + 1),
                 .neighbour = QS_NEW(&scratch, idx_t, edge_ends),
                 .edge_weight = QS_NEW(&scratch, idx_t, edge_ends),
                 .vertex_weight = QS_NEW(&scratch, idx_t, vertices),
                 .part_of = QS_NEW(&scratch, idx_t, vertices)};
    uint32_t *sizes = QS_NEW(&scratch, uint32_t, parts);
    QS_TRY(qs_arena_status(&scratch, error));
    copy_indices(graph->start, vertices + 1, p.start);
    copy_indices(graph->neighbour, edge_ends, p.neighbour);
    copy_weights(graph->edge_weight, edge_ends, p.edge_weight);
    copy_weights(graph->vertex_weight, vertices, p.vertex_weight);
    cap_vertex_weights(&p);
    QS_TRY(call_metis(&p, error));
    for (uint32_t v = 0; v < vertices; v++)
        part_of[v] = (uint32_t)p.part_of[v];
    fill_empty_parts(vertices, parts, sizes, part_of);
    return QSEAM_OK;
}
