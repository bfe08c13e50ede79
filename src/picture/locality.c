#include "picture/locality.h"

#include <math.h>
#include <string.h>

static uint64_t longest_step_squared(const qs_layout_3d *layout, qs_corners corners, uint32_t j) {
    uint32_t L = layout->sector->code->L;
    qs_strand strand = qs_strand_of(layout, corners, L, j, 1);
    qs_spot last = qs_strand_spot(&strand, 0);
    uint64_t longest = 0;
    for (uint32_t i = 1; i <= L; i++) {
        qs_spot spot = qs_strand_spot(&strand, i);
        int32_t x = spot.at[0] - last.at[0], y = spot.at[1] - last.at[1],
                z = spot.at[2] - last.at[2];
        longest = qs_max(longest, x * x + y * y + z * z);
        last = spot;
    }
    return longest;
}

/* Every two neighbouring points of the complex are a check and one of its qubits. */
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

/* The lattice points whose first coordinate is in [first, first + planes). */
typedef struct slab {
    uint32_t first, planes;
    size_t width;
    uint32_t *load;
    qs_locality *locality;
} slab;

static inline void count_spot(const slab *s, qs_spot spot) {
    uint32_t plane = spot.at[0] - s->first;
    if (plane >= s->planes)
        return;
    uint32_t load = ++s->load[(plane * s->width + spot.at[1]) * s->width + spot.at[2]];
    s->locality->occupied_points += load == 1;
    s->locality->most_at_a_point = (uint32_t)qs_max(s->locality->most_at_a_point, load);
}

/* Visits the inner points of a strand that may lie in the slab. */
static void count_strand(const slab *s, qs_strand strand, uint32_t L) {
    double step = strand.step[0] == 0 ? 1e-12 : strand.step[0];
    double enters = (s->first - 1.0 - strand.start[0]) / step,
           leaves = enters + (s->planes + 1) / step;
    uint32_t from = (uint32_t)fmin(L, fmax(1, fmin(enters, leaves)));
    uint32_t end = (uint32_t)fmin(L, fmax(0, fmax(enters, leaves) + 1));
    for (uint32_t i = from; i < end; i++)
        count_spot(s, qs_strand_spot(&strand, i));
}

static void count_slab(const qs_layout_3d *layout, const slab *s) {
    const qs_code *code = layout->sector->code;
    for (uint32_t vertex = 0; vertex < layout->first[QS_ROLES]; vertex++)
        count_spot(s, layout->vertices[vertex]);
    for (uint32_t edge = 0; edge < qs_edge_count(layout); edge++)
        count_strand(s, qs_strand_of(layout, qs_edge_corners(layout, edge), code->L, 0, 1),
                     code->L);
    for (uint32_t square = 0; square < code->square_count; square++)
        for (uint32_t j = 1; j < code->L; j++)
            count_strand(s, qs_strand_of(layout, qs_square_corners(layout, square), code->L, j, 1),
                         code->L);
}

qseam_status qs_measure_locality(const qs_layout_3d *layout, size_t slab_points,
                                 qs_locality *locality, qseam_error *error) {
    QS_SCRATCH(scratch);
    size_t width = layout->side + 1, planes = qs_min(width, qs_max(1, slab_points / width / width));
    slab s = {0, (uint32_t)planes, width, QS_NEW(&scratch, uint32_t, planes * width * width),
              locality};
    QS_TRY(qs_arena_status(&scratch, error));
    *locality = (qs_locality){.longest_distance = longest_distance(layout)};
    for (; s.first < width; s.first += s.planes) {
        memset(s.load, 0, planes * width * width * sizeof *s.load);
        count_slab(layout, &s);
    }
    return QSEAM_OK;
}
