#include "code/site.h"

/* A square has one block of m x m checks of each type, and two such blocks of qubits. */
static qs_site square_site(qs_index m, qs_role role, qs_index number) {
    qs_index block = number / (m * m), within = number % (m * m);
    bool is_qubit = role == QS_QUBITS;
    bool even_i = is_qubit ? block % 2 : role == QS_X_CHECKS, even_j = even_i != is_qubit;
    return (qs_site){QS_IN_SQUARE, (uint32_t)(is_qubit ? block / 2 : block),
                     (uint32_t)(within / m * 2 + 1 + even_i),
                     (uint32_t)(within % m * 2 + 1 + even_j)};
}

qs_site qs_site_of(const qs_code *code, qs_role role, qs_index number) {
    const qs_sparse *hx = &code->scaffold.hx, *hz = &code->scaffold.hz;
    const uint32_t vertices[QS_ROLES] = {hx->columns, hx->rows, hz->rows}, L = code->L;
    qs_index m = code->m;
    if (number < vertices[role] || m == 0)
        return (qs_site){QS_AT_VERTEX, (uint32_t)number, role == QS_X_CHECKS ? 0 : L,
                         role == QS_Z_CHECKS ? L : 0};
    number -= vertices[role];
    qs_index on_x_edges = role == QS_Z_CHECKS ? 0 : m * qs_sparse_entries(hx);
    if (number < on_x_edges)
        return (qs_site){QS_ON_X_EDGE, (uint32_t)(number / m),
                         (uint32_t)(number % m * 2 + 1 + (role == QS_X_CHECKS)), 0};
    number -= on_x_edges;
    qs_index on_z_edges = role == QS_X_CHECKS ? 0 : m * qs_sparse_entries(hz);
    if (number < on_z_edges)
        return (qs_site){QS_ON_Z_EDGE, (uint32_t)(number / m), L,
                         (uint32_t)(number % m * 2 + 1 + (role == QS_QUBITS))};
    return square_site(m, role, number - on_z_edges);
}
