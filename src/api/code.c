#include "api/arguments.h"
#include "base/choice.h"
#include "code/distance.h"
#include "formats/source.h"
#include "global/options.h"
#include "store/code_file.h"

#include <inttypes.h>
#include <stdlib.h>

const char *qseam_version(void) {
    return QS_VERSION;
}

qseam_status qs_code_hand_over(qs_arena *arena, const qs_code *code, const char *origin,
                               qseam_code **handle, qseam_error *error) {
    qseam_code *made = QS_NEW(arena, qseam_code, 1);
    QS_TRY(qs_arena_status(arena, error));
    *made = (qseam_code){*arena, *code, origin};
    *arena = (qs_arena){0};
    *handle = made;
    return QSEAM_OK;
}

qseam_status qs_shape_from(const char *geometry, int64_t size, qs_shape *shape,
                           qseam_error *error) {
    unsigned family = 0;
    QS_REQUIRE(geometry, error);
    QS_TRY(qs_choose("geometry", qs_geometry_names, geometry, &family, error));
    *shape = (qs_shape){.family = family, .size = size};
    return qs_shape_validate(*shape, error);
}

qseam_status qseam_code_build(const qseam_source *source, int64_t L, qseam_code **code,
                              qseam_error *error) {
    return qseam_code_build_as(source, qs_geometry_names[QS_SUBDIVIDED], L, code, error);
}

qseam_status qseam_code_build_as(const qseam_source *source, const char *geometry, int64_t size,
                                 qseam_code **code, qseam_error *error) {
    QS_ALLOW_NULL(error);
    QS_REQUIRE(code, error);
    *code = NULL;
    QS_REQUIRE(source, error);
    QS_SCRATCH(arena);
    qseam_source from = QSEAM_SOURCE_DEFAULTS;
    qs_scaffold scaffold;
    qs_shape shape;
    qs_code built;
    QS_TRY(qs_adopt("qseam_source", &from, source, error));
    QS_TRY(qs_shape_from(geometry, size, &shape, error));
    QS_TRY(qs_scaffold_from_source(&arena, &from, &scaffold, error));
    QS_TRY(qs_code_of_shape(&arena, &scaffold, shape, &built, error));
    const char *origin = qs_source_name(&arena, &from);
    return qs_code_hand_over(&arena, &built, origin, code, error);
}

qseam_status qseam_code_load(const char *path, qseam_code **code, qseam_error *error) {
    QS_ALLOW_NULL(error);
    QS_REQUIRE(code, error);
    *code = NULL;
    QS_REQUIRE(path, error);
    QS_SCRATCH(arena);
    qs_code loaded;
    const char *origin = NULL;
    QS_TRY(qs_code_read(&arena, path, &loaded, &origin, error));
    return qs_code_hand_over(&arena, &loaded, origin, code, error);
}

qseam_status qseam_code_save(const qseam_code *code, const char *path, qseam_error *error) {
    QS_ALLOW_NULL(error);
    QS_REQUIRE(code, error);
    QS_REQUIRE(path, error);
    return qs_code_write(&code->code, code->origin, path, error);
}

uint64_t qseam_code_count(const qseam_code *code, qseam_quantity quantity) {
    if (!code)
        return 0;
    const qs_code *c = &code->code;
    qs_windows windows = qs_default_windows(c);
    const uint64_t counts[] = {[QSEAM_QUBITS] = c->qubits,
                               [QSEAM_LOGICAL_QUBITS] = c->scaffold.lx.rows,
                               [QSEAM_X_CHECKS] = c->x_checks,
                               [QSEAM_Z_CHECKS] = c->z_checks,
                               [QSEAM_L] = c->L,
                               [QSEAM_SQUARES] = c->square_count,
                               [QSEAM_DEFAULT_WINDOW] = windows.window,
                               [QSEAM_DEFAULT_BUFFER] = windows.buffer,
                               [QSEAM_SPACING] = c->spacing};
    return (size_t)quantity < QS_COUNT(counts) ? counts[quantity] : 0;
}

const char *qseam_code_geometry(const qseam_code *code) {
    return code ? qs_geometry_names[code->code.family] : NULL;
}

qseam_status qseam_code_distance_bound(const qseam_code *code, qseam_errors errors, uint64_t seed,
                                       uint64_t trials, uint64_t *weight, uint64_t **qubits,
                                       qseam_error *error) {
    QS_ALLOW_NULL(error);
    if (qubits)
        *qubits = NULL;
    QS_REQUIRE(code, error);
    QS_REQUIRE(weight, error);
    if (trials > QS_MAX_DISTANCE_TRIALS)
        return QS_BAD_INPUT(error, "trials is %" PRIu64 "; it must be from 0 to %d", trials,
                            QS_MAX_DISTANCE_TRIALS);
    QS_SCRATCH(scratch);
    qs_pauli pauli = QS_X_ERRORS;
    qs_distance_bound bound;
    QS_TRY(qs_pauli_from(errors, &pauli, error));
    QS_TRY(qs_bound_distance(&scratch, &code->code, pauli, seed, (uint32_t)trials, &bound, error));
    *weight = bound.weight;
    if (!qubits || bound.weight == 0)
        return QSEAM_OK;
    *qubits = malloc(bound.weight * sizeof **qubits);
    if (!*qubits)
        return QS_FAILED(error, "out of memory");
    memcpy(*qubits, bound.qubits, bound.weight * sizeof **qubits);
    return QSEAM_OK;
}

void qseam_code_free(qseam_code *code) {
    if (code)
        qs_arena_free(&(qs_arena){.newest = code->arena.newest});
}
