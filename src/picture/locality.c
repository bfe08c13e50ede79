#include "picture/locality.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* Instead of keeping a counter for each lattice point, the positions can be listed and sorted. That
 * takes 8 bytes each, so at most MOST_SORTED are. It is quicker if the cube has at least
 * SPARSE_CUBE lattice points for each position. */
enum { MOST_SORTED = 1 << 27, SPARSE_CUBE = 1000 };

static uint64_t longest_step_squared(const qs_layout_3d *layout, qs_corners corners, uint32_t j) {
    qs_square_row row = qs_square_row_of(layout, corners, j);
    qs_spot last = qs_square_row_spot(&row, 0);
    uint64_t longest = 0;
    for (uint32_t i = 1, L = layout->sector->code->L; i <= L; i++) {
        qs_spot spot = qs_square_row_spot(&row, i);
        int64_t x = spot.at[0] - last.at[0], y = spot.at[1] - last.at[1],
                z = spot.at[2] - last.at[2];
        longest = qs_max(longest, x * x + y * y + z * z);
        last = spot;
    }
    return longest;
}

/* Every two neighbouring points of an edge or a square are a check and one of its qubits. */
static double longest_distance(const qs_layout_3d *layout) {
    const qs_code *code = layout->sector->code;
    uint64_t longest = 0;
    for (uint32_t edge = 0; edge < qs_edge_count(layout); edge++)
        longest = qs_max(longest, longest_step_squared(layout, qs_edge_corners(layout, edge), 0));
    for (uint32_t square = 0; square < code->square_count; square++) {
        qs_corners c = qs_square_corners(layout, square);
        qs_corners transposed = {{c.vertex[0], c.vertex[2], c.vertex[1], c.vertex[3]}};
        for (uint32_t j = 1; j < code->L; j++)
            longest = qs_max(longest, qs_max(longest_step_squared(layout, c, j),
                                             longest_step_squared(layout, transposed, j)));
    }
    return sqrt((double)longest);
}

/* Records that a lattice point has just received its `load`th qubit or check. */
static inline void record_load(qs_locality *locality, uint32_t load) {
    locality->occupied_points += load == 1;
    locality->most_at_a_point = (uint32_t)qs_max(locality->most_at_a_point, load);
}

/* The lattice points whose first coordinate is in [first, first + planes). */
typedef struct slab {
    uint32_t first, planes;
    size_t width;
    uint32_t *load;
    qs_locality *locality;
} slab;

static inline void count_spot(const slab *s, qs_spot spot) {
    uint32_t plane = spot.at[0] - s->first;
    if (plane < s->planes)
        record_load(s->locality,
                    ++s->load[(plane * s->width + spot.at[1]) * s->width + spot.at[2]]);
}

/* -1 before the slab, 0 in it and 1 beyond it. */
static int side_of_slab(const slab *s, qs_spot spot) {
    uint32_t plane = spot.at[0];
    return (plane >= s->first + s->planes) - (plane < s->first);
}

/* Counts the points from `from` to before `end`, along which the first coordinate must never turn
 * back. Those in the slab are then consecutive, and bisection finds the first. */
static void count_stretch(const slab *s, const qs_square_row *row, uint32_t from, uint32_t end) {
    if (from >= end)
        return;
    int start_side = side_of_slab(s, qs_square_row_spot(row, from));
    if (start_side != 0 && start_side == side_of_slab(s, qs_square_row_spot(row, end - 1)))
        return;
    for (uint32_t high = end; start_side != 0 && from < high;) {
        uint32_t middle = from + (high - from) / 2;
        if (side_of_slab(s, qs_square_row_spot(row, middle)) == start_side)
            from = middle + 1;
        else
            high = middle;
    }
    for (uint32_t i = from; i < end; i++) {
        qs_spot spot = qs_square_row_spot(row, i);
        if (side_of_slab(s, spot) != 0)
            return;
        count_spot(s, spot);
    }
}

/* Leaves out the row's two ends. A straight row never turns back, and in a folded one the first
 * coordinate rises up to i = j / 2 and falls from there on. */
static void count_row(const qs_layout_3d *layout, const slab *s, qs_corners corners, uint32_t j) {
    qs_square_row row = qs_square_row_of(layout, corners, j);
    uint32_t turn = layout->method == QS_IN_PLANES ? j / 2 + 1 : 1;
    count_stretch(s, &row, 1, turn);
    count_stretch(s, &row, turn, layout->sector->code->L);
}

static void count_slab(const qs_layout_3d *layout, const slab *s) {
    const qs_code *code = layout->sector->code;
    for (uint32_t vertex = 0; vertex < layout->first[QS_ROLES]; vertex++)
        count_spot(s, layout->vertices[vertex]);
    for (uint32_t edge = 0; edge < qs_edge_count(layout); edge++)
        count_row(layout, s, qs_edge_corners(layout, edge), 0);
    for (uint32_t square = 0; square < code->square_count; square++)
        for (uint32_t j = 1; j < code->L; j++)
            count_row(layout, s, qs_square_corners(layout, square), j);
}

static qseam_status count_in_slabs(const qs_layout_3d *layout, size_t slab_points,
                                   qs_locality *locality, qseam_error *error) {
    QS_SCRATCH(scratch);
    size_t width = layout->side + 1, planes = qs_min(width, qs_max(1, slab_points / width / width));
    slab s = {0, (uint32_t)planes, width, QS_NEW(&scratch, uint32_t, planes * width * width),
              locality};
    QS_TRY(qs_arena_status(&scratch, error));
    for (; s.first < width; s.first += s.planes) {
        memset(s.load, 0, planes * width * width * sizeof *s.load);
        count_slab(layout, &s);
    }
    return QSEAM_OK;
}

static qseam_status count_by_sorting(const qs_layout_3d *layout, qs_index points,
                                     qs_locality *locality, qseam_error *error) {
    QS_SCRATCH(scratch);
    uint64_t width = layout->side + 1;
    qs_entries spots = {&scratch, QS_NEW(&scratch, uint64_t, points), 0, points};
    QS_TRY(qs_arena_status(&scratch, error));
    for (qs_role role = 0; role < QS_ROLES; role++) {
        for (qs_index number = 0; number < qs_role_count(layout->sector->code, role); number++) {
            qs_spot spot = qs_layout_spot(layout, role, number);
            spots.keys[spots.count++] = (spot.at[0] * width + spot.at[1]) * width + spot.at[2];
        }
    }
    qs_entries_sort(&spots);
    for (uint32_t i = 0, load = 0; i < spots.count; i++) {
        load = i > 0 && spots.keys[i] == spots.keys[i - 1] ? load + 1 : 1;
        record_load(locality, load);
    }
    return QSEAM_OK;
}

qseam_status qs_measure_locality(const qs_layout_3d *layout, size_t slab_points,
                                 qs_locality *locality, qseam_error *error) {
    const qs_code *code = layout->sector->code;
    qs_index points = code->qubits + code->x_checks + code->z_checks, width = layout->side + 1;
    bool sorts = points <= MOST_SORTED && width * width * width > SPARSE_CUBE * points;
    if (!sorts && layout->side > QS_MAX_SIDE)
        return QS_BAD_INPUT(error,
                            "the cube's side would be %u, and the limit is %d for a code of more "
                            "than %d qubits and checks; this one has %" PRIu64,
                            layout->side, QS_MAX_SIDE, MOST_SORTED, points);
    *locality = (qs_locality){.longest_distance = longest_distance(layout)};
    return sorts ? count_by_sorting(layout, points, locality, error)
                 : count_in_slabs(layout, slab_points, locality, error);
}
