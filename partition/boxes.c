#include "partition/boxes.h"

#include "code/layer_code/planes.h"

/* The boxes along each axis. */
typedef struct box_grid {
    uint64_t along[QS_ROLES];
} box_grid;

/* A face between boxes cuts through every plane that stands at a right angle to it, and cuts no
 * glue, since that joins points in the same place. */
static qs_split_quality measure(const qs_code *code, box_grid grid, uint32_t parts) {
    qs_split_quality quality = {0};
    uint64_t blocks[QS_ROLES], longest[QS_ROLES], used = 1;
    for (qs_role axis = 0; axis < QS_ROLES; axis++) {
        blocks[axis] = qs_last_block(code, axis) + (uint64_t)1;
        grid.along[axis] = qs_min(grid.along[axis], blocks[axis]);
        longest[axis] = qs_ceil_div(blocks[axis], grid.along[axis]);
        used *= grid.along[axis];
        quality.most_neighbours += (uint32_t)qs_min(2, grid.along[axis] - 1);
    }
    double heaviest = 0, all = 0;
    for (qs_role kind = 0; kind < QS_ROLES; kind++) {
        qs_role a = qs_plane_axis(kind, QS_ROWS), b = qs_plane_axis(kind, QS_COLUMNS);
        uint64_t planes = qs_scaffold_count(&code->scaffold, kind);
        quality.cut += planes * ((grid.along[a] - 1) * blocks[b] + (grid.along[b] - 1) * blocks[a]);
        heaviest += (double)(qs_ceil_div(planes, grid.along[kind]) * longest[a] * longest[b]);
        all += (double)(planes * blocks[a] * blocks[b]);
    }
    quality.imbalance = heaviest * parts / all - 1;
    quality.empty_parts = parts - (uint32_t)used;
    return quality;
}

qs_split_quality qs_measure_boxes(const qs_code *code, uint32_t parts) {
    qs_split_quality best = {.empty_parts = parts};
    for (uint64_t a = 1; a <= parts; a++) {
        for (uint64_t b = 1; parts % a == 0 && a * b <= parts; b++) {
            if (parts / a % b)
                continue;
            qs_split_quality next =
                measure(code, (box_grid){.along = {a, b, parts / a / b}}, parts);
            if (next.empty_parts != best.empty_parts ? next.empty_parts < best.empty_parts
                                                     : next.cut < best.cut)
                best = next;
        }
    }
    return best;
}
