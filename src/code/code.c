#include "code/code.h"

#include "code/geometry.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <xxhash.h>

const char *const qs_pauli_names[] = {"x", "z", NULL};
const char *const qs_geometry_names[] = {"subdivided", "layers", NULL};

const qs_geometry *qs_geometry_of(qs_family family) {
    static const qs_geometry *const all[QS_FAMILIES] = {
        [QS_SUBDIVIDED] = &qs_subdivided_geometry, [QS_LAYER_CODE] = &qs_layer_geometry};
    return all[family];
}

qseam_status qs_shape_validate(qs_shape shape, qseam_error *error) {
    return qs_geometry_of(shape.family)->validate(shape.size, error);
}

static int compare_squares_of_one_x(const void *left, const void *right) {
    const qs_square *a = left, *b = right;
    if (a->z != b->z)
        return a->z < b->z ? -1 : 1;
    return (a->q1 > b->q1) - (a->q1 < b->q1);
}

static qseam_status find_squares(qs_arena *arena, qs_code *code, qseam_error *error) {
    const qs_sparse *hx = &code->scaffold.hx, *hz = &code->scaffold.hz;
    QS_SCRATCH(scratch);
    qs_sparse z_of;
    /* For each Z check, 1 + the last qubit that it shares with this X check, if that is not in a
     * square yet. Otherwise 0. */
    uint32_t *waiting = QS_NEW(&scratch, uint32_t, hz->rows);
    QS_TRY(qs_sparse_transpose(&scratch, hz, &z_of, error));
    QS_TRY(qs_count_squares(hx, hz, &code->square_count, error));
    qs_square *next = code->squares = QS_NEW(arena, qs_square, code->square_count);
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t x = 0; x < hx->rows; x++) {
        qs_square *first = next;
        QS_EACH_IN_ROW (entry, hx, x) {
            uint32_t q = hx->column[entry];
            QS_EACH_IN_ROW (other, &z_of, q) {
                uint32_t z = z_of.column[other];
                if (waiting[z])
                    *next++ = (qs_square){x, waiting[z] - 1, q, z};
                waiting[z] = waiting[z] ? 0 : q + 1;
            }
        }
        qsort(first, (size_t)(next - first), sizeof *first, compare_squares_of_one_x);
    }
    return QSEAM_OK;
}

static void name_code(qs_code *code) {
    const qs_scaffold *scaffold = &code->scaffold;
    enum { MATRICES = 4 };
    const qs_sparse *matrices[MATRICES] = {&scaffold->hx, &scaffold->hz, &scaffold->lx,
                                           &scaffold->lz};
    uint64_t parts[3 + 2 * MATRICES] = {
        code->L | (uint64_t)code->spacing << 32, scaffold->hx.columns,
        XXH3_64bits(code->squares, code->square_count * sizeof *code->squares)};
    for (size_t i = 0; i < MATRICES; i++) {
        const qs_sparse *matrix = matrices[i];
        parts[3 + 2 * i] = XXH3_64bits(matrix->start, (matrix->rows + 1) * sizeof(uint32_t));
        parts[4 + 2 * i] =
            XXH3_64bits(matrix->column, qs_sparse_entries(matrix) * sizeof(uint32_t));
    }
    XXH128_hash_t hash = XXH3_128bits(parts, sizeof parts);
    snprintf(code->id, sizeof code->id, "%016" PRIx64 "%016" PRIx64, hash.high64, hash.low64);
}

qseam_status qs_code_of_shape(qs_arena *arena, const qs_scaffold *scaffold, qs_shape shape,
                              qs_code *code, qseam_error *error) {
    QS_TRY(qs_shape_validate(shape, error));
    uint32_t size = (uint32_t)shape.size, L = shape.family == QS_SUBDIVIDED ? size : 1;
    *code = (qs_code){.geometry = qs_geometry_of(shape.family),
                      .scaffold = *scaffold,
                      .family = shape.family,
                      .L = L,
                      .m = L / 2,
                      .spacing = shape.family == QS_LAYER_CODE ? size : 0};
    QS_TRY(find_squares(arena, code, error));
    QS_TRY(code->geometry->count(code, error));
    name_code(code);
    return QSEAM_OK;
}

qseam_status qs_code_init(qs_arena *arena, const qs_scaffold *scaffold, int64_t L, qs_code *code,
                          qseam_error *error) {
    return qs_code_of_shape(arena, scaffold, (qs_shape){.family = QS_SUBDIVIDED, .size = L}, code,
                            error);
}
