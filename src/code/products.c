#include "code/products.h"

typedef struct lift {
    uint32_t l, m;
    qs_entries hx, hz;
} lift;

/* Adds a monomial's permutation matrix, or its transpose, as block (row, column). */
static void add_block(const lift *group, qs_entries *entries, uint32_t row, uint32_t column,
                      struct qs_monomial term, bool transposed) {
    uint32_t l = group->l, m = group->m, order = l * m;
    for (uint32_t g = 0; g < order; g++) {
        uint32_t h = (g / m + term.i % l) % l * m + (g % m + term.j % m) % m;
        qs_entries_add(entries, row * order + (transposed ? h : g),
                       column * order + (transposed ? g : h));
    }
}

static qseam_status require_size(double order, const qs_polynomials *a, const qs_polynomials *b,
                                 qseam_error *error) {
    double qubits = order * ((double)a->columns * b->columns + (double)a->rows * b->rows);
    double checks =
        order * (double)qs_max((uint64_t)a->rows * b->columns, (uint64_t)a->columns * b->rows);
    double entries = order * ((double)a->count * (b->rows + b->columns) +
                              (double)b->count * (a->rows + a->columns));
    if (qubits > QS_SCAFFOLD_LIMIT || checks > QS_SCAFFOLD_LIMIT || entries > QS_SPARSE_LIMIT)
        return QS_BAD_INPUT(error,
                            "the product has %.0f qubits, %.0f checks of a type and %.0f entries; "
                            "the limits are %u, %u and %u",
                            qubits, checks, entries, QS_SCAFFOLD_LIMIT, QS_SCAFFOLD_LIMIT,
                            QS_SPARSE_LIMIT);
    return QSEAM_OK;
}

qseam_status qs_lifted_product(qs_arena *arena, uint32_t l, uint32_t m, const qs_polynomials *a,
                               const qs_polynomials *b, qs_scaffold *scaffold, qseam_error *error) {
    QS_TRY(require_size((double)l * m, a, b, error));
    QS_SCRATCH(scratch);
    lift group = {l, m, {.arena = &scratch}, {.arena = &scratch}};
    uint32_t left = a->columns * b->columns, order = l * m;
    for (size_t n = 0; n < a->count; n++) {
        struct qs_monomial t = a->terms[n];
        for (uint32_t k = 0; k < b->columns; k++)
            add_block(&group, &group.hx, t.row * b->columns + k, t.column * b->columns + k, t,
                      false);
        for (uint32_t k = 0; k < b->rows; k++)
            add_block(&group, &group.hz, t.column * b->rows + k, left + t.row * b->rows + k, t,
                      true);
    }
    for (size_t n = 0; n < b->count; n++) {
        struct qs_monomial t = b->terms[n];
        for (uint32_t k = 0; k < a->rows; k++)
            add_block(&group, &group.hx, k * b->columns + t.column, left + k * b->rows + t.row, t,
                      true);
        for (uint32_t k = 0; k < a->columns; k++)
            add_block(&group, &group.hz, k * b->rows + t.row, k * b->columns + t.column, t, false);
    }
    uint32_t qubits = order * (left + a->rows * b->rows);
    QS_TRY(qs_sparse_from_entries(arena, &group.hx, order * a->rows * b->columns, qubits,
                                  &scaffold->hx, error));
    return qs_sparse_from_entries(arena, &group.hz, order * a->columns * b->rows, qubits,
                                  &scaffold->hz, error);
}

qseam_status qs_bivariate_bicycle(qs_arena *arena, uint32_t l, uint32_t m, const qs_polynomials *a,
                                  const qs_polynomials *b, qs_scaffold *scaffold,
                                  qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_polynomials conjugate = {1, 1, b->count, QS_NEW(&scratch, struct qs_monomial, b->count)};
    QS_TRY(qs_arena_status(&scratch, error));
    for (size_t n = 0; n < b->count; n++)
        conjugate.terms[n] =
            (struct qs_monomial){0, 0, l - b->terms[n].i % l, m - b->terms[n].j % m};
    return qs_lifted_product(arena, l, m, a, &conjugate, scaffold, error);
}

static qs_polynomials constants(qs_arena *arena, const qs_sparse *matrix) {
    uint32_t count = qs_sparse_entries(matrix);
    qs_polynomials result = {matrix->rows, matrix->columns, count,
                             QS_NEW(arena, struct qs_monomial, count)};
    for (uint32_t row = 0; result.terms && row < matrix->rows; row++)
        QS_EACH_IN_ROW (entry, matrix, row)
            result.terms[entry] = (struct qs_monomial){row, matrix->column[entry], 0, 0};
    return result;
}

qseam_status qs_hypergraph_product(qs_arena *arena, const qs_sparse *a, const qs_sparse *b,
                                   qs_scaffold *scaffold, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_polynomials left = constants(&scratch, a), right = constants(&scratch, b);
    QS_TRY(qs_arena_status(&scratch, error));
    return qs_lifted_product(arena, 1, 1, &left, &right, scaffold, error);
}

qseam_status qs_surface_code(qs_arena *arena, uint32_t distance, bool closed, qs_scaffold *scaffold,
                             qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_entries entries = {.arena = &scratch};
    uint32_t checks = closed ? distance : distance - 1;
    for (uint32_t i = 0; i < checks; i++) {
        qs_entries_add(&entries, i, i);
        qs_entries_add(&entries, i, (i + 1) % distance);
    }
    qs_sparse repetition;
    QS_TRY(qs_sparse_from_entries(&scratch, &entries, checks, distance, &repetition, error));
    return qs_hypergraph_product(arena, &repetition, &repetition, scaffold, error);
}
