#include "partition/split.h"

#include "partition/metis_call.h"

/* With this many vertices for each part, METIS can balance the parts to a few per cent. */
enum { VERTICES_A_PART = 16 };

/* Collects a graph's edges in any order. One that is added several times weighs that much more. */
static void join(qs_entries *edges, size_t a, size_t b) {
    if (a != b) {
        qs_entries_add(edges, (uint32_t)a, (uint32_t)b);
        qs_entries_add(edges, (uint32_t)b, (uint32_t)a);
    }
}

static qseam_status cut(qs_entries *edges, size_t vertices, const uint64_t *vertex_weight,
                        uint32_t parts, uint32_t *part_of, qseam_error *error) {
    uint32_t *start = QS_NEW(edges->arena, uint32_t, vertices + 1);
    uint32_t *neighbour = QS_NEW(edges->arena, uint32_t, edges->count), count = 0;
    uint64_t *weight = QS_NEW(edges->arena, uint64_t, edges->count);
    QS_TRY(qs_arena_status(edges->arena, error));
    qs_entries_sort(edges);
    for (size_t i = 0; i < edges->count; i++) {
        if (i == 0 || edges->keys[i] != edges->keys[i - 1]) {
            start[(edges->keys[i] >> 32) + 1]++;
            neighbour[count++] = (uint32_t)edges->keys[i];
        }
        weight[count - 1]++;
    }
    for (size_t vertex = 0; vertex < vertices; vertex++)
        start[vertex + 1] += start[vertex];
    qs_graph graph = {(uint32_t)vertices, start, neighbour, weight, vertex_weight};
    return qs_cut_graph(&graph, parts, part_of, error);
}

/* Every piece of the split is a vertex, numbered by its place in the split's one array. */
static size_t vertex_of(const qs_split *split, const uint32_t *owner) {
    return (size_t)(owner - split->qubit);
}

/* Joins a square's bands to each other and to its four edges. The first and the last line lie along
 * an edge each, and every line ends on the other two. The side of a band is `bands` times as long
 * as its end, so that join is repeated as often, up to a limit. */
static void join_square(qs_entries *edges, const qs_code *code, const qs_split *split,
                        uint32_t number) {
    qs_square s = code->squares[number];
    const uint32_t *x_edge = split->edge[QS_Z_ERRORS], *z_edge = split->edge[QS_X_ERRORS];
    const qs_sparse *hx = &code->scaffold.hx, *hz = &code->scaffold.hz;
    size_t before = vertex_of(split, &x_edge[qs_sparse_find(hx, s.x, s.q2)]);
    size_t after = vertex_of(split, &z_edge[qs_sparse_find(hz, s.z, s.q1)]);
    size_t left = vertex_of(split, &x_edge[qs_sparse_find(hx, s.x, s.q1)]);
    size_t right = vertex_of(split, &z_edge[qs_sparse_find(hz, s.z, s.q2)]);
    size_t first = vertex_of(split, &split->band[(size_t)number * split->bands]);
    for (size_t band = 0; band <= split->bands; band++) {
        size_t next = band < split->bands ? first + band : after;
        for (uint32_t unit = 0; unit < qs_min(split->bands, VERTICES_A_PART); unit++)
            join(edges, band ? first + band - 1 : before, next);
        if (band < split->bands) {
            join(edges, next, left);
            join(edges, next, right);
        }
    }
}

/* A vertex weighs as much as its qubits. Those outside squares count several times, since they are
 * handled one at a time, and those inside a vector at a time. */
static qseam_status cut_code(const qs_code *code, qs_split *split, qseam_error *error) {
    enum { COST_OUTSIDE_SQUARES = 4 };
    QS_SCRATCH(scratch);
    qs_entries edges = {.arena = &scratch};
    uint64_t m = code->m, *weight = QS_NEW(&scratch, uint64_t, split->pieces);
    QS_TRY(qs_arena_status(&scratch, error));
    for (size_t vertex = 0; vertex < split->pieces; vertex++)
        weight[vertex] = COST_OUTSIDE_SQUARES;
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        const qs_sparse *checks = qs_checks_for(code, pauli);
        for (uint32_t check = 0; check < checks->rows; check++) {
            QS_EACH_IN_ROW (edge, checks, check) {
                size_t vertex = vertex_of(split, &split->edge[pauli][edge]);
                weight[vertex] = COST_OUTSIDE_SQUARES * m;
                join(&edges, vertex, vertex_of(split, &split->check[pauli][check]));
                join(&edges, vertex, checks->column[edge]);
            }
        }
    }
    for (size_t i = 0; i < (size_t)code->square_count * split->bands; i++) {
        uint32_t band = (uint32_t)(i % split->bands);
        weight[vertex_of(split, &split->band[i])] =
            2 * m * (qs_band_start(split, code->m, band + 1) - qs_band_start(split, code->m, band));
    }
    for (uint32_t square = 0; square < code->square_count && m; square++)
        join_square(&edges, code, split, square);
    return cut(&edges, split->pieces, weight, split->parts, split->qubit, error);
}

