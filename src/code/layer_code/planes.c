#include "code/layer_code/planes.h"

#include <inttypes.h>

uint32_t qs_plane_number(const qs_code *code, qs_plane plane) {
    uint32_t number = plane.of;
    for (qs_role kind = 0; kind < plane.kind; kind++)
        number += qs_scaffold_count(&code->scaffold, kind);
    return number;
}

static uint32_t last_plane(const qs_code *code, qs_role kind) {
    return (uint32_t)qs_max(1, qs_scaffold_count(&code->scaffold, kind)) - 1;
}

uint32_t qs_last_block(const qs_code *code, qs_role axis) {
    return last_plane(code, axis) * code->spacing;
}

/* The first block begins this many points before the box, which puts Z checks first in blocks. */
static uint32_t overhang(qs_role kind, unsigned direction) {
    return kind == QS_X_CHECKS || (kind == QS_QUBITS && direction == QS_COLUMNS);
}

/* How many of a tile's blocks have a point in their lower or upper half, and right or left half. */
static qs_index count_corner(const qs_code *code, const qs_tile *tile, bool below, bool right) {
    qs_index product = 1;
    for (unsigned direction = 0; direction < QS_PLANE_DIRECTIONS; direction++) {
        qs_role kind = tile->plane.kind;
        bool is_second = direction == QS_ROWS ? below : right;
        uint32_t first = tile->first[direction], count = tile->count[direction];
        bool lacks_one =
            overhang(kind, direction)
                ? !is_second && first == 0
                : is_second && first + count > qs_last_block(code, qs_plane_axis(kind, direction));
        product *= count - lacks_one;
    }
    return product;
}

static qs_index count_in_tile(const qs_code *code, const qs_tile *tile, qs_role role) {
    if (role != QS_QUBITS)
        return count_corner(code, tile, role == QS_X_CHECKS, role == QS_X_CHECKS);
    return count_corner(code, tile, false, true) + count_corner(code, tile, true, false);
}

qs_index qs_count_plane_points(const qs_code *code, qs_role role) {
    qs_index sum = 0;
    for (qs_role kind = 0; kind < QS_ROLES; kind++) {
        qs_tile whole = {.plane.kind = kind};
        for (unsigned direction = 0; direction < QS_PLANE_DIRECTIONS; direction++)
            whole.count[direction] = qs_last_block(code, qs_plane_axis(kind, direction)) + 1;
        sum += count_in_tile(code, &whole, role) * qs_scaffold_count(&code->scaffold, kind);
    }
    return sum;
}

/* Notes that a plane is glued to another. Lines on the rim are noted apart from these. */
static void note_line(const qs_code *code, qs_entries lines[QS_PLANE_DIRECTIONS], qs_plane plane,
                      qs_plane other) {
    if (other.of > 0 && other.of < last_plane(code, other.kind))
        qs_entries_add(&lines[qs_plane_axis(plane.kind, QS_COLUMNS) == other.kind],
                       qs_plane_number(code, plane), other.of);
}

static void note_glue(const qs_code *code, qs_entries lines[QS_PLANE_DIRECTIONS], qs_plane a,
                      qs_plane b) {
    note_line(code, lines, a, b);
    note_line(code, lines, b, a);
}

static void note_rims(const qs_code *code, qs_entries lines[QS_PLANE_DIRECTIONS]) {
    uint32_t plane = 0;
    for (qs_role kind = 0; kind < QS_ROLES; kind++) {
        for (uint32_t of = 0; of < qs_scaffold_count(&code->scaffold, kind); of++, plane++) {
            for (unsigned direction = 0; direction < QS_PLANE_DIRECTIONS; direction++) {
                uint32_t last = last_plane(code, qs_plane_axis(kind, direction));
                qs_entries_add(&lines[direction], plane, 0);
                if (last > 0)
                    qs_entries_add(&lines[direction], plane, last);
            }
        }
    }
}

