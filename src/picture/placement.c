/* The cube's side already bounds the distance between neighbours, so the search works on density
 * alone. A lattice point's load is the number of qubits and checks on it, and the search keeps a
 * move that lowers the sum of the cubed loads. Judging a move takes time as L^2, so above COARSE_L
 * it is judged on a copy of the layout that is scaled down to that L. */
#include "picture/placement.h"

#include "base/random.h"

#include <math.h>

enum { COARSE_L = 31 };

typedef struct search {
    qs_layout_3d *layout;
    qs_random random;
    qs_sparse corners_at; /* for each vertex, as 4 square + corner */

    /* The copy on which moves are judged. */
    uint32_t L;
    double zoom;   /* its size over the layout's */
    size_t width;  /* lattice points along an axis */
    int32_t *load; /* of each lattice point */
} search;

/* Adds a square's points to the loads, or with a sign of -1 takes them away. Returns the change in
 * the sum of cubes. */
static int64_t add_square(const search *s, uint32_t square, int32_t sign) {
    qs_corners corners = qs_square_corners(s->layout, square);
    int64_t change = 0;
    for (uint32_t j = 0; j <= s->L; j++) {
        qs_line line = qs_interpolate_row(s->layout, corners, s->L, j, s->zoom);
        for (uint32_t i = 0; i <= s->L; i++) {
            qs_spot spot = qs_line_spot(&line, i);
            int32_t *load = &s->load[(spot.at[0] * s->width + spot.at[1]) * s->width + spot.at[2]];
            change += 3 * (int64_t)*load * (*load + sign) + 1;
            *load += sign;
        }
    }
    return sign * change;
}

/* Returns the change in the sum of cubes. */
static int64_t move(const search *s, uint32_t vertex, qs_spot to) {
    int64_t change = 0;
    QS_EACH_IN_ROW (entry, &s->corners_at, vertex)
        change += add_square(s, s->corners_at.column[entry] / 4, -1);
    s->layout->vertices[vertex] = to;
    QS_EACH_IN_ROW (entry, &s->corners_at, vertex)
        change += add_square(s, s->corners_at.column[entry] / 4, 1);
    return change;
}

/* Uniform over the part of the cube within `reach` on every axis. */
static qs_spot spot_near(search *s, qs_spot spot, uint32_t reach) {
    for (unsigned axis = 0; axis < 3; axis++) {
        uint32_t at = spot.at[axis], low = at - (uint32_t)qs_min(at, reach);
        uint32_t high = (uint32_t)qs_min(at + reach, s->layout->side);
        spot.at[axis] = (int32_t)(low + qs_random_below(&s->random, high - low + 1));
    }
    return spot;
}

/* The longest move starts as the cube's side, and halves after each quarter of the sweeps. */
static void improve(search *s, uint32_t sweeps) {
    qs_layout_3d *layout = s->layout;
    for (uint32_t square = 0; square < layout->sector->code->square_count; square++)
        add_square(s, square, 1);
    for (uint32_t sweep = 0; sweep < sweeps; sweep++) {
        uint32_t reach = (uint32_t)qs_max(1, layout->side >> 4 * sweep / sweeps);
        for (uint32_t vertex = 0; vertex < layout->first[QS_ROLES]; vertex++) {
            qs_spot was = layout->vertices[vertex];
            if (move(s, vertex, spot_near(s, was, reach)) > 0)
                move(s, vertex, was);
        }
    }
}

static qseam_status prepare(qs_arena *arena, search *s, qseam_error *error) {
    const qs_code *code = s->layout->sector->code;
    uint32_t corners = 4 * code->square_count, *vertex_of = QS_NEW(arena, uint32_t, corners);
    s->L = (uint32_t)qs_min(code->L, COARSE_L);
    s->zoom = (double)s->L / code->L;
    s->width = (size_t)(s->layout->side * s->zoom) + 2;
    s->load = QS_NEW(arena, int32_t, s->width * s->width * s->width);
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t corner = 0; corner < corners; corner++)
        vertex_of[corner] = qs_square_corners(s->layout, corner / 4).vertex[corner % 4];
    return qs_sparse_group(arena, vertex_of, corners, s->layout->first[QS_ROLES], &s->corners_at,
                           error);
}

qseam_status qs_place(qs_arena *arena, const qs_sector *sector, qs_placement how,
                      qs_layout_3d *layout, qseam_error *error) {
    double side = fmax(1, round(how.scale * sector->code->L));
    if (side > QS_MAX_SIDE)
        return QS_BAD_INPUT(error, "the cube's side would be %.0f, and the limit is %d", side,
                            QS_MAX_SIDE);
    QS_TRY(qs_layout_init(arena, sector, QS_BY_SEARCH, layout, error));
    layout->side = (uint32_t)side;
    QS_SCRATCH(scratch);
    search s = {layout, .random = qs_random_stream(how.seed, QS_FOR_LAYOUT, 0, 0)};
    for (uint32_t vertex = 0; vertex < layout->first[QS_ROLES]; vertex++)
        layout->vertices[vertex] = spot_near(&s, layout->vertices[vertex], layout->side);
    QS_TRY(prepare(&scratch, &s, error));
    improve(&s, how.sweeps);
    return QSEAM_OK;
}