/* Whole squares have the shortest borders, so they are kept if they come out even. */
static uint32_t bands_for(const qs_code *code, uint32_t parts) {
    uint64_t squares = qs_max(1, code->square_count);
    if (squares % parts == 0)
        return 1;
    return (uint32_t)qs_max(
        1, qs_min(code->m, qs_ceil_div((uint64_t)VERTICES_A_PART * parts, squares)));
}

static qseam_status split_code(qs_arena *arena, const qs_code *code, uint32_t parts, qs_team *team,
                               qs_split *split, qseam_error *error) {
    qseam_status status = qs_split_init(arena, code, parts, bands_for(code, parts), split, error);
    if (status == QSEAM_OK && parts > 1 && team->rank == 0)
        status = cut_code(code, split, error);
    QS_TRY(qs_team_agree(team, status, error));
    qs_team_broadcast(team, 0, split->qubit, split->pieces * sizeof *split->qubit);
    return QSEAM_OK;
}

qseam_status qs_split_by_patches(qs_arena *arena, const qs_sector *sector,
                                 const qs_ownership *owners, uint32_t parts, qs_split *split,
                                 qseam_error *error) {
    QS_TRY(qs_split_init(arena, sector->code, parts, 1, split, error));
    qs_pauli seen = sector->mirrored ? QS_Z_ERRORS : QS_X_ERRORS;
    qs_pauli other = sector->mirrored ? QS_X_ERRORS : QS_Z_ERRORS;
    memcpy(split->qubit, owners->region, sector->regions * sizeof *split->qubit);
    memcpy(split->check[seen], owners->u_check, sector->u_checks * sizeof *split->qubit);
    memcpy(split->check[other], owners->patch, sector->patches * sizeof *split->qubit);
    for (uint32_t arm = 0; arm < qs_sparse_entries(sector->arms); arm++)
        split->edge[seen][arm] = qs_arm_owner(sector, owners, arm);
    for (uint32_t seam = 0; seam < qs_sparse_entries(sector->seams); seam++)
        split->edge[other][seam] = qs_seam_owner(sector, owners, seam);
    for (uint32_t face = 0; face < sector->code->square_count; face++)
        split->band[sector->faces[face].square] = qs_face_owner(sector, owners, face);
    return QSEAM_OK;
}

/* The vertices are the bytes of a row of detectors. A fault will belong to the owner of its first
 * detector, so it joins that detector's byte to the bytes of its other detectors. */
static qseam_status cut_model(const qs_stored_model *model, size_t bytes, uint32_t parts,
                              uint32_t *byte_owner, qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_sparse *detectors = &model->detectors;
    qs_entries edges = {.arena = &scratch};
    uint64_t *weight = QS_NEW(&scratch, uint64_t, bytes);
    QS_TRY(qs_arena_status(&scratch, error));
    for (uint32_t fault = 0; fault < detectors->rows; fault++) {
        QS_EACH_IN_ROW (entry, detectors, fault) {
            weight[detectors->column[entry] / 8]++;
            join(&edges, detectors->column[detectors->start[fault]] / 8,
                 detectors->column[entry] / 8);
        }
    }
    return cut(&edges, bytes, weight, parts, byte_owner, error);
}

static qseam_status split_stored_model(qs_arena *arena, const qs_stored_model *model,
                                       uint32_t parts, qs_team *team, uint32_t **byte_owner,
                                       qseam_error *error) {
    size_t bytes = qs_bytes_for(model->detectors.columns);
    *byte_owner = QS_NEW(arena, uint32_t, bytes);
    qseam_status status = qs_arena_status(arena, error);
    if (status == QSEAM_OK && parts > 1 && team->rank == 0)
        status = cut_model(model, bytes, parts, *byte_owner, error);
    QS_TRY(qs_team_agree(team, status, error));
    qs_team_broadcast(team, 0, *byte_owner, bytes * sizeof **byte_owner);
    return QSEAM_OK;
}

qseam_status qs_choose_parts(qs_arena *arena, qs_subject subject, qs_team *team,
                             uint32_t on_each_rank, qs_parts *parts, qseam_error *error) {
    uint32_t count = team->size * on_each_rank;
    QS_TRY(qs_team_agree(team, qs_parts_start(arena, subject, team, on_each_rank, parts, error),
                         error));
    QS_TRY(subject.code
               ? split_code(arena, subject.code, count, team, &parts->split, error)
               : split_stored_model(arena, subject.stored, count, team, &parts->byte_owner, error));
    return qs_team_agree(team, qs_parts_finish(arena, parts, error), error);
}