static qseam_status find_lines(qs_arena *arena, qs_planes *planes, qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_code *code = planes->code;
    qs_entries lines[QS_PLANE_DIRECTIONS] = {{.arena = &scratch}, {.arena = &scratch}};
    note_rims(code, lines);
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        const qs_sparse *checks = qs_checks_for(code, pauli);
        for (uint32_t check = 0; check < checks->rows; check++)
            QS_EACH_IN_ROW (entry, checks, check)
                note_glue(code, lines, (qs_plane){.kind = qs_role_for(pauli), .of = check},
                          (qs_plane){.kind = QS_QUBITS, .of = checks->column[entry]});
    }
    for (const qs_square *s = code->squares; s < code->squares + code->square_count; s++)
        if (s == code->squares || s->x != s[-1].x || s->z != s[-1].z)
            note_glue(code, lines, (qs_plane){.kind = QS_X_CHECKS, .of = s->x},
                      (qs_plane){.kind = QS_Z_CHECKS, .of = s->z});
    for (unsigned direction = 0; direction < QS_PLANE_DIRECTIONS; direction++)
        QS_TRY(qs_sparse_from_entries(arena, &lines[direction],
                                      qs_plane_number(code, (qs_plane){.kind = QS_ROLES}),
                                      QS_SCAFFOLD_LIMIT, &planes->lines[direction], error));
    return QSEAM_OK;
}

/* A plane's rows, or columns, of tiles. The even ones are its lines. */
static uint32_t count_strips(const qs_planes *planes, uint32_t plane, unsigned direction) {
    return 2 * qs_sparse_weight(&planes->lines[direction], plane) - 1;
}

static void add_tiles(qs_planes *planes, qs_plane plane, uint32_t next[2]) {
    uint32_t number = qs_plane_number(planes->code, plane), spacing = planes->code->spacing;
    uint32_t columns = count_strips(planes, number, QS_COLUMNS);
    uint32_t count = columns * count_strips(planes, number, QS_ROWS);
    planes->first_place[number + 1] = planes->first_place[number] + count;
    for (uint32_t place = 0; place < count; place++) {
        const uint32_t strip[QS_PLANE_DIRECTIONS] = {place / columns, place % columns};
        uint32_t tile = next[strip[QS_ROWS] % 2 && strip[QS_COLUMNS] % 2]++;
        planes->tile_at[planes->first_place[number] + place] = tile;
        planes->tiles[tile] = (qs_tile){
            .plane = plane, .place = planes->first_place[number] + place, .places_a_row = columns};
        for (unsigned direction = 0; direction < QS_PLANE_DIRECTIONS; direction++) {
            const qs_sparse *lines = &planes->lines[direction];
            const uint32_t *line = lines->column + lines->start[number] + strip[direction] / 2;
            bool is_between = strip[direction] % 2;
            planes->tiles[tile].first[direction] = line[0] * spacing + is_between;
            planes->tiles[tile].count[direction] =
                is_between ? (line[1] - line[0]) * spacing - 1 : 1;
        }
    }
}

static qseam_status make_tiles(qs_arena *arena, qs_planes *planes, qseam_error *error) {
    uint32_t count = planes->lines[QS_ROWS].rows;
    uint64_t tiles = 0, grids = 0;
    for (uint32_t plane = 0; plane < count; plane++) {
        uint64_t rows = count_strips(planes, plane, QS_ROWS);
        uint64_t columns = count_strips(planes, plane, QS_COLUMNS);
        tiles += rows * columns;
        grids += (rows / 2) * (columns / 2);
    }
    if (tiles > QS_SPARSE_LIMIT)
        return QS_BAD_INPUT(error,
                            "the lines of this layer code cut its planes into %" PRIu64
                            " tiles, and the most is %u",
                            tiles, QS_SPARSE_LIMIT);
    planes->tile_count = (uint32_t)tiles;
    planes->first_grid = (uint32_t)(tiles - grids);
    planes->first_place = QS_NEW(arena, uint32_t, count + 1);
    planes->tile_at = QS_NEW(arena, uint32_t, tiles);
    planes->tiles = QS_NEW(arena, qs_tile, tiles);
    QS_TRY(qs_arena_status(arena, error));
    uint32_t next[2] = {0, planes->first_grid};
    for (qs_role kind = 0; kind < QS_ROLES; kind++)
        for (uint32_t of = 0; of < qs_scaffold_count(&planes->code->scaffold, kind); of++)
            add_tiles(planes, (qs_plane){.kind = kind, .of = of}, next);
    return QSEAM_OK;
}

