#include "staged/patch/union_find.h"

#include "staged/patch/clusters.h"

#include <inttypes.h>

static void mark_sides(qs_clusters *c, uint32_t faces) {
    uint32_t m = c->m;
    for (uint32_t face = 0; face < faces; face++) {
        for (unsigned axis = 0; axis < 2; axis++) {
            for (uint32_t t = 0; t < m; t++) {
                uint32_t first = face * c->square_cells + t * qs_line_step(m, axis);
                c->map[first] |= 4U << axis;
                c->map[first + (m - 1) * qs_axis_step(m, axis)] |= 1U << axis;
            }
        }
    }
}

qseam_status qs_union_find_new(qs_arena *arena, const qs_sector *sector, qs_patch_bounds bounds,
                               qs_clusters **clusters, qseam_error *error) {
    const qs_index max_cells = (UINT32_MAX >> QS_SIDE_BITS) - 1;
    uint32_t m = sector->m;
    qs_index cells = (qs_index)bounds.faces * m * m;
    if (cells > max_cells)
        return QS_BAD_INPUT(error,
                            "a patch has %" PRIu64 " checks at this L, and the limit is %" PRIu64,
                            cells, max_cells);
    uint32_t lines = 2 * bounds.faces * m;
    qs_clusters *c = *clusters = QS_NEW(arena, qs_clusters, 1);
    QS_TRY(qs_arena_status(arena, error));
    *c = (qs_clusters){.arena = arena,
                       .sector = sector,
                       .m = m,
                       .square_cells = m * m,
                       .by_m = qs_divider_of(m),
                       .by_square_cells = qs_divider_of(m * m),
                       .step = {1, m, -1U, -m},
                       .headroom = 16 + 2 * qs_sparse_max_weight(&sector->seam_sides),
                       .map = QS_NEW(arena, uint32_t, cells),
                       .links = QS_NEW(arena, qs_link, lines + 1),
                       .ends = QS_NEW(arena, uint32_t, lines),
                       .exits = QS_NEW(arena, uint32_t, lines),
                       .end_equation = QS_NEW(arena, uint32_t, lines)};
    QS_TRY(qs_system_init(arena, lines, &c->system, error));
    mark_sides(c, bounds.faces);
    return QSEAM_OK;
}

static void start_patch(qs_clusters *c, const qs_patch *patch) {
    c->patch = patch;
    c->first_face = c->sector->patch_start[patch->number];
    c->cells = qs_sector_faces_of(c->sector, patch->number) * c->square_cells;
    c->vertex_count = c->link_count = c->first_waiting_link = 1;
    c->node_count = QS_QUEUES;
    c->end_count = c->exit_count = 0;
    qs_system_reset(&c->system);
}

/* The lit checks that never became vertices are all in isolated pairs. */
static void correct_isolated_pairs(const qs_clusters *c) {
    const qs_patch *patch = c->patch;
    uint8_t *lit = (uint8_t *)patch->sieve->lit;
    for (uint32_t v = 1; v < c->vertex_count; v++) {
        qs_index at = patch->first_cell + c->vertices[v].cell;
        qs_bit_xor(lit, at, qs_bit(lit, at));
    }
    qs_sieve_join_pairs(patch->sieve, patch->first_cell, patch->first_cell + c->cells,
                        patch->flips);
}

qseam_status qs_union_find_decode(qs_clusters *c, const qs_patch *patch, qs_patch_answer *answer,
                                  qseam_error *error) {
    start_patch(c, patch);
    qs_grow_clusters(c);
    QS_TRY(qs_arena_status(c->arena, error));
    qs_seams_satisfy(c, answer);
    qs_peel_fragments(c, answer);
    if (patch->flips[0] && !patch->seam_length)
        correct_isolated_pairs(c);
    for (uint32_t v = 1; v < c->vertex_count; v++) {
        __builtin_prefetch(&c->map[c->vertices[qs_min(v + 32, c->vertex_count - 1)].cell], 1);
        c->map[c->vertices[v].cell] = c->vertices[v].sides;
    }
    return qs_arena_status(c->arena, error);
}
