#include "code/scaffold.h"

#include "base/dense.h"

#include <inttypes.h>

typedef struct operators {
    const qs_sparse *matrix;
    const char *name;
} operators;

/* Toggles odd[j] for each row j that `row` meets, once for each shared qubit. */
static void toggle_overlaps(const qs_sparse *a, uint32_t row, const qs_sparse *b_columns,
                            bool *odd) {
    QS_EACH_IN_ROW (entry, a, row)
        QS_EACH_IN_ROW (other, b_columns, a->column[entry])
            odd[b_columns->column[other]] ^= true;
}

static uint32_t first_odd_overlap(const qs_sparse *a, uint32_t row, const qs_sparse *b_columns,
                                  const bool *odd) {
    QS_EACH_IN_ROW (entry, a, row)
        QS_EACH_IN_ROW (other, b_columns, a->column[entry])
            if (odd[b_columns->column[other]])
                return b_columns->column[other];
    return QS_NONE;
}

/* Requires a b^T to be the identity if the rows are `paired`, and zero otherwise. */
static qseam_status require_product(operators a, operators b, bool paired, qseam_error *error) {
    if (a.matrix->columns != b.matrix->columns)
        return QS_BAD_INPUT(error, "the %ss act on %u qubits but the %ss on %u", a.name,
                            a.matrix->columns, b.name, b.matrix->columns);
    QS_SCRATCH(scratch);
    qs_sparse b_columns;
    bool *odd = QS_NEW(&scratch, bool, b.matrix->rows);
    QS_TRY(qs_sparse_transpose(&scratch, b.matrix, &b_columns, error));
    for (uint32_t row = 0; row < a.matrix->rows; row++) {
        toggle_overlaps(a.matrix, row, &b_columns, odd);
        if (paired && !odd[row])
            return QS_BAD_INPUT(error, "%s %u commutes with its partner, %s %u", a.name, row,
                                b.name, row);
        if (paired)
            odd[row] = false;
        uint32_t clash = first_odd_overlap(a.matrix, row, &b_columns, odd);
        if (clash != QS_NONE)
            return QS_BAD_INPUT(error,
                                "%s %u and %s %u do not commute: they share an odd number of "
                                "qubits (rows count from 0)",
                                a.name, row, b.name, clash);
    }
    return QSEAM_OK;
}

/* Each pair of an X check and a Z check on a qubit makes that qubit a corner of one square, and a
 * square has two such corners. */
qseam_status qs_count_squares(const qs_sparse *hx, const qs_sparse *hz, uint32_t *count,
                              qseam_error *error) {
    QS_SCRATCH(scratch);
    uint32_t *z_checks = QS_NEW(&scratch, uint32_t, qs_max(hx->columns, hz->columns));
    QS_TRY(qs_arena_status(&scratch, error));
    for (uint32_t entry = 0; entry < qs_sparse_entries(hz); entry++)
        z_checks[hz->column[entry]]++;
    uint64_t halves = 0;
    for (uint32_t entry = 0; entry < qs_sparse_entries(hx); entry++)
        halves += z_checks[hx->column[entry]];
    if (halves / 2 > QS_SPARSE_LIMIT)
        return QS_BAD_INPUT(error, "the scaffold has %" PRIu64 " squares; the limit is %u",
                            halves / 2, QS_SPARSE_LIMIT);
    *count = (uint32_t)(halves / 2);
    return QSEAM_OK;
}

qseam_status qs_checks_validate(const qs_sparse *hx, const qs_sparse *hz, qseam_error *error) {
    if (hx->columns == 0)
        return QS_BAD_INPUT(error, "the scaffold has no qubits");
    if (qs_max(hx->columns, qs_max(hx->rows, hz->rows)) > QS_SCAFFOLD_LIMIT)
        return QS_BAD_INPUT(error,
                            "the scaffold has %u qubits, %u X checks and %u Z checks; "
                            "the limit for each is %u",
                            hx->columns, hx->rows, hz->rows, QS_SCAFFOLD_LIMIT);
    /* The time to test commutation grows with the number of squares, so that is limited first. */
    uint32_t squares;
    QS_TRY(qs_count_squares(hx, hz, &squares, error));
    return require_product((operators){hx, "X check"}, (operators){hz, "Z check"}, false, error);
}

qseam_status qs_scaffold_validate(const qs_scaffold *scaffold, qseam_error *error) {
    operators hx = {&scaffold->hx, "X check"}, lx = {&scaffold->lx, "X logical"};
    operators hz = {&scaffold->hz, "Z check"}, lz = {&scaffold->lz, "Z logical"};
    QS_TRY(qs_checks_validate(hx.matrix, hz.matrix, error));
    if (lx.matrix->rows != lz.matrix->rows)
        return QS_BAD_INPUT(error, "there are %u X logicals but %u Z logicals", lx.matrix->rows,
                            lz.matrix->rows);
    QS_TRY(require_product(hx, lz, false, error));
    QS_TRY(require_product(hz, lx, false, error));
    return require_product(lx, lz, true, error);
}

typedef struct echelon {
    qs_dense matrix;
    uint32_t rank, *pivots;
} echelon;

