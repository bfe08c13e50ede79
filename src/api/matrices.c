/* Codes from a caller's matrices, and matrices from codes. */
#include "api/arguments.h"
#include "base/choice.h"
#include "code/flat_matrix.h"

#include <inttypes.h>

enum { HX, HZ, LX, LZ, MATRICES };
static const char *const names[] = {"hx", "hz", "lx", "lz", NULL};

static qseam_status validate_shape(const qseam_matrix *matrix, qseam_error *error) {
    if (qs_max(matrix->rows, matrix->columns) > QS_SCAFFOLD_LIMIT)
        return QS_BAD_INPUT(error, "it is %" PRIu64 " x %" PRIu64 "; the limit for each side is %u",
                            matrix->rows, matrix->columns, QS_SCAFFOLD_LIMIT);
    if (matrix->count > QS_SPARSE_LIMIT)
        return QS_BAD_INPUT(error, "it has %" PRIu64 " ones; the limit is %u", matrix->count,
                            QS_SPARSE_LIMIT);
    if (matrix->count && (!matrix->row || !matrix->column))
        return QS_BAD_INPUT(error, "it has %" PRIu64 " ones, but a NULL array", matrix->count);
    return QSEAM_OK;
}

static qseam_status compress(qs_arena *arena, const qseam_matrix *given, qs_sparse *sparse,
                             qseam_error *error) {
    QS_SCRATCH(scratch);
    qseam_matrix m = QSEAM_MATRIX_DEFAULTS;
    QS_TRY(qs_adopt("qseam_matrix", &m, given, error));
    QS_TRY(validate_shape(&m, error));
    qs_entries entries = {.arena = &scratch};
    for (uint64_t i = 0; i < m.count && !scratch.refused; i++) {
        if (m.row[i] >= m.rows || m.column[i] >= m.columns)
            return QS_BAD_INPUT(error,
                                "the entry (%" PRIu64 ", %" PRIu64 ") lies outside %" PRIu64
                                " x %" PRIu64 " (indices count from 0)",
                                m.row[i], m.column[i], m.rows, m.columns);
        qs_entries_add(&entries, (uint32_t)m.row[i], (uint32_t)m.column[i]);
    }
    uint32_t row = 0, column = 0;
    if (qs_entries_find_repeat(&entries, &row, &column))
        return QS_BAD_INPUT(error, "the entry (%u, %u) is listed twice", row, column);
    return qs_sparse_from_entries(arena, &entries, (uint32_t)m.rows, (uint32_t)m.columns, sparse,
                                  error);
}

qseam_status qseam_code_from_matrices(const qseam_matrix *hx, const qseam_matrix *hz,
                                      const qseam_matrix *lx, const qseam_matrix *lz, int64_t L,
                                      qseam_code **code, qseam_error *error) {
    QS_ALLOW_NULL(error);
    QS_REQUIRE(code, error);
    *code = NULL;
    QS_REQUIRE(hx, error);
    QS_REQUIRE(hz, error);
    QS_TRY(qs_code_validate_L(L, error));
    QS_SCRATCH(arena);
    const qseam_matrix *given[MATRICES] = {hx, hz, lx, lz};
    qs_sparse sparse[MATRICES];
    for (unsigned i = 0; i < MATRICES; i++)
        QS_TRY(qs_error_at(compress(&arena, given[i], &sparse[i], error), names[i], error));
    qs_scaffold scaffold = {.hx = sparse[HX], .hz = sparse[HZ]};
    qs_code built;
    QS_TRY(qs_scaffold_complete(&arena, &scaffold, error));
    QS_TRY(qs_scaffold_adopt(&arena, &scaffold, lx ? &sparse[LX] : NULL, lz ? &sparse[LZ] : NULL,
                             error));
    QS_TRY(qs_code_init(&arena, &scaffold, L, &built, error));
    return qs_code_hand_over(&arena, &built, "matrices in memory", code, error);
}

static void list_ones(const qs_flat_matrix *flat, const qseam_matrix *matrix) {
    uint64_t at = 0;
    for (qs_index column = 0; column < flat->used_columns; column++) {
        for (uint32_t i = 0, count = qs_flat_matrix_column(flat, column); i < count; i++) {
            matrix->row[at] = flat->ones[i];
            matrix->column[at++] = column;
        }
    }
}

qseam_status qseam_code_matrix(const qseam_code *code, const char *name, qseam_matrix *matrix,
                               qseam_error *error) {
    QS_ALLOW_NULL(error);
    QS_REQUIRE(code, error);
    QS_REQUIRE(name, error);
    QS_REQUIRE(matrix, error);
    QS_SCRATCH(arena);
    qseam_matrix room = QSEAM_MATRIX_DEFAULTS;
    unsigned which = 0;
    qs_flat_matrix flat;
    QS_TRY(qs_adopt("qseam_matrix", &room, matrix, error));
    QS_TRY(qs_choose("matrix", names, name, &which, error));
    qs_pauli seen = which == HZ || which == LZ ? QS_X_ERRORS : QS_Z_ERRORS;
    QS_TRY(qs_flat_matrix_init(&arena, &code->code, seen, which >= LX, &flat, error));
    uint64_t count = qs_flat_matrix_count(&flat);
    if (room.row || room.column) {
        if (!room.row || !room.column || room.count < count)
            return QS_BAD_INPUT(error, "%s needs two arrays with room for %" PRIu64 " ones", name,
                                count);
        list_ones(&flat, &room);
    }
    room.rows = flat.rows;
    room.columns = flat.columns;
    room.count = count;
    room.size = matrix->size;
    memcpy(matrix, &room, room.size);
    return QSEAM_OK;
}