qseam_status qs_planes_init(qs_arena *arena, const qs_code *code, qs_planes *planes,
                            qseam_error *error) {
    *planes = (qs_planes){.code = code, .by_gap = qs_divider_of(2 * code->spacing)};
    QS_TRY(find_lines(arena, planes, error));
    QS_TRY(make_tiles(arena, planes, error));
    for (qs_role role = 0; role < QS_ROLES; role++) {
        planes->last_block[role] = qs_last_block(code, role);
        qs_index *start = QS_NEW(arena, qs_index, planes->tile_count + 1);
        QS_TRY(qs_arena_status(arena, error));
        for (uint32_t tile = 0; tile < planes->tile_count; tile++)
            start[tile + 1] = start[tile] + count_in_tile(code, &planes->tiles[tile], role);
        QS_TRY(qs_locator_init(arena, start, planes->tile_count, &planes->numbers[role], error));
    }
    return QSEAM_OK;
}

/* Where a tile's qubits in the lower halves of blocks start. A tile on the rim is one block thick,
 * so each corner of a block has a point in all of a tile's blocks or in none. */
static qs_index first_qubit_below(const qs_planes *planes, uint32_t number) {
    const qs_tile *tile = &planes->tiles[number];
    const qs_index *start = &planes->numbers[QS_QUBITS].start[number];
    qs_index blocks = (qs_index)tile->count[QS_ROWS] * tile->count[QS_COLUMNS];
    if (start[1] - start[0] == 2 * blocks)
        return start[0] + blocks;
    return start[0] + count_corner(planes->code, tile, false, true);
}

qs_tile_spot qs_find_in_tile(const qs_planes *planes, qs_role role, qs_index number) {
    qs_tile_spot spot = {.tile = qs_locate(&planes->numbers[role], number),
                         .is_below = role == QS_X_CHECKS};
    qs_index first = planes->numbers[role].start[spot.tile];
    if (role == QS_QUBITS) {
        qs_index below = first_qubit_below(planes, spot.tile);
        spot.is_below = number >= below;
        first = spot.is_below ? below : first;
    }
    uint32_t width = planes->tiles[spot.tile].count[QS_COLUMNS];
    spot.block[QS_ROWS] = (uint32_t)((number - first) / width);
    spot.block[QS_COLUMNS] = (uint32_t)((number - first) % width);
    return spot;
}

qs_plane_point qs_point_at_spot(const qs_planes *planes, qs_role role, qs_tile_spot spot) {
    const qs_tile *tile = &planes->tiles[spot.tile];
    qs_role kind = tile->plane.kind;
    const bool is_second[QS_PLANE_DIRECTIONS] = {spot.is_below,
                                                 spot.is_below != (role == QS_QUBITS)};
    qs_plane_point point = {.plane = tile->plane};
    point.at[kind] = 2 * planes->code->spacing * tile->plane.of;
    for (unsigned direction = 0; direction < QS_PLANE_DIRECTIONS; direction++)
        point.at[qs_plane_axis(kind, direction)] =
            2 * (tile->first[direction] + spot.block[direction]) + is_second[direction] -
            overhang(kind, direction);
    return point;
}

/* Counted from the start of the plane's first block. */
static uint32_t within_plane(const qs_plane_point *point, unsigned direction) {
    qs_role kind = point->plane.kind;
    return point->at[qs_plane_axis(kind, direction)] + overhang(kind, direction);
}

bool qs_is_second_in_block(const qs_plane_point *point, unsigned direction) {
    return within_plane(point, direction) % 2;
}

static uint32_t strip_of(const qs_planes *planes, uint32_t plane, unsigned direction,
                         uint32_t block) {
    const qs_sparse *lines = &planes->lines[direction];
    const uint32_t *line = lines->column + lines->start[plane];
    uint32_t passed = qs_divide(2 * block, planes->by_gap), found = 0;
    for (uint32_t left = qs_sparse_weight(lines, plane); left > 1; left -= left / 2)
        found += line[found + left / 2] <= passed ? left / 2 : 0;
    return 2 * found + (block > line[found] * planes->code->spacing);
}

/* The way from a tile towards a block of its plane, in one direction: -1, 0 or 1. */
static uint32_t way_to(const qs_tile *tile, unsigned direction, uint32_t block) {
    return (uint32_t)(block >= tile->first[direction] + tile->count[direction]) -
           (block < tile->first[direction]);
}

