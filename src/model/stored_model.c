#include "model/stored_model.h"

#include "model/separation.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>

static qseam_status validate_lists(const qs_target_lists *lists, uint32_t errors, const char *kind,
                                   uint32_t largest_range, qseam_error *error) {
    if (lists->range > largest_range)
        return QS_BAD_INPUT(error, "the model has %u %ss; the limit is %u", lists->range, kind,
                            largest_range);
    for (uint32_t e = 0; lists->start && e < errors; e++) {
        if (lists->start[e + 1] < lists->start[e] || lists->start[e + 1] > QS_MAX_MODEL_TARGETS)
            return QS_BAD_INPUT(error,
                                "the %ss of error %u (counting from 0) end at position %u; "
                                "expected %u to %u",
                                kind, e, lists->start[e + 1], lists->start[e],
                                QS_MAX_MODEL_TARGETS);
        QS_EACH_IN_ROW (entry, lists, e)
            if (lists->target[entry] >= lists->range)
                return QS_BAD_INPUT(
                    error, "error %u (counting from 0) flips %s %u, but the model has only %u", e,
                    kind, lists->target[entry], lists->range);
    }
    return QSEAM_OK;
}

static qseam_status validate(const qs_error_lists *errors, qseam_error *error) {
    if (errors->count > QS_MAX_MODEL_ERRORS)
        return QS_BAD_INPUT(error, "the model has %u errors; the limit is %u", errors->count,
                            QS_MAX_MODEL_ERRORS);
    for (uint32_t e = 0; e < errors->count; e++)
        if (!(errors->probability[e] >= 0 && errors->probability[e] <= 1))
            return QS_BAD_INPUT(
                error, "error %u (counting from 0) has the probability %.16g; expected 0 to 1", e,
                errors->probability[e]);
    QS_TRY(validate_lists(&errors->detectors, errors->count, "detector", QS_MAX_MODEL_DETECTORS,
                          error));
    return validate_lists(&errors->observables, errors->count, "observable",
                          QS_MAX_MODEL_OBSERVABLES, error);
}

/* An empty matrix, with room for all the errors in case none of them merge. */
static qs_sparse room_for(qs_arena *arena, const qs_target_lists *lists, uint32_t errors) {
    return (qs_sparse){0, lists->range, QS_NEW(arena, uint32_t, (size_t)errors + 1),
                       QS_NEW(arena, uint32_t, lists->start ? lists->start[errors] : 0)};
}

