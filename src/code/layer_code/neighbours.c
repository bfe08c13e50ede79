#include "code/layer_code/neighbours.h"

#include "base/sort.h"

#include <stdatomic.h>

enum { MOST_CHECKS = 3, MOST_REMEMBERED = 1 << 17 };

/* A remembered word has up to three numbers of this many bits, and above them a count plus one. It
 * is 0 until it is known. Threads that find it at the same time write the same value. */
enum { NUMBER_BITS = 20, COUNT_SHIFT = MOST_CHECKS * NUMBER_BITS };
#define NUMBER_MASK ((UINT64_C(1) << NUMBER_BITS) - 1)

typedef struct tables {
    qs_planes planes; /* first, for qs_planes_of */
    /* A word for each qubit, and one for each edge that a check may have. NULL in a large code. */
    _Atomic uint64_t *of_qubit, *of_check;
} tables;

qseam_status qs_prepare_neighbours(qs_arena *arena, qs_incidence *incidence, qseam_error *error) {
    tables *made = QS_NEW(arena, tables, 1);
    QS_TRY(qs_arena_status(arena, error));
    if (qs_max(incidence->code->qubits, incidence->checks) <= MOST_REMEMBERED) {
        made->of_qubit = QS_NEW(arena, _Atomic uint64_t, incidence->code->qubits);
        made->of_check = QS_NEW(arena, _Atomic uint64_t, QS_MOST_JOINED * incidence->checks);
    }
    incidence->tables = made;
    incidence->most_checks = MOST_CHECKS;
    incidence->most_qubits = QS_MOST_JOINED;
    QS_TRY(qs_arena_status(arena, error));
    return qs_planes_init(arena, incidence->code, &made->planes, error);
}

qs_grid qs_grid_of_tile(const qs_incidence *incidence, uint32_t tile) {
    const qs_planes *planes = qs_planes_of(incidence);
    return (qs_grid){.first_qubit = planes->numbers[QS_QUBITS].start[tile],
                     .first_check = planes->numbers[qs_role_for(incidence->pauli)].start[tile],
                     .width = planes->tiles[tile].count[QS_COLUMNS],
                     .height = planes->tiles[tile].count[QS_ROWS]};
}

/* Whether the spot's tile has a block before it in a direction, or else after it. */
static bool goes_on(const qs_planes *planes, qs_tile_spot spot, unsigned direction, bool before) {
    return before ? spot.block[direction] > 0
                  : spot.block[direction] + 1 < planes->tiles[spot.tile].count[direction];
}

static uint32_t find_checks(const qs_incidence *incidence, qs_index qubit, qs_index *ascending) {
    const qs_planes *planes = qs_planes_of(incidence);
    qs_role role = qs_role_for(incidence->pauli);
    qs_tile_spot spot = qs_find_in_tile(planes, QS_QUBITS, qubit);
    bool backward = incidence->pauli == QS_Z_ERRORS, is_down = spot.is_below != backward;
    if (spot.tile >= planes->first_grid &&
        goes_on(planes, spot, is_down ? QS_ROWS : QS_COLUMNS, backward)) {
        qs_grid around = qs_grid_of_tile(incidence, spot.tile);
        qs_index step = is_down ? around.width : 1;
        ascending[0] = around.first_check + (qs_index)spot.block[QS_ROWS] * around.width +
                       spot.block[QS_COLUMNS] - (backward ? step : 0);
        ascending[1] = ascending[0] + step;
        return 2;
    }
    qs_plane_point point = qs_point_at_spot(planes, QS_QUBITS, spot), checks[QS_MOST_JOINED];
    uint32_t count = qs_joined_points(planes, QS_QUBITS, &point, role, checks);
    for (uint32_t i = 0; i < count; i++)
        ascending[i] = qs_number_of_point(planes, role, &checks[i], spot.tile);
    qs_sort_by_insertion(ascending, count);
    return count;
}

static bool same_point(const qs_plane_point *a, const qs_plane_point *b) {
    return a->plane.kind == b->plane.kind && a->at[0] == b->at[0] && a->at[1] == b->at[1] &&
           a->at[2] == b->at[2];
}

static qs_edge edge_through(const qs_incidence *incidence, const qs_plane_point *check,
                            const qs_plane_point *qubit, uint32_t near) {
    const qs_planes *planes = qs_planes_of(incidence);
    qs_role role = qs_role_for(incidence->pauli);
    qs_plane_point ends[QS_MOST_JOINED];
    uint32_t degree = qs_joined_points(planes, QS_QUBITS, qubit, role, ends);
    qs_edge edge = {.fault = qs_number_of_point(planes, QS_QUBITS, qubit, near),
                    .other = degree == 1 ? QS_BOUNDARY : QS_HYPEREDGE};
    if (degree == 2)
        edge.other = qs_number_of_point(planes, role, &ends[same_point(&ends[0], check)], near);
    return edge;
}

