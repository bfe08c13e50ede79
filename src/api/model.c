/* Stored models: Stim's detector error models, and check matrices with priors. */
#include "api/arguments.h"
#include "formats/dem/dem.h"

#include <inttypes.h>

/* Makes a handle that owns the arena, which holds the model and is left empty. */
static qseam_status hand_over(qs_arena *arena, const qs_periodic_model *model, qseam_model **handle,
                              qseam_error *error) {
    qseam_model *made = QS_NEW(arena, qseam_model, 1);
    QS_TRY(qs_arena_status(arena, error));
    *made = (qseam_model){*arena, *model};
    *arena = (qs_arena){0};
    *handle = made;
    return QSEAM_OK;
}

qseam_status qseam_model_load(const char *path, qseam_model **model, qseam_error *error) {
    QS_ALLOW_NULL(error);
    QS_REQUIRE(model, error);
    *model = NULL;
    QS_REQUIRE(path, error);
    QS_SCRATCH(arena);
    qs_periodic_model stored;
    QS_TRY(qs_dem_read(&arena, path, &stored, error));
    return hand_over(&arena, &stored, model, error);
}

qseam_status qseam_model_parse(const char *text, size_t length, qseam_model **model,
                               qseam_error *error) {
    QS_ALLOW_NULL(error);
    QS_REQUIRE(model, error);
    *model = NULL;
    QS_REQUIRE(text, error);
    QS_SCRATCH(arena);
    qs_periodic_model stored;
    QS_TRY(qs_dem_parse(&arena, text, length, &stored, error));
    return hand_over(&arena, &stored, model, error);
}

/* Lists the rows that each column has a one in. */
static qseam_status list_columns(qs_arena *arena, const char *name, const qseam_matrix *given,
                                 qs_sparse *columns, qseam_error *error) {
    qs_sparse rows;
    QS_TRY(
        qs_error_at(qs_matrix_from(arena, given, QS_MAX_MODEL_ERRORS, &rows, error), name, error));
    return qs_sparse_transpose(arena, &rows, columns, error);
}

qseam_status qseam_model_from_matrices(const qseam_matrix *checks, const double *priors,
                                       const qseam_matrix *observables, qseam_model **model,
                                       qseam_error *error) {
    QS_ALLOW_NULL(error);
    QS_REQUIRE(model, error);
    *model = NULL;
    QS_REQUIRE(checks, error);
    QS_REQUIRE(priors, error);
    QS_SCRATCH(scratch);
    QS_SCRATCH(arena);
    qs_sparse lit, flipped = {0};
    QS_TRY(list_columns(&scratch, "the check matrix", checks, &lit, error));
    if (observables)
        QS_TRY(list_columns(&scratch, "the matrix of observables", observables, &flipped, error));
    if (observables && flipped.rows != lit.rows)
        return QS_BAD_INPUT(error, "the observables have %u columns, but the check matrix has %u",
                            flipped.rows, lit.rows);
    qs_error_lists errors = {lit.rows,
                             priors,
                             {lit.columns, lit.start, lit.column},
                             {flipped.columns, flipped.start, flipped.column},
                             .stay_apart = true};
    qs_periodic_model stored;
    QS_TRY(qs_periodic_model_init(&arena, &errors, (qs_period){0}, &stored, error));
    return hand_over(&arena, &stored, model, error);
}

uint64_t qseam_model_count(const qseam_model *model, qseam_model_quantity quantity) {
    if (!model)
        return 0;
    const qs_periodic_model *whole = &model->model;
    const uint64_t counts[] = {[QSEAM_ERRORS] = whole->errors,
                               [QSEAM_FAULTS] = whole->faults,
                               [QSEAM_DETECTORS] = whole->detectors,
                               [QSEAM_OBSERVABLES] = whole->shortened.observables.columns,
                               [QSEAM_MODEL_LAYERS] = qs_layers_of_model(whole),
                               [QSEAM_DETECTORS_A_LAYER] = whole->detectors_a_layer};
    return (size_t)quantity < QS_COUNT(counts) ? counts[quantity] : 0;
}

void qseam_model_free(qseam_model *model) {
    if (model)
        qs_arena_free(&(qs_arena){.newest = model->arena.newest});
}
