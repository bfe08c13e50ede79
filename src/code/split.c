#include "code/split.h"

static uint32_t edges_for(const qs_code *code, qs_pauli pauli) {
    return qs_sparse_entries(qs_checks_for(code, pauli));
}

qseam_status qs_split_init(qs_arena *arena, const qs_code *code, uint32_t parts, uint32_t bands,
                           qs_split *split, qseam_error *error) {
    size_t pieces = code->scaffold.hx.columns + (size_t)code->square_count * bands;
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        pieces += (size_t)qs_checks_for(code, pauli)->rows + edges_for(code, pauli);
    *split = (qs_split){parts, bands, QS_NEW(arena, uint32_t, pieces), .pieces = pieces};
    QS_TRY(qs_arena_status(arena, error));
    uint32_t *next = split->qubit + code->scaffold.hx.columns;
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        split->check[pauli] = next;
        split->edge[pauli] = next + qs_checks_for(code, pauli)->rows;
        next = split->edge[pauli] + edges_for(code, pauli);
    }
    split->band = next;
    return QSEAM_OK;
}

/* In a row over the qubits the x-edges come first. Their checks are the ones that see Z errors. */
static const qs_pauli edge_order[] = {QS_Z_ERRORS, QS_X_ERRORS};

uint32_t qs_qubit_owner(const qs_split *split, const qs_code *code, qs_index qubit) {
    qs_index m = code->m;
    if (qubit < code->scaffold.hx.columns)
        return split->qubit[qubit];
    qubit -= code->scaffold.hx.columns;
    for (unsigned i = 0; i < QS_PAULIS; i++) {
        if (qubit < m * edges_for(code, edge_order[i]))
            return split->edge[edge_order[i]][qubit / m];
        qubit -= m * edges_for(code, edge_order[i]);
    }
    return qs_line_owner(split, code->m, (uint32_t)(qubit / (2 * m * m)),
                         (uint32_t)(qubit / m % m));
}

uint32_t qs_check_owner(const qs_split *split, const qs_sector *sector, qs_index check) {
    qs_pauli pauli = sector->mirrored ? QS_Z_ERRORS : QS_X_ERRORS;
    if (check < sector->first_arm_check)
        return split->check[pauli][check];
    if (check < sector->first_square_check)
        return split->edge[pauli][(check - sector->first_arm_check) / sector->m];
    qs_index line = (check - sector->first_square_check) / sector->m;
    return qs_line_owner(split, sector->m, (uint32_t)(line / sector->m),
                         (uint32_t)(line % sector->m));
}

typedef struct slicing {
    qs_arena *arena;
    qs_slice *slice;
    uint32_t rank, parts_a_rank;
} slicing;

static void append_pieces(slicing s, const uint32_t *owners, size_t count, qs_index bits) {
    for (size_t i = 0; i < count; i++)
        qs_slice_append(s.arena, s.slice, s.rank, bits, owners[i] / s.parts_a_rank);
}

/* A square has `planes` blocks of m^2 bits, one after the other. */
static void append_squares(slicing s, const qs_split *split, const qs_code *code, unsigned planes) {
    uint32_t m = code->m;
    for (size_t plane = 0; plane < (size_t)code->square_count * planes; plane++) {
        for (uint32_t band = 0; band < split->bands; band++) {
            qs_index lines = qs_band_start(split, m, band + 1) - qs_band_start(split, m, band);
            append_pieces(s, &split->band[plane / planes * split->bands + band], 1, lines * m);
        }
    }
}

qseam_status qs_split_slice_qubits(qs_arena *arena, const qs_split *split, const qs_code *code,
                                   uint32_t rank, uint32_t parts_a_rank, qs_slice *slice,
                                   qseam_error *error) {
    slicing s = {arena, slice, rank, parts_a_rank};
    *slice = (qs_slice){0};
    append_pieces(s, split->qubit, code->scaffold.hx.columns, 1);
    for (unsigned i = 0; i < QS_PAULIS; i++)
        append_pieces(s, split->edge[edge_order[i]], edges_for(code, edge_order[i]), code->m);
    append_squares(s, split, code, 2);
    return qs_route_finish(arena, &slice->shared, error);
}

qseam_status qs_split_slice_checks(qs_arena *arena, const qs_split *split, const qs_code *code,
                                   qs_pauli pauli, uint32_t rank, uint32_t parts_a_rank,
                                   qs_slice *slice, qseam_error *error) {
    slicing s = {arena, slice, rank, parts_a_rank};
    *slice = (qs_slice){0};
    append_pieces(s, split->check[pauli], qs_checks_for(code, pauli)->rows, 1);
    append_pieces(s, split->edge[pauli], edges_for(code, pauli), code->m);
    append_squares(s, split, code, 1);
    return qs_route_finish(arena, &slice->shared, error);
}
