#include "partition/split.h"

#include "base/word_list.h"
#include "code/subdivided.h"
#include "partition/metis_call.h"

#include <stdlib.h>

/* Collects a graph's edges in any order. One that is added several times weighs that much more. */
static void join(qs_entries *edges, size_t a, size_t b) {
    if (a != b) {
        qs_entries_add(edges, (uint32_t)a, (uint32_t)b);
        qs_entries_add(edges, (uint32_t)b, (uint32_t)a);
    }
}

/* The edges must be sorted. Each weighs 1 if `edge_weight` is NULL. */
static qseam_status cut(const qs_entries *edges, const uint64_t *edge_weight, size_t vertices,
                        const uint64_t *vertex_weight, uint32_t parts, uint32_t *part_of,
                        qseam_error *error) {
    uint32_t *start = QS_NEW(edges->arena, uint32_t, vertices + 1);
    uint32_t *neighbour = QS_NEW(edges->arena, uint32_t, edges->count), count = 0;
    uint64_t *weight = QS_NEW(edges->arena, uint64_t, edges->count);
    QS_TRY(qs_arena_status(edges->arena, error));
    for (size_t i = 0; i < edges->count; i++) {
        if (i == 0 || edges->keys[i] != edges->keys[i - 1]) {
            start[(edges->keys[i] >> 32) + 1]++;
            neighbour[count++] = (uint32_t)edges->keys[i];
        }
        weight[count - 1] += edge_weight ? edge_weight[i] : 1;
    }
    for (size_t vertex = 0; vertex < vertices; vertex++)
        start[vertex + 1] += start[vertex];
    qs_metis_graph graph = {(uint32_t)vertices, start, neighbour, weight, vertex_weight};
    return qs_cut_graph(&graph, parts, part_of, error);
}

static int compare_joins(const void *left, const void *right) {
    const struct qs_piece_join *a = left, *b = right;
    if (a->from != b->from)
        return a->from < b->from ? -1 : 1;
    return (a->to > b->to) - (a->to < b->to);
}

static qseam_status weigh(qs_arena *arena, const qs_code *code, const qs_split *split,
                          qs_piece_graph *pieces, qseam_error *error) {
    *pieces = (qs_piece_graph){.arena = arena, .weight = QS_NEW(arena, uint64_t, split->pieces)};
    QS_TRY(qs_arena_status(arena, error));
    code->geometry->weigh_pieces(code, split->bands, pieces);
    return qs_arena_status(arena, error);
}

static qseam_status cut_code(const qs_code *code, qs_split *split, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_piece_graph pieces;
    QS_TRY(weigh(&scratch, code, split, &pieces, error));
    qs_entries edges = {.arena = &scratch};
    uint64_t *weight = QS_NEW(&scratch, uint64_t, pieces.count);
    QS_TRY(qs_arena_status(&scratch, error));
    if (pieces.count)
        qsort(pieces.joins, pieces.count, sizeof *pieces.joins, compare_joins);
    for (size_t i = 0; i < pieces.count; i++) {
        qs_entries_add(&edges, pieces.joins[i].from, pieces.joins[i].to);
        weight[i] = pieces.joins[i].weight;
    }
    return cut(&edges, weight, split->pieces, pieces.weight, split->parts, split->owner, error);
}

qseam_status qs_measure_split(const qs_code *code, const qs_split *split, qs_split_quality *quality,
                              qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_piece_graph pieces;
    qs_word_list neighbours = {0};
    uint64_t *work = QS_NEW(&scratch, uint64_t, split->parts), heaviest = 0, all = 0;
    QS_TRY(weigh(&scratch, code, split, &pieces, error));
    *quality = (qs_split_quality){0};
    for (size_t piece = 0; piece < split->pieces; piece++)
        work[split->owner[piece]] += pieces.weight[piece];
    for (uint32_t part = 0; part < split->parts; part++) {
        heaviest = qs_max(heaviest, work[part]);
        all += work[part];
        quality->empty_parts += work[part] == 0;
    }
    quality->imbalance = (double)heaviest * split->parts / (double)all - 1;
    for (size_t i = 0; i < pieces.count; i++) {
        uint32_t from = split->owner[pieces.joins[i].from], to = split->owner[pieces.joins[i].to];
        quality->cut += from < to ? pieces.joins[i].weight : 0;
        if (from != to && pieces.joins[i].weight)
            qs_word_list_add(&scratch, &neighbours, qs_pair(from, to));
    }
    qs_sort_distinct(&scratch, &neighbours);
    for (size_t first = 0, end = 0; first < neighbours.count; first = end) {
        end = qs_end_of_run(&neighbours, first);
        quality->most_neighbours = (uint32_t)qs_max(quality->most_neighbours, end - first);
    }
    return qs_arena_status(&scratch, error);
}