/* Reduces the checks on the qubits that are not yet `taken`, and takes their pivots. */
static qseam_status reduce_untaken(qs_arena *arena, const qs_sparse *checks, bool *taken,
                                   echelon *form, qseam_error *error) {
    form->matrix = qs_dense_new(arena, checks->rows, checks->columns);
    form->pivots = QS_NEW(arena, uint32_t, checks->rows);
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t row = 0; row < checks->rows; row++)
        QS_EACH_IN_ROW (entry, checks, row)
            if (!taken[checks->column[entry]])
                qs_word_flip(qs_dense_row(&form->matrix, row), checks->column[entry]);
    form->rank = qs_dense_reduce(&form->matrix, form->pivots);
    for (uint32_t i = 0; i < form->rank; i++)
        taken[form->pivots[i]] = true;
    return QSEAM_OK;
}

/* For each qubit not taken, the kernel vector that holds it and otherwise only pivots. */
static qseam_status kernel_vectors(qs_arena *arena, const echelon *form, const bool *taken,
                                   qs_sparse *vectors, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_entries entries = {.arena = &scratch};
    uint32_t count = 0;
    for (uint32_t qubit = 0; qubit < form->matrix.columns; qubit++) {
        if (taken[qubit])
            continue;
        for (uint32_t i = 0; i < form->rank; i++)
            if (qs_word_bit(qs_dense_row(&form->matrix, i), qubit))
                qs_entries_add(&entries, count, form->pivots[i]);
        qs_entries_add(&entries, count++, qubit);
    }
    return qs_sparse_from_entries(arena, &entries, count, form->matrix.columns, vectors, error);
}

/* The qubits split into X pivots, Z pivots and k others. A Z logical uses one of the k and X
 * pivots, an X logical one of the k and Z pivots, so they come out paired. */
qseam_status qs_scaffold_complete(qs_arena *arena, qs_scaffold *scaffold, qseam_error *error) {
    QS_TRY(qs_checks_validate(&scaffold->hx, &scaffold->hz, error));
    QS_SCRATCH(scratch);
    echelon x_form, z_form;
    bool *taken = QS_NEW(&scratch, bool, scaffold->hx.columns);
    QS_TRY(reduce_untaken(&scratch, &scaffold->hx, taken, &x_form, error));
    QS_TRY(reduce_untaken(&scratch, &scaffold->hz, taken, &z_form, error));
    QS_TRY(kernel_vectors(arena, &x_form, taken, &scaffold->lz, error));
    return kernel_vectors(arena, &z_form, taken, &scaffold->lx, error);
}

static qseam_status require_logicals(operators given, operators checks, uint32_t count,
                                     qseam_error *error) {
    if (!given.matrix)
        return QSEAM_OK;
    QS_TRY(require_product(checks, given, false, error));
    if (given.matrix->rows != count)
        return QS_BAD_INPUT(error, "found %u %ss; expected %u, one for each logical qubit",
                            given.matrix->rows, given.name, count);
    return QSEAM_OK;
}

/* Turns a basis B of the other type into the partners P of the given logicals G, by reducing
 * [B G^T | B] to [I | P]. */
static qseam_status pair_with(qs_arena *arena, operators given, qs_sparse *basis,
                              qseam_error *error) {
    QS_SCRATCH(scratch);
    uint32_t k = basis->rows, qubits = basis->columns, *pivots = QS_NEW(&scratch, uint32_t, k);
    qs_dense both = qs_dense_new(&scratch, k, k + qubits);
    qs_sparse given_on;
    QS_TRY(qs_sparse_transpose(&scratch, given.matrix, &given_on, error));
    for (uint32_t row = 0; row < k; row++) {
        QS_EACH_IN_ROW (entry, basis, row) {
            qs_word_flip(qs_dense_row(&both, row), k + basis->column[entry]);
            QS_EACH_IN_ROW (other, &given_on, basis->column[entry])
                qs_word_flip(qs_dense_row(&both, row), given_on.column[other]);
        }
    }
    qs_dense_reduce(&both, pivots);
    qs_entries partners = {.arena = &scratch};
    for (uint32_t row = 0; row < k; row++) {
        if (pivots[row] != row)
            return QS_BAD_INPUT(error,
                                "%s %u is a product of checks and earlier logicals; expected "
                                "independent ones (rows count from 0)",
                                given.name, row);
        for (uint32_t qubit = 0; qubit < qubits; qubit++)
            if (qs_word_bit(qs_dense_row(&both, row), k + qubit))
                qs_entries_add(&partners, row, qubit);
    }
    return qs_sparse_from_entries(arena, &partners, k, qubits, basis, error);
}

static qseam_status require_pairs(operators x, operators z, qseam_error *error) {
    qseam_status status = require_product(x, z, true, error);
    if (status != QSEAM_BAD_INPUT)
        return status;
    qseam_error cause = *error;
    return QS_BAD_INPUT(
        error,
        "%s; expected Lx Lz^T = I, so give only --lz FILE or only --lx FILE to keep that "
        "basis and have its partners computed",
        cause.message);
}

qseam_status qs_scaffold_adopt(qs_arena *arena, qs_scaffold *scaffold, const qs_sparse *lx,
                               const qs_sparse *lz, qseam_error *error) {
    operators x = {lx, "X logical"}, z = {lz, "Z logical"};
    QS_TRY(require_logicals(x, (operators){&scaffold->hz, "Z check"}, scaffold->lx.rows, error));
    QS_TRY(require_logicals(z, (operators){&scaffold->hx, "X check"}, scaffold->lz.rows, error));
    if (lx && lz)
        QS_TRY(require_pairs(x, z, error));
    else if (lx || lz)
        QS_TRY(pair_with(arena, lx ? x : z, lx ? &scaffold->lz : &scaffold->lx, error));
    scaffold->lx = lx ? *lx : scaffold->lx;
    scaffold->lz = lz ? *lz : scaffold->lz;
    return QSEAM_OK;
}
