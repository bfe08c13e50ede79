#include "code/geometry.h"

qseam_status qs_incidence_init(qs_arena *arena, const qs_code *code, qs_pauli pauli,
                               qs_incidence *incidence, qseam_error *error) {
    *incidence = (qs_incidence){
        .code = code, .pauli = pauli, .checks = qs_role_count(code, qs_role_for(pauli))};
    QS_TRY(
        qs_sparse_transpose(arena, qs_logicals_for(code, pauli), &incidence->logicals_of, error));
    return code->geometry->prepare(arena, incidence, error);
}

uint32_t qs_logicals_of(const qs_incidence *incidence, qs_index qubit, const uint32_t **ascending) {
    const qs_sparse *logicals_of = &incidence->logicals_of;
    uint32_t row = incidence->code->geometry->logical_row(incidence, qubit);
    *ascending = logicals_of->column + (row == QS_NONE ? 0 : logicals_of->start[row]);
    return row == QS_NONE ? 0 : qs_sparse_weight(logicals_of, row);
}

void qs_join_pieces(qs_piece_graph *graph, size_t a, size_t b, uint64_t weight) {
    if (a == b || !QS_RESERVE(graph->arena, graph->joins, graph->capacity, graph->count + 2))
        return;
    graph->joins[graph->count++] =
        (struct qs_piece_join){.from = (uint32_t)a, .to = (uint32_t)b, .weight = weight};
    graph->joins[graph->count++] =
        (struct qs_piece_join){.from = (uint32_t)b, .to = (uint32_t)a, .weight = weight};
}