static uint32_t edges_in_grid(const qs_incidence *incidence, qs_tile_spot spot, qs_index check,
                              qs_edge *edges) {
    const qs_planes *planes = qs_planes_of(incidence);
    qs_grid around = qs_grid_of_tile(incidence, spot.tile);
    qs_index width = around.width, beside = around.first_qubit + (check - around.first_check);
    qs_index below = beside + width * around.height;
    bool backward = incidence->pauli == QS_Z_ERRORS;
    qs_index left = backward ? below : beside - 1, above = backward ? beside : below - width;
    edges[0] = (qs_edge){.fault = left, .other = check - 1};
    edges[1] = (qs_edge){.fault = left + 1, .other = check + 1};
    edges[2] = (qs_edge){.fault = above, .other = check - width};
    edges[3] = (qs_edge){.fault = above + width, .other = check + width};
    for (unsigned side = 0; side < 4; side++) {
        unsigned direction = side < 2 ? QS_COLUMNS : QS_ROWS;
        if (goes_on(planes, spot, direction, side % 2 == 0))
            continue;
        qs_plane_point point = qs_point_at_spot(planes, qs_role_for(incidence->pauli), spot),
                       qubit = point;
        qubit.at[qs_plane_axis(point.plane.kind, direction)] += side % 2 ? 1 : -1U;
        edges[side] = edge_through(incidence, &point, &qubit, spot.tile);
    }
    return 4;
}

static uint32_t find_qubits(const qs_incidence *incidence, qs_index check, qs_edge *edges) {
    const qs_planes *planes = qs_planes_of(incidence);
    qs_role role = qs_role_for(incidence->pauli);
    qs_tile_spot spot = qs_find_in_tile(planes, role, check);
    if (spot.tile >= planes->first_grid)
        return edges_in_grid(incidence, spot, check, edges);
    qs_plane_point point = qs_point_at_spot(planes, role, spot), qubits[QS_MOST_JOINED];
    uint32_t count = qs_joined_points(planes, role, &point, QS_QUBITS, qubits);
    for (uint32_t i = 0; i < count; i++)
        edges[i] = edge_through(incidence, &point, &qubits[i], spot.tile);
    return count;
}

uint32_t qs_layer_checks_of(const qs_incidence *incidence, qs_index qubit, qs_index *ascending) {
    _Atomic uint64_t *words = ((const tables *)incidence->tables)->of_qubit;
    if (!words)
        return find_checks(incidence, qubit, ascending);
    uint64_t word = atomic_load_explicit(&words[qubit], memory_order_relaxed);
    if (!word) {
        uint32_t found = find_checks(incidence, qubit, ascending);
        for (word = (found + UINT64_C(1)) << COUNT_SHIFT; found-- > 0;)
            word |= ascending[found] << found * NUMBER_BITS;
        atomic_store_explicit(&words[qubit], word, memory_order_relaxed);
    }
    uint32_t count = (uint32_t)(word >> COUNT_SHIFT) - 1;
    for (uint32_t i = 0; i < count; i++)
        ascending[i] = word >> i * NUMBER_BITS & NUMBER_MASK;
    return count;
}

/* A check's first word is written last, and so vouches for the others. Adding 2 to an edge's
 * `other` turns QS_HYPEREDGE and QS_BOUNDARY into small numbers. */
uint32_t qs_layer_qubits_of(const qs_incidence *incidence, qs_index check, qs_edge *edges) {
    _Atomic uint64_t *words = ((const tables *)incidence->tables)->of_check;
    if (!words)
        return find_qubits(incidence, check, edges);
    words += QS_MOST_JOINED * check;
    uint64_t first = atomic_load_explicit(words, memory_order_acquire);
    uint32_t count =
        first ? (uint32_t)(first >> COUNT_SHIFT) - 1 : find_qubits(incidence, check, edges);
    for (uint32_t i = count; !first && i-- > 0;)
        atomic_store_explicit(&words[i],
                              (count + UINT64_C(1)) << COUNT_SHIFT |
                                  (edges[i].other + 2) << NUMBER_BITS | edges[i].fault,
                              memory_order_release);
    for (uint32_t i = 0; first && i < count; i++) {
        uint64_t word = atomic_load_explicit(&words[i], memory_order_relaxed);
        edges[i] = (qs_edge){.fault = word & NUMBER_MASK,
                             .other = (word >> NUMBER_BITS & NUMBER_MASK) - 2};
    }
    return count;
}
