#include "code/subdivided.h"

#include "base/sort.h"
#include "code/distance/guess.h"
#include "code/flat.h"

#include <inttypes.h>

static qseam_status validate(int64_t L, qseam_error *error) {
    if (L < 1 || L > QS_MAX_L || L % 2 == 0)
        return QS_BAD_INPUT(error, "L is %" PRId64 "; it must be odd, from 1 to %u", L, QS_MAX_L);
    return QSEAM_OK;
}

static qseam_status count_points(qs_code *code, qseam_error *error) {
    (void)error; /* the limits on L and on squares keep every code within an index */
    const qs_scaffold *scaffold = &code->scaffold;
    qs_index m = code->m, interior = m * m * code->square_count;
    qs_index on_x_edges = m * qs_sparse_entries(&scaffold->hx);
    qs_index on_z_edges = m * qs_sparse_entries(&scaffold->hz);
    code->qubits = scaffold->hx.columns + on_x_edges + on_z_edges + 2 * interior;
    code->x_checks = scaffold->hx.rows + on_x_edges + interior;
    code->z_checks = scaffold->hz.rows + on_z_edges + interior;
    code->links = 2 * code->qubits + 2 * m * code->square_count +
                  qs_max(qs_sparse_entries(&scaffold->hx), qs_sparse_entries(&scaffold->hz));
    code->border_share = m ? 2.0 / (double)(m + 1) : 1;
    code->stretch = code->L;
    return QSEAM_OK;
}

static uint32_t qubits_of(const qs_incidence *incidence, qs_index check, qs_edge *edges) {
    return qs_flat_qubits(incidence->tables, check, edges);
}

static uint32_t checks_of(const qs_incidence *incidence, qs_index qubit, qs_index *ascending) {
    uint32_t count = qs_flat_checks(incidence->tables, qubit, ascending);
    qs_sort_by_insertion(ascending, count);
    return count;
}

static uint32_t logical_row(const qs_incidence *incidence, qs_index qubit) {
    return qs_flat_region(incidence->tables, qubit);
}

static qseam_status prepare(qs_arena *arena, qs_incidence *incidence, qseam_error *error) {
    qs_sector *sector = QS_NEW(arena, qs_sector, 1);
    QS_TRY(qs_arena_status(arena, error));
    QS_TRY(qs_sector_init(arena, incidence->code, incidence->pauli, sector, error));
    incidence->tables = sector;
    incidence->grids = sector->m ? sector->code->square_count : 0;
    incidence->first_grid_qubit = sector->first_square_qubit;
    incidence->first_grid_check = sector->first_square_check;
    incidence->most_checks = qs_flat_max_checks(sector);
    incidence->most_qubits = qs_sparse_max_weight(sector->arms);
    if (sector->m)
        incidence->most_qubits = (uint32_t)qs_max(
            incidence->most_qubits, 2 + qs_max(2, qs_sparse_max_weight(&sector->arm_sides)));
    return QSEAM_OK;
}

static qseam_status guess_distance(const qs_incidence *incidence, double *distance,
                                   qseam_error *error) {
    return qs_guess_subdivided_distance(incidence->tables, distance, error);
}

static qs_grid grid(const qs_incidence *incidence, uint32_t square) {
    uint32_t m = incidence->code->m;
    qs_index before = (qs_index)square * m * m;
    return (qs_grid){.first_qubit = incidence->first_grid_qubit + 2 * before,
                     .first_check = incidence->first_grid_check + before,
                     .width = m,
                     .height = m};
}

qs_subdivided_pieces qs_pieces_of_subdivided(const qs_code *code) {
    qs_subdivided_pieces first = {.bands = code->scaffold.hx.columns};
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        first.checks[pauli] = first.bands;
        first.edges[pauli] = first.checks[pauli] + qs_checks_for(code, pauli)->rows;
        first.bands = first.edges[pauli] + qs_sparse_entries(qs_checks_for(code, pauli));
    }
    return first;
}

/* Whole squares have the shortest borders, so they are kept if they come out even. */
static uint32_t choose_bands(const qs_code *code, uint32_t parts) {
    uint64_t squares = qs_max(1, code->square_count);
    if (squares % parts == 0)
        return 1;
    return (uint32_t)qs_max(
        1, qs_min(code->m, qs_ceil_div((uint64_t)QS_PIECES_A_PART * parts, squares)));
}

static size_t count_pieces(const qs_code *code, uint32_t bands) {
    return qs_pieces_of_subdivided(code).bands + (size_t)code->square_count * bands;
}

