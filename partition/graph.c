#include "partition/graph.h"

#include "partition/division.h"

#include <metis.h>

typedef struct graph {
    idx_t vertices;
    idx_t *start, *neighbour, *edge_weight, *weight;
} graph;

/* A cut T-region costs m bits for each of its arms. */
static qseam_status build_graph(qs_arena *arena, const qs_sector *sector, graph *g,
                                qseam_error *error) {
    uint64_t bound = 0;
    for (uint32_t seam = 0; seam < qs_sparse_entries(sector->seams); seam++)
        bound += qs_sparse_weight(&sector->region_seams, sector->seams->column[seam]);
    if (bound > QS_SPARSE_LIMIT)
        return QS_BAD_INPUT(error, "the scaffold is too dense to partition; use one rank a shot");
    *g = (graph){(idx_t)sector->patches, QS_NEW(arena, idx_t, sector->patches + 1),
                 QS_NEW(arena, idx_t, bound), QS_NEW(arena, idx_t, bound),
                 QS_NEW(arena, idx_t, sector->patches)};
    idx_t *edge_end = QS_NEW(arena, idx_t, sector->patches), edges = 0; /* of the last edge to it */
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t patch = 0; patch < sector->patches; patch++) {
        g->weight[patch] = (idx_t)qs_patch_weight(sector, patch);
        QS_EACH_IN_ROW (seam, sector->seams, patch) {
            uint32_t region = sector->seams->column[seam];
            QS_EACH_IN_ROW (entry, &sector->region_seams, region) {
                uint32_t other = qs_patch_beside(sector, entry);
                if (other == patch)
                    continue;
                if (edge_end[other] <= g->start[patch]) {
                    g->neighbour[edges] = (idx_t)other;
                    edge_end[other] = ++edges;
                }
                g->edge_weight[edge_end[other] - 1] +=
                    (idx_t)qs_max(1, qs_sparse_weight(&sector->region_arms, region));
            }
        }
        g->start[patch + 1] = edges;
    }
    return QSEAM_OK;
}

qseam_status qs_cut_patch_graph(const qs_sector *sector, uint32_t parts, uint32_t *part_of,
                                qseam_error *error) {
    QS_SCRATCH(scratch);
    graph g;
    idx_t *part = QS_NEW(&scratch, idx_t, sector->patches);
    QS_TRY(build_graph(&scratch, sector, &g, error));
    idx_t options[METIS_NOPTIONS], constraints = 1, count = (idx_t)parts, cut = 0;
    METIS_SetDefaultOptions(options);
    options[METIS_OPTION_SEED] = 1;
    options[METIS_OPTION_NCUTS] = 4;
    /* Recursive bisection balances small parts far better than the k-way method. */
    int outcome =
        METIS_PartGraphRecursive(&g.vertices, &constraints, g.start, g.neighbour, g.weight, NULL,
                                 g.edge_weight, &count, NULL, NULL, options, &cut, part);
    if (outcome != METIS_OK)
        return QS_FAILED(error, "METIS could not partition the patches (its error %d)", outcome);
    for (idx_t v = 0; v < g.vertices; v++)
        part_of[v] = (uint32_t)part[v];
    return QSEAM_OK;
}