static int compare_targets(const void *left, const void *right) {
    uint32_t a = *(const uint32_t *)left, b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

static void sort_targets(uint32_t *targets, uint32_t count) {
    enum { FEW = 32 };
    if (count > FEW) {
        qsort(targets, count, sizeof *targets, compare_targets);
        return;
    }
    for (uint32_t i = 1; i < count; i++) {
        uint32_t target = targets[i], at = i;
        for (; at > 0 && targets[at - 1] > target; at--)
            targets[at] = targets[at - 1];
        targets[at] = target;
    }
}

/* Writes what error e flips just past the matrix's last row, without counting it as a row yet.
 * Returns its hash, continued from `seed`. */
static uint64_t draft_row(qs_sparse *matrix, const qs_target_lists *lists, uint32_t e,
                          uint64_t seed) {
    uint32_t *row = matrix->column + qs_sparse_entries(matrix), kept = 0;
    uint32_t count = lists->start ? lists->start[e + 1] - lists->start[e] : 0;
    for (uint32_t i = 0; i < count; i++)
        row[i] = lists->target[lists->start[e] + i];
    sort_targets(row, count);
    for (uint32_t i = 0; i < count; i++) {
        if (kept > 0 && row[kept - 1] == row[i])
            kept--;
        else
            row[kept++] = row[i];
    }
    matrix->start[matrix->rows + 1] = qs_sparse_entries(matrix) + kept;
    return XXH3_64bits_withSeed(row, kept * sizeof *row, seed);
}

static bool equals_draft(const qs_sparse *matrix, uint32_t row) {
    uint32_t weight = qs_sparse_weight(matrix, row);
    return weight == qs_sparse_weight(matrix, matrix->rows) &&
           memcmp(matrix->column + matrix->start[row], matrix->column + qs_sparse_entries(matrix),
                  weight * sizeof *matrix->column) == 0;
}

/* A slot of an open-addressed hash table of the faults. */
typedef struct slot {
    uint32_t fault_plus_one; /* 0 while the slot is free */
    uint32_t high_hash;      /* spares most comparisons of rows */
} slot;

/* Makes the drafted rows a new fault, and returns it. */
static uint32_t add_draft(qs_stored_model *model) {
    model->observables.rows = ++model->detectors.rows;
    return model->detectors.rows - 1;
}

/* The fault that equals the drafted rows, which become a new one if none does. */
static uint32_t find_or_add(qs_stored_model *model, slot *table, size_t slots, uint64_t hash) {
    size_t at = hash & (slots - 1);
    for (; table[at].fault_plus_one; at = (at + 1) & (slots - 1)) {
        uint32_t fault = table[at].fault_plus_one - 1;
        if (table[at].high_hash == hash >> 32 && equals_draft(&model->detectors, fault) &&
            equals_draft(&model->observables, fault))
            return fault;
    }
    table[at] = (slot){model->detectors.rows + 1, (uint32_t)(hash >> 32)};
    return add_draft(model);
}

static void name_model(qs_stored_model *model) {
    const qs_sparse *detectors = &model->detectors, *observables = &model->observables;
    size_t faults = detectors->rows, index = sizeof(uint32_t);
    const uint64_t parts[] = {
        model->errors,
        detectors->columns,
        observables->columns,
        XXH3_64bits(detectors->start, (faults + 1) * index),
        XXH3_64bits(detectors->column, qs_sparse_entries(detectors) * index),
        XXH3_64bits(observables->start, (faults + 1) * index),
        XXH3_64bits(observables->column, qs_sparse_entries(observables) * index),
        XXH3_64bits(model->probability, faults * sizeof(double)),
        XXH3_64bits(model->error_of, faults * index),
    };
    XXH128_hash_t hash = XXH3_128bits(parts, sizeof parts);
    snprintf(model->id, sizeof model->id, "%016" PRIx64 "%016" PRIx64, hash.high64, hash.low64);
}

static qseam_status remember_errors(qs_arena *arena, const qs_error_lists *errors,
                                    const uint32_t *fault_of_error, qs_stored_model *model,
                                    qseam_error *error) {
    model->fault_of_error = QS_NEW(arena, uint32_t, errors->count);
    model->error_probability = QS_NEW(arena, double, errors->count);
    QS_TRY(qs_arena_status(arena, error));
    memcpy(model->fault_of_error, fault_of_error, errors->count * sizeof *fault_of_error);
    memcpy(model->error_probability, errors->probability, errors->count * sizeof(double));
    return QSEAM_OK;
}

qseam_status qs_stored_model_init(qs_arena *arena, const qs_error_lists *errors,
                                  qs_stored_model *model, qseam_error *error) {
    QS_TRY(validate(errors, error));
    QS_SCRATCH(scratch);
    size_t slots = (size_t)2 << qs_highest_bit(errors->count + errors->count / 2 + 1);
    slot *table = QS_NEW(&scratch, slot, slots);
    uint32_t *fault_of_error = QS_NEW(&scratch, uint32_t, errors->count);
    QS_TRY(qs_arena_status(&scratch, error));
    *model = (qs_stored_model){.detectors = room_for(arena, &errors->detectors, errors->count),
                               .observables = room_for(arena, &errors->observables, errors->count),
                               .probability = QS_NEW(arena, double, errors->count),
                               .errors = errors->count,
                               .error_of = QS_NEW(arena, uint32_t, errors->count)};
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t e = 0; e < errors->count; e++) {
        uint64_t hash = draft_row(&model->detectors, &errors->detectors, e, 0);
        hash = draft_row(&model->observables, &errors->observables, e, hash);
        uint32_t known = model->detectors.rows,
                 fault =
                     errors->stay_apart ? add_draft(model) : find_or_add(model, table, slots, hash);
        double p = errors->probability[e], so_far = model->probability[fault];
        double odd = so_far * (1 - p) + p * (1 - so_far);
        model->probability[fault] = odd < 1 ? odd : 1;
        if (fault == known || p > errors->probability[model->error_of[fault]])
            model->error_of[fault] = e;
        fault_of_error[e] = fault;
    }
    name_model(model);
    if (model->detectors.rows < errors->count)
        QS_TRY(remember_errors(arena, errors, fault_of_error, model, error));
    return qs_separate(arena, model, error);
}

/* Row e of the result is the row of error e's fault. */
static qs_sparse rows_of_errors(qs_arena *arena, const qs_stored_model *model,
                                const qs_sparse *of_faults) {
    size_t entries = 0;
    for (uint32_t e = 0; e < model->errors; e++)
        entries += qs_sparse_weight(of_faults, model->fault_of_error[e]);
    qs_sparse rows = {.columns = of_faults->columns,
                      .start = QS_NEW(arena, uint32_t, model->errors + (size_t)1),
                      .column = QS_NEW(arena, uint32_t, entries)};
    for (uint32_t e = 0; e < model->errors && !arena->refused; e++)
        qs_sparse_append_row(&rows, of_faults, model->fault_of_error[e]);
    return rows;
}

qseam_status qs_unmerge(qs_arena *arena, const qs_stored_model *model,
                        const qs_stored_model **unmerged, qseam_error *error) {
    *unmerged = model;
    if (!model->fault_of_error)
        return QSEAM_OK;
    qs_stored_model *apart = QS_NEW(arena, qs_stored_model, 1);
    QS_TRY(qs_arena_status(arena, error));
    *apart = (qs_stored_model){.detectors = rows_of_errors(arena, model, &model->detectors),
                               .observables = rows_of_errors(arena, model, &model->observables),
                               .probability = model->error_probability,
                               .errors = model->errors,
                               .error_of = QS_NEW(arena, uint32_t, model->errors),
                               .separation = QS_NO_SIDES};
    QS_TRY(qs_arena_status(arena, error));
    memcpy(apart->id, model->id, sizeof apart->id);
    for (uint32_t e = 0; e < model->errors; e++)
        apart->error_of[e] = e;
    *unmerged = apart;
    return QSEAM_OK;
}
