#include "code/sector.h"

static uint32_t *rows_of_entries(qs_arena *arena, const qs_sparse *matrix) {
    uint32_t *row_of = QS_NEW(arena, uint32_t, qs_sparse_entries(matrix));
    for (uint32_t row = 0; row_of && row < matrix->rows; row++)
        QS_EACH_IN_ROW (entry, matrix, row)
            row_of[entry] = row;
    return row_of;
}

static qs_square turned(const qs_sector *sector, uint32_t number) {
    qs_square square = sector->code->squares[number];
    return sector->mirrored ? (qs_square){square.z, square.q2, square.q1, square.x} : square;
}

static qseam_status make_faces(qs_arena *arena, qs_sector *sector, qseam_error *error) {
    QS_SCRATCH(scratch);
    uint32_t count = sector->code->square_count, *patch_of = QS_NEW(&scratch, uint32_t, count);
    QS_TRY(qs_arena_status(&scratch, error));
    for (uint32_t number = 0; number < count; number++)
        patch_of[number] = turned(sector, number).x;
    qs_sparse by_patch;
    sector->faces = QS_NEW(arena, qs_face, count);
    sector->square_face = QS_NEW(arena, uint32_t, count);
    QS_TRY(qs_sparse_group(arena, patch_of, count, sector->patches, &by_patch, error));
    sector->patch_start = by_patch.start;
    for (uint32_t f = 0; f < count; f++) {
        uint32_t number = by_patch.column[f];
        qs_square s = turned(sector, number);
        sector->square_face[number] = f;
        sector->faces[f] = (qs_face){
            number,
            {qs_sparse_find(sector->seams, s.x, s.q1), qs_sparse_find(sector->seams, s.x, s.q2)},
            {qs_sparse_find(sector->arms, s.z, s.q2), qs_sparse_find(sector->arms, s.z, s.q1)}};
    }
    return QSEAM_OK;
}

static qseam_status list_sides(qs_arena *arena, qs_sector *sector, qseam_error *error) {
    QS_SCRATCH(scratch);
    uint32_t sides = 2 * sector->code->square_count;
    uint32_t *seam = QS_NEW(&scratch, uint32_t, sides), *arm = QS_NEW(&scratch, uint32_t, sides);
    QS_TRY(qs_arena_status(&scratch, error));
    for (uint32_t side = 0; side < sides; side++) {
        seam[side] = sector->faces[side / 2].seam[side % 2];
        arm[side] = sector->faces[side / 2].arm[side % 2];
    }
    QS_TRY(qs_sparse_group(arena, seam, sides, qs_sparse_entries(sector->seams),
                           &sector->seam_sides, error));
    return qs_sparse_group(arena, arm, sides, qs_sparse_entries(sector->arms), &sector->arm_sides,
                           error);
}

static void place_blocks(qs_sector *sector) {
    const qs_scaffold *scaffold = &sector->code->scaffold;
    qs_index m = sector->m, x_edges = sector->regions;
    qs_index z_edges = x_edges + m * qs_sparse_entries(&scaffold->hx);
    sector->first_seam_qubit = sector->mirrored ? z_edges : x_edges;
    sector->first_arm_qubit = sector->mirrored ? x_edges : z_edges;
    sector->first_square_qubit = z_edges + m * qs_sparse_entries(&scaffold->hz);
    sector->first_arm_check = sector->u_checks;
    sector->first_square_check = sector->first_arm_check + m * qs_sparse_entries(sector->arms);
    sector->checks = sector->first_square_check + m * m * sector->code->square_count;
}

qseam_status qs_sector_init(qs_arena *arena, const qs_code *code, qs_pauli pauli, qs_sector *sector,
                            qseam_error *error) {
    if (code->family != QS_SUBDIVIDED)
        return QS_BAD_INPUT(error, "only a subdivided code has patches and T-regions");
    if (code->family != QS_SUBDIVIDED)
        return QS_BAD_INPUT(error, "this works on the patches of a subdivided code, and a layer "
                                   "code has none");
    const qs_scaffold *scaffold = &code->scaffold;
    bool mirrored = pauli == QS_Z_ERRORS;
    const qs_sparse *seams = mirrored ? &scaffold->hz : &scaffold->hx;
    const qs_sparse *arms = mirrored ? &scaffold->hx : &scaffold->hz;
    *sector = (qs_sector){.code = code,
                          .m = code->m,
                          .mirrored = mirrored,
                          .patches = seams->rows,
                          .regions = seams->columns,
                          .u_checks = arms->rows,
                          .seams = seams,
                          .arms = arms,
                          .logicals = mirrored ? &scaffold->lx : &scaffold->lz,
                          .seam_patch = rows_of_entries(arena, seams),
                          .arm_check = rows_of_entries(arena, arms)};
    place_blocks(sector);
    QS_TRY(qs_sparse_group(arena, seams->column, qs_sparse_entries(seams), sector->regions,
                           &sector->region_seams, error));
    QS_TRY(qs_sparse_group(arena, arms->column, qs_sparse_entries(arms), sector->regions,
                           &sector->region_arms, error));
    QS_TRY(make_faces(arena, sector, error));
    return list_sides(arena, sector, error);
}

uint32_t qs_sector_connected_seams(const qs_sector *sector, uint32_t first, bool *seen,
                                   uint32_t *queue) {
    uint32_t count = 0;
    seen[first] = true;
    queue[count++] = first;
    for (uint32_t i = 0; i < count; i++) {
        QS_EACH_IN_ROW (entry, &sector->seam_sides, queue[i]) {
            uint32_t side = sector->seam_sides.column[entry];
            uint32_t across = sector->faces[side / 2].seam[1 - side % 2];
            if (!seen[across])
                queue[count++] = across;
            seen[across] = true;
        }
    }
    return count;
}

qseam_status qs_sector_find_torn_patch(const qs_sector *sector, uint32_t *patch,
                                       qseam_error *error) {
    QS_SCRATCH(scratch);
    bool *seen = QS_NEW(&scratch, bool, qs_sparse_entries(sector->seams));
    uint32_t *queue = QS_NEW(&scratch, uint32_t, qs_sparse_max_weight(sector->seams));
    QS_TRY(qs_arena_status(&scratch, error));
    for (*patch = 0; *patch < sector->patches; ++*patch) {
        uint32_t seams = qs_sparse_weight(sector->seams, *patch);
        if (seams &&
            qs_sector_connected_seams(sector, sector->seams->start[*patch], seen, queue) < seams)
            return QSEAM_OK;
    }
    *patch = QS_NONE;
    return QSEAM_OK;
}
