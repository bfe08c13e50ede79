#include "partition/graph.h"

#include "partition/division.h"
#include "partition/metis_call.h"

/* A cut T-region costs m bits for each of its arms. */
static qseam_status build_graph(qs_arena *arena, const qs_sector *sector, qs_metis_graph *graph,
                                qseam_error *error) {
    uint64_t bound = 0;
    for (uint32_t seam = 0; seam < qs_sparse_entries(sector->seams); seam++)
        bound += qs_sparse_weight(&sector->region_seams, sector->seams->column[seam]);
    if (bound > QS_SPARSE_LIMIT)
        return QS_BAD_INPUT(error, "the scaffold is too dense to partition; use one rank a shot");
    uint32_t *start = QS_NEW(arena, uint32_t, sector->patches + 1);
    uint32_t *neighbour = QS_NEW(arena, uint32_t, bound), edges = 0;
    uint32_t *edge_end = QS_NEW(arena, uint32_t, sector->patches); /* of the last edge to it */
    uint64_t *edge_weight = QS_NEW(arena, uint64_t, bound);
    uint64_t *weight = QS_NEW(arena, uint64_t, sector->patches);
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t patch = 0; patch < sector->patches; patch++) {
        weight[patch] = qs_patch_weight(sector, patch);
        QS_EACH_IN_ROW (seam, sector->seams, patch) {
            uint32_t region = sector->seams->column[seam];
            QS_EACH_IN_ROW (entry, &sector->region_seams, region) {
                uint32_t other = qs_patch_beside(sector, entry);
                if (other == patch)
                    continue;
                if (edge_end[other] <= start[patch]) {
                    neighbour[edges] = other;
                    edge_end[other] = ++edges;
                }
                edge_weight[edge_end[other] - 1] +=
                    qs_max(1, qs_sparse_weight(&sector->region_arms, region));
            }
        }
        start[patch + 1] = edges;
    }
    *graph = (qs_metis_graph){sector->patches, start, neighbour, edge_weight, weight};
    return QSEAM_OK;
}

qseam_status qs_cut_patch_graph(const qs_sector *sector, uint32_t parts, uint32_t *part_of,
                                qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_metis_graph graph;
    QS_TRY(build_graph(&scratch, sector, &graph, error));
    return qs_cut_graph(&graph, parts, part_of, error);
}