qs_index qs_number_of_point(const qs_planes *planes, qs_role role, const qs_plane_point *point,
                            uint32_t near) {
    uint32_t down = within_plane(point, QS_ROWS), row = down / 2;
    uint32_t column = within_plane(point, QS_COLUMNS) / 2;
    const qs_tile *tile = &planes->tiles[near];
    if (tile->plane.kind != point->plane.kind || tile->plane.of != point->plane.of) {
        uint32_t plane = qs_plane_number(planes->code, point->plane);
        near = planes->tile_at[planes->first_place[plane] +
                               strip_of(planes, plane, QS_ROWS, row) *
                                   count_strips(planes, plane, QS_COLUMNS) +
                               strip_of(planes, plane, QS_COLUMNS, column)];
        tile = &planes->tiles[near];
    }
    for (;;) {
        uint32_t on_rows = way_to(tile, QS_ROWS, row),
                 on_columns = way_to(tile, QS_COLUMNS, column);
        if (!(on_rows | on_columns))
            break;
        near = planes->tile_at[tile->place + on_rows * tile->places_a_row + on_columns];
        tile = &planes->tiles[near];
    }
    qs_index first = role == QS_QUBITS && down % 2 ? first_qubit_below(planes, near)
                                                   : planes->numbers[role].start[near];
    return first + (qs_index)(row - tile->first[QS_ROWS]) * tile->count[QS_COLUMNS] + column -
           tile->first[QS_COLUMNS];
}

/* Whether a square of these checks holds the points `along` and `along` + 1 of the qubits' axis. */
static bool square_spans(const qs_planes *planes, uint32_t x, uint32_t z, uint32_t along) {
    const qs_square *square = planes->code->squares;
    uint32_t passed = qs_divide(along, planes->by_gap), left = planes->code->square_count;
    for (; left > 1; left -= left / 2) {
        const qs_square *s = &square[left / 2];
        if (s->x != x ? s->x < x : s->z != z ? s->z < z : s->q1 <= passed)
            square = s;
    }
    return left && square->x == x && square->z == z && square->q1 <= passed && passed < square->q2;
}

/* Whether the point is glued to one in a plane of another kind, and if so to which. */
static bool find_glued(const qs_planes *planes, const qs_plane_point *point, qs_role kind,
                       qs_plane_point *glued) {
    const qs_code *code = planes->code;
    uint32_t of[QS_ROLES] = {0};
    of[point->plane.kind] = point->plane.of;
    of[kind] = qs_divide(point->at[kind], planes->by_gap);
    if (2 * code->spacing * of[kind] != point->at[kind] ||
        of[kind] >= qs_scaffold_count(&code->scaffold, kind))
        return false;
    *glued = *point;
    glued->plane = (qs_plane){.kind = kind, .of = of[kind]};
    if (kind == QS_QUBITS || point->plane.kind == QS_QUBITS) {
        qs_role check = kind == QS_QUBITS ? point->plane.kind : kind;
        return qs_sparse_find(check == QS_X_CHECKS ? &code->scaffold.hx : &code->scaffold.hz,
                              of[check], of[QS_QUBITS]) != QS_NONE;
    }
    /* A square glues each point of its Z check's plane to the next point of its X check's. */
    uint32_t along = point->at[QS_QUBITS] - (kind == QS_Z_CHECKS);
    glued->at[QS_QUBITS] = along + (kind == QS_X_CHECKS);
    return along != UINT32_MAX && square_spans(planes, of[QS_X_CHECKS], of[QS_Z_CHECKS], along);
}

/* Z checks stand above qubits, and those above X checks. Glue joins a point to one that stands
 * lower in a plane that stands lower. */
static int standing(qs_role role) {
    return role == QS_Z_CHECKS ? 1 : role == QS_X_CHECKS ? -1 : 0;
}

uint32_t qs_joined_points(const qs_planes *planes, qs_role role, const qs_plane_point *point,
                          qs_role wanted, qs_plane_point joined[QS_MOST_JOINED]) {
    qs_role kind = point->plane.kind;
    uint32_t count = 0;
    for (unsigned direction = QS_PLANE_DIRECTIONS; direction-- > 0;) {
        /* A qubit's Z checks lie in the direction in which it is second in its block. */
        if (role == QS_QUBITS && qs_is_second_in_block(point, direction) != (wanted == QS_Z_CHECKS))
            continue;
        qs_role axis = qs_plane_axis(kind, direction);
        if (point->at[axis] > 0) {
            joined[count] = *point;
            joined[count++].at[axis]--;
        }
        if (point->at[axis] < 2 * planes->last_block[axis]) {
            joined[count] = *point;
            joined[count++].at[axis]++;
        }
    }
    for (qs_role other = 0; other < QS_ROLES; other++)
        if ((standing(other) - standing(kind)) * (standing(wanted) - standing(role)) > 0)
            count += find_glued(planes, point, other, &joined[count]);
    return count;
}
