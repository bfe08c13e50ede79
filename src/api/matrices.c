/* Codes from a caller's matrices, and matrices from codes. */
#include "api/arguments.h"
#include "base/choice.h"
#include "code/flat_matrix.h"

#include <inttypes.h>

enum { HX, HZ, LX, LZ, MATRICES };
static const char *const names[] = {"hx", "hz", "lx", "lz", NULL};

qseam_status qseam_code_from_matrices(const qseam_matrix *hx, const qseam_matrix *hz,
                                      const qseam_matrix *lx, const qseam_matrix *lz, int64_t L,
                                      qseam_code **code, qseam_error *error) {
    return qseam_code_from_matrices_as(hx, hz, lx, lz, qs_geometry_names[QS_SUBDIVIDED], L, code,
                                       error);
}

qseam_status qseam_code_from_matrices_as(const qseam_matrix *hx, const qseam_matrix *hz,
                                         const qseam_matrix *lx, const qseam_matrix *lz,
                                         const char *geometry, int64_t size, qseam_code **code,
                                         qseam_error *error) {
    QS_ALLOW_NULL(error);
    QS_REQUIRE(code, error);
    *code = NULL;
    QS_REQUIRE(hx, error);
    QS_REQUIRE(hz, error);
    qs_shape shape;
    QS_TRY(qs_shape_from(geometry, size, &shape, error));
    QS_SCRATCH(arena);
    const qseam_matrix *given[MATRICES] = {hx, hz, lx, lz};
    qs_sparse sparse[MATRICES];
    for (unsigned i = 0; i < MATRICES; i++)
        QS_TRY(qs_error_at(qs_matrix_from(&arena, given[i], QS_SCAFFOLD_LIMIT, &sparse[i], error),
                           names[i], error));
    qs_scaffold scaffold = {.hx = sparse[HX], .hz = sparse[HZ]};
    qs_code built;
    QS_TRY(qs_scaffold_complete(&arena, &scaffold, error));
    QS_TRY(qs_scaffold_adopt(&arena, &scaffold, lx ? &sparse[LX] : NULL, lz ? &sparse[LZ] : NULL,
                             error));
    QS_TRY(qs_code_of_shape(&arena, &scaffold, shape, &built, error));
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