static qs_piece_run find_piece(const qs_incidence *incidence, uint32_t bands, qs_role role,
                               qs_index number) {
    const qs_code *code = incidence->code;
    qs_subdivided_pieces first = qs_pieces_of_subdivided(code);
    qs_index m = code->m, vertices = qs_scaffold_count(&code->scaffold, role);
    bool is_qubit = role == QS_QUBITS;
    if (number < vertices || m == 0)
        return (qs_piece_run){.piece = (is_qubit ? 0 : first.checks[incidence->pauli]) + number,
                              .end = number + 1};
    qs_index in_squares = is_qubit ? incidence->first_grid_qubit : incidence->first_grid_check;
    if (number < in_squares) {
        /* Among qubits the x-edges come first. Their checks are the ones that see Z errors. */
        qs_index edge = (number - vertices) / m, x_edges = qs_sparse_entries(&code->scaffold.hx);
        size_t piece = !is_qubit        ? first.edges[incidence->pauli] + edge
                       : edge < x_edges ? first.edges[QS_Z_ERRORS] + edge
                                        : first.edges[QS_X_ERRORS] + edge - x_edges;
        return (qs_piece_run){.piece = piece, .end = vertices + (edge + 1) * m};
    }
    qs_index line = (number - in_squares) / m, block = line / m, band = line % m * bands / m;
    return (qs_piece_run){.piece = first.bands + (block >> is_qubit) * bands + band,
                          .end = in_squares + (block * m + qs_band_start(bands, m, band + 1)) * m};
}

/* Joins a square's bands to each other and to its four edges. The first and the last line lie along
 * an edge each, and every line ends on the other two. The side of a band is `bands` times as long
 * as its end, and weighs that much more, up to a limit. */
static void join_square(const qs_code *code, uint32_t bands, uint32_t number,
                        qs_piece_graph *graph) {
    qs_square s = code->squares[number];
    qs_subdivided_pieces pieces = qs_pieces_of_subdivided(code);
    const qs_sparse *hx = &code->scaffold.hx, *hz = &code->scaffold.hz;
    size_t before = pieces.edges[QS_Z_ERRORS] + qs_sparse_find(hx, s.x, s.q2);
    size_t after = pieces.edges[QS_X_ERRORS] + qs_sparse_find(hz, s.z, s.q1);
    size_t left = pieces.edges[QS_Z_ERRORS] + qs_sparse_find(hx, s.x, s.q1);
    size_t right = pieces.edges[QS_X_ERRORS] + qs_sparse_find(hz, s.z, s.q2);
    size_t first = pieces.bands + (size_t)number * bands;
    for (size_t band = 0; band <= bands; band++) {
        size_t next = band < bands ? first + band : after;
        qs_join_pieces(graph, band ? first + band - 1 : before, next,
                       qs_min(bands, QS_PIECES_A_PART));
        if (band < bands) {
            qs_join_pieces(graph, next, left, 1);
            qs_join_pieces(graph, next, right, 1);
        }
    }
}

/* A piece weighs as much as its qubits. Those outside squares count several times, since they are
 * handled one at a time, and those inside a vector at a time. */
static void weigh_pieces(const qs_code *code, uint32_t bands, qs_piece_graph *graph) {
    enum { COST_OUTSIDE_SQUARES = 4 };
    qs_subdivided_pieces first = qs_pieces_of_subdivided(code);
    uint64_t m = code->m;
    for (size_t piece = 0; piece < first.bands; piece++)
        graph->weight[piece] = COST_OUTSIDE_SQUARES;
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        const qs_sparse *checks = qs_checks_for(code, pauli);
        for (uint32_t check = 0; check < checks->rows; check++) {
            QS_EACH_IN_ROW (edge, checks, check) {
                size_t piece = first.edges[pauli] + edge;
                graph->weight[piece] = COST_OUTSIDE_SQUARES * m;
                qs_join_pieces(graph, piece, first.checks[pauli] + check, 1);
                qs_join_pieces(graph, piece, checks->column[edge], 1);
            }
        }
    }
    for (size_t i = 0; i < (size_t)code->square_count * bands; i++)
        graph->weight[first.bands + i] =
            2 * m * (qs_band_start(bands, m, i % bands + 1) - qs_band_start(bands, m, i % bands));
    for (uint32_t square = 0; square < code->square_count && m; square++)
        join_square(code, bands, square, graph);
}

const qs_geometry qs_subdivided_geometry = {.noun = "subdivided code",
                                            .size_name = "L",
                                            .size_flag = "-L",
                                            .validate = validate,
                                            .count = count_points,
                                            .prepare = prepare,
                                            .checks_of = checks_of,
                                            .qubits_of = qubits_of,
                                            .logical_row = logical_row,
                                            .grid = grid,
                                            .guess_distance = guess_distance,
                                            .choose_bands = choose_bands,
                                            .count_pieces = count_pieces,
                                            .find_piece = find_piece,
                                            .weigh_pieces = weigh_pieces};