/* Slabs have shorter borders than METIS finds only while they are few. */
static qseam_status try_slabs(qs_arena *arena, const qs_code *code, qs_split *split,
                              qseam_error *error) {
    enum { MOST_SLABS = 16 };
    const double tolerated_imbalance = 0.03;
    if (!code->geometry->deal_in_slabs || split->parts > MOST_SLABS)
        return QSEAM_OK;
    qs_split slabs;
    qs_split_quality found, other;
    QS_TRY(qs_split_init(arena, code, split->parts, split->parts, &slabs, error));
    code->geometry->deal_in_slabs(code, slabs.parts, slabs.owner);
    QS_TRY(qs_measure_split(code, split, &found, error));
    QS_TRY(qs_measure_split(code, &slabs, &other, error));
    if (other.cut < found.cut && other.imbalance <= found.imbalance + tolerated_imbalance)
        *split = slabs;
    return QSEAM_OK;
}

qseam_status qs_choose_split(qs_arena *arena, const qs_code *code, uint32_t parts, qs_split *split,
                             qseam_error *error) {
    QS_TRY(
        qs_split_init(arena, code, parts, code->geometry->choose_bands(code, parts), split, error));
    if (parts == 1)
        return QSEAM_OK;
    QS_TRY(cut_code(code, split, error));
    return try_slabs(arena, code, split, error);
}

static qseam_status split_code(qs_arena *arena, const qs_code *code, uint32_t parts, qs_team *team,
                               qs_split *split, qseam_error *error) {
    bool chooses = team->rank == 0;
    QS_TRY(qs_team_agree(
        team, chooses ? qs_choose_split(arena, code, parts, split, error) : QSEAM_OK, error));
    uint32_t bands = chooses ? split->bands : 0;
    qs_team_broadcast(team, 0, &bands, sizeof bands);
    QS_TRY(qs_team_agree(
        team, chooses ? QSEAM_OK : qs_split_init(arena, code, parts, bands, split, error), error));
    qs_team_broadcast(team, 0, split->owner, split->pieces * sizeof *split->owner);
    return QSEAM_OK;
}

qseam_status qs_split_by_patches(qs_arena *arena, const qs_sector *sector,
                                 const qs_ownership *owners, uint32_t parts, qs_split *split,
                                 qseam_error *error) {
    QS_TRY(qs_split_init(arena, sector->code, parts, 1, split, error));
    qs_pauli seen = sector->mirrored ? QS_Z_ERRORS : QS_X_ERRORS;
    qs_pauli other = sector->mirrored ? QS_X_ERRORS : QS_Z_ERRORS;
    qs_subdivided_pieces first = qs_pieces_of_subdivided(sector->code);
    uint32_t *owner = split->owner;
    memcpy(owner, owners->region, sector->regions * sizeof *owner);
    memcpy(owner + first.checks[seen], owners->u_check, sector->u_checks * sizeof *owner);
    memcpy(owner + first.checks[other], owners->patch, sector->patches * sizeof *owner);
    for (uint32_t arm = 0; arm < qs_sparse_entries(sector->arms); arm++)
        owner[first.edges[seen] + arm] = qs_arm_owner(sector, owners, arm);
    for (uint32_t seam = 0; seam < qs_sparse_entries(sector->seams); seam++)
        owner[first.edges[other] + seam] = qs_seam_owner(sector, owners, seam);
    for (uint32_t face = 0; face < sector->code->square_count; face++)
        owner[first.bands + sector->faces[face].square] = qs_face_owner(sector, owners, face);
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
    qs_entries_sort(&edges);
    return cut(&edges, NULL, bytes, weight, parts, byte_owner, error);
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
    if (subject.code)
        QS_TRY(split_code(arena, subject.code, count, team, &parts->split, error));
    else if (subject.stored)
        QS_TRY(split_stored_model(arena,
                                  subject.stored->pure ? subject.stored->pure : subject.stored,
                                  count, team, &parts->byte_owner, error));
    return qs_team_agree(team, qs_parts_finish(arena, parts, error), error);
}

qseam_status qs_give_all_to_first_part(qs_arena *arena, qs_subject subject, qs_team *team,
                                       uint32_t on_each_rank, qs_parts *parts, qseam_error *error) {
    qs_team alone = qs_team_of_one();
    qseam_status status = qs_choose_parts(arena, subject, &alone, 1, parts, error);
    parts->team = team;
    parts->on_each_rank = on_each_rank;
    if (status == QSEAM_OK)
        status = qs_parts_finish(arena, parts, error);
    return qs_team_agree(team, status, error);
}
