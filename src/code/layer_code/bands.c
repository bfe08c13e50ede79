#include "code/layer_code/bands.h"

#include "code/layer_code/neighbours.h"

static uint64_t rows_of(const qs_code *code, qs_role kind) {
    return qs_last_block(code, qs_plane_axis(kind, QS_ROWS)) + (uint64_t)1;
}

static uint64_t width_of(const qs_code *code, qs_role kind) {
    return qs_last_block(code, qs_plane_axis(kind, QS_COLUMNS)) + (uint64_t)1;
}

static uint32_t count_planes(const qs_code *code) {
    return qs_plane_number(code, (qs_plane){.kind = QS_ROLES});
}

uint32_t qs_layer_choose_bands(const qs_code *code, uint32_t parts) {
    enum { FINER = 3 }; /* than for other geometries, since the planes differ in size */
    uint64_t wanted =
        qs_ceil_div((uint64_t)FINER * QS_PIECES_A_PART * parts, qs_max(1, count_planes(code)));
    return (uint32_t)qs_min(wanted, qs_max(rows_of(code, QS_QUBITS), rows_of(code, QS_X_CHECKS)));
}

size_t qs_layer_count_pieces(const qs_code *code, uint32_t bands) {
    return (size_t)count_planes(code) * bands;
}

static size_t piece_at(const qs_code *code, uint32_t bands, qs_plane plane, uint64_t row) {
    return (size_t)qs_plane_number(code, plane) * bands + row * bands / rows_of(code, plane.kind);
}

qs_piece_run qs_layer_find_piece(const qs_incidence *incidence, uint32_t bands, qs_role role,
                                 qs_index number) {
    const qs_planes *planes = qs_planes_of(incidence);
    qs_tile_spot spot = qs_find_in_tile(planes, role, number);
    const qs_tile *tile = &planes->tiles[spot.tile];
    uint64_t row = tile->first[QS_ROWS] + spot.block[QS_ROWS];
    size_t piece = piece_at(incidence->code, bands, tile->plane, row);
    uint64_t end =
        qs_min(qs_band_start(bands, rows_of(incidence->code, tile->plane.kind), piece % bands + 1),
               tile->first[QS_ROWS] + tile->count[QS_ROWS]);
    return (qs_piece_run){.piece = piece,
                          .end = number - spot.block[QS_COLUMNS] +
                                 (end - row) * tile->count[QS_COLUMNS]};
}

static uint64_t band_height(const qs_code *code, uint32_t bands, qs_role kind, uint32_t band) {
    uint64_t rows = rows_of(code, kind);
    return qs_band_start(bands, rows, band + 1) - qs_band_start(bands, rows, band);
}

/* The glue runs along a row of the check's plane. In the qubit's plane it does so too for an X
 * check, and runs down a column for a Z check. */
static void join_edge(const qs_code *code, uint32_t bands, qs_plane check, qs_plane qubit,
                      qs_piece_graph *graph) {
    size_t of_check = piece_at(code, bands, check, (uint64_t)qubit.of * code->spacing);
    if (check.kind == QS_X_CHECKS) {
        qs_join_pieces(graph, of_check,
                       piece_at(code, bands, qubit, (uint64_t)check.of * code->spacing),
                       width_of(code, QS_QUBITS));
        return;
    }
    for (uint32_t band = 0; band < bands; band++)
        qs_join_pieces(graph, of_check, piece_at(code, bands, qubit, 0) + band,
                       band_height(code, bands, QS_QUBITS, band));
}

/* The glue runs down a column of both planes, whose bands are alike. */
static void join_square(const qs_code *code, uint32_t bands, qs_square square,
                        qs_piece_graph *graph) {
    uint64_t rows = rows_of(code, QS_X_CHECKS), last = (uint64_t)square.q2 * code->spacing;
    for (uint64_t row = (uint64_t)square.q1 * code->spacing, end = 0; row < last; row = end) {
        end = qs_min(last, qs_band_start(bands, rows, row * bands / rows + 1));
        qs_join_pieces(
            graph, piece_at(code, bands, (qs_plane){.kind = QS_X_CHECKS, .of = square.x}, row),
            piece_at(code, bands, (qs_plane){.kind = QS_Z_CHECKS, .of = square.z}, row), end - row);
    }
}

void qs_layer_weigh_pieces(const qs_code *code, uint32_t bands, qs_piece_graph *graph) {
    size_t piece = 0;
    for (qs_role kind = 0; kind < QS_ROLES; kind++) {
        for (size_t i = 0; i < (size_t)qs_scaffold_count(&code->scaffold, kind) * bands; i++) {
            graph->weight[piece] =
                band_height(code, bands, kind, (uint32_t)(i % bands)) * width_of(code, kind);
            if (i % bands)
                qs_join_pieces(graph, piece - 1, piece, width_of(code, kind));
            piece++;
        }
    }
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        const qs_sparse *checks = qs_checks_for(code, pauli);
        for (uint32_t check = 0; check < checks->rows; check++)
            QS_EACH_IN_ROW (entry, checks, check)
                join_edge(code, bands, (qs_plane){.kind = qs_role_for(pauli), .of = check},
                          (qs_plane){.kind = QS_QUBITS, .of = checks->column[entry]}, graph);
    }
    for (uint32_t square = 0; square < code->square_count; square++)
        join_square(code, bands, code->squares[square], graph);
}

void qs_layer_deal_in_slabs(const qs_code *code, uint32_t parts, uint32_t *owner) {
    uint64_t rows = rows_of(code, QS_X_CHECKS);
    for (size_t piece = 0; piece < qs_layer_count_pieces(code, parts); piece++) {
        uint64_t plane = piece / parts;
        bool is_qubit = plane < code->scaffold.hx.columns;
        owner[piece] = (uint32_t)(is_qubit ? plane * code->spacing * parts / rows : piece % parts);
    }
}
