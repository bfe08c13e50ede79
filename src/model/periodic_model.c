#include "model/periodic_model.h"

#include "base/chances.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <xxhash.h>

/* Layers are those of the block unless a fault would then span more than MOST_SPAN of them. Others
 * hold LEAST_LAYER detectors at least, so that windows are worth their upkeep. */
enum { MOST_SPAN = 8, LEAST_LAYER = 64 };

static uint32_t choose_layer(const qs_sparse *detectors, qs_period period) {
    uint32_t widest = 0;
    for (uint32_t fault = 0; fault < detectors->rows; fault++)
        if (qs_sparse_weight(detectors, fault))
            widest = (uint32_t)qs_max(widest, detectors->column[detectors->start[fault + 1] - 1] -
                                                  detectors->column[detectors->start[fault]]);
    if (period.left_out || (period.shift && widest / period.shift < MOST_SPAN))
        return period.shift;
    return (uint32_t)qs_max(1, qs_min(detectors->columns, qs_max(LEAST_LAYER, widest)));
}

/* Appends the lists [first, end) to `to`, with their targets moved up. */
static void append_lists(qs_sparse *to, const qs_target_lists *from, uint32_t first, uint32_t end,
                         uint32_t shift) {
    for (uint32_t e = first; e < end; e++) {
        uint32_t at = to->start[to->rows];
        QS_EACH_IN_ROW (entry, from, e)
            to->column[at++] = from->target[entry] + shift;
        to->start[++to->rows] = at;
    }
}

static uint64_t targets_with(const qs_target_lists *lists, uint32_t errors, qs_period period) {
    return lists->start[errors] +
           period.left_out * (lists->start[period.end] - lists->start[period.end - period.errors]);
}

static qs_target_lists lists_with(qs_arena *arena, const qs_target_lists *lists, uint32_t errors,
                                  qs_period period) {
    uint32_t more = (uint32_t)period.left_out;
    qs_sparse all = {.start = QS_NEW(arena, uint32_t, errors + (size_t)more * period.errors + 1),
                     .column = QS_NEW(arena, uint32_t, targets_with(lists, errors, period))};
    if (all.start && all.column) {
        append_lists(&all, lists, 0, period.end, 0);
        for (uint32_t pass = 1; pass <= more; pass++)
            append_lists(&all, lists, period.end - period.errors, period.end, pass * period.shift);
        append_lists(&all, lists, period.end, errors, more * period.shift);
    }
    return (qs_target_lists){
        .range = lists->range + more * period.shift, .start = all.start, .target = all.column};
}

/* A copy of the errors, with the passes that the period says were left out. */
static qseam_status errors_with(qs_arena *arena, const qs_error_lists *errors, qs_period period,
                                qs_error_lists *all, qseam_error *error) {
    size_t count = errors->count + period.left_out * period.errors;
    double *probability = QS_NEW(arena, double, count);
    qs_period unshifted = period;
    unshifted.shift = 0;
    *all = (qs_error_lists){
        .count = (uint32_t)count,
        .probability = probability,
        .detectors = lists_with(arena, &errors->detectors, errors->count, period),
        .observables = lists_with(arena, &errors->observables, errors->count, unshifted)};
    QS_TRY(qs_arena_status(arena, error));
    size_t added = count - errors->count;
    for (size_t e = 0; e < count; e++)
        probability[e] = e < period.end           ? errors->probability[e]
                         : e < period.end + added ? probability[e - period.errors]
                                                  : errors->probability[e - added];
    return QSEAM_OK;
}

/* An error that lights no detector is one fault in all its passes, those left out too. */
static void add_unseen_passes(qs_periodic_model *model) {
    qs_stored_model *shortened = &model->shortened;
    qs_period period = model->period;
    for (uint32_t e = period.end - period.errors; e < period.end && shortened->fault_of_error;
         e++) {
        uint32_t fault = shortened->fault_of_error[e];
        double chance = model->written.probability[e];
        for (uint64_t passes = qs_sparse_weight(&shortened->detectors, fault) ? 0 : period.left_out;
             passes > 0; passes /= 2) {
            if (passes % 2)
                shortened->probability[fault] =
                    qs_odd_chance(shortened->probability[fault], chance);
            chance = qs_odd_chance(chance, chance);
        }
    }
}

static void name_model(qs_periodic_model *model) {
    const uint64_t parts[] = {XXH3_64bits(model->shortened.id, sizeof model->shortened.id),
                              model->period.end, model->period.errors, model->period.shift,
                              model->period.left_out};
    XXH128_hash_t hash = XXH3_128bits(parts, sizeof parts);
    snprintf(model->id, sizeof model->id, "%016" PRIx64 "%016" PRIx64, hash.high64, hash.low64);
}

qseam_status qs_periodic_model_init(qs_arena *arena, const qs_error_lists *shortened,
                                    qs_period period, qs_periodic_model *model,
                                    qseam_error *error) {
    *model = (qs_periodic_model){.period = period,
                                 .errors = shortened->count + period.left_out * period.errors,
                                 .detectors =
                                     shortened->detectors.range + period.left_out * period.shift};
    QS_TRY(qs_stored_model_init(arena, shortened, &model->shortened, error));
    model->detectors_a_layer = choose_layer(&model->shortened.detectors, period);
    for (uint32_t fault = 0; fault < model->shortened.detectors.rows; fault++)
        model->faults += period.left_out ? qs_copies_of_fault(model, fault) : 1;
    for (uint32_t e = 0; e < shortened->count; e++)
        model->has_likely_errors |= shortened->probability[e] > 0.5;
    memcpy(model->id, model->shortened.id, sizeof model->id);
    if (!period.left_out)
        return QSEAM_OK;
    QS_TRY(errors_with(arena, shortened, (qs_period){0}, &model->written, error));
    add_unseen_passes(model);
    name_model(model);
    return QSEAM_OK;
}

static qs_target_lists lists_of(const qs_sparse *rows) {
    return (qs_target_lists){.range = rows->columns, .start = rows->start, .target = rows->column};
}

qseam_status qs_complement_likely_errors(qs_arena *arena, const qs_periodic_model *model,
                                         qs_periodic_model *complemented, qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_stored_model *apart = NULL;
    double *chances = QS_NEW(&scratch, double, model->shortened.errors);
    QS_TRY(qs_arena_status(&scratch, error));
    QS_TRY(qs_unmerge(&scratch, &model->shortened, &apart, error));
    for (uint32_t e = 0; e < apart->errors; e++) {
        double chance = qs_chance_of_error(&model->shortened, e);
        chances[e] = chance > 0.5 ? 1 - chance : chance;
    }
    qs_error_lists errors = {.count = apart->errors,
                             .probability = chances,
                             .detectors = lists_of(&apart->detectors),
                             .observables = lists_of(&apart->observables)};
    return qs_periodic_model_init(arena, &errors, model->period, complemented, error);
}

bool qs_can_unroll(const qs_periodic_model *model) {
    const qs_error_lists *written = &model->written;
    if (!model->period.left_out)
        return true;
    return model->errors <= QS_MAX_MODEL_ERRORS && model->detectors <= QS_MAX_MODEL_DETECTORS &&
           targets_with(&written->detectors, written->count, model->period) +
                   targets_with(&written->observables, written->count, model->period) <=
               QS_MAX_MODEL_TARGETS;
}

static qseam_status unroll(qs_arena *arena, const qs_periodic_model *model, qs_stored_model *whole,
                           qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_error_lists all;
    QS_TRY(errors_with(&scratch, &model->written, model->period, &all, error));
    return qs_stored_model_init(arena, &all, whole, error);
}

qseam_status qs_unroll_model(qs_arena *arena, const qs_periodic_model *model, const char *purpose,
                             const qs_stored_model **whole, qseam_error *error) {
    *whole = &model->shortened;
    if (!model->period.left_out)
        return QSEAM_OK;
    if (!qs_can_unroll(model))
        return QS_BAD_INPUT(error,
                            "%s needs the model unrolled, and its %" PRIu64 " errors pass the "
                            "limit for that: %u errors, %u targets and %u detectors",
                            purpose, model->errors, QS_MAX_MODEL_ERRORS, QS_MAX_MODEL_TARGETS,
                            QS_MAX_MODEL_DETECTORS);
    qs_stored_model *made = QS_NEW(arena, qs_stored_model, 1);
    QS_TRY(qs_arena_status(arena, error));
    QS_TRY(unroll(arena, model, made, error));
    memcpy(made->id, model->id, sizeof made->id);
    *whole = made;
    return QSEAM_OK;
}

qseam_status qs_model_has_id(const qs_periodic_model *model, const char *id, bool *has,
                             qseam_error *error) {
    QS_SCRATCH(scratch);
    *has = strcmp(id, model->id) == 0;
    if (*has || !model->period.left_out || !qs_can_unroll(model))
        return QSEAM_OK;
    qs_stored_model whole;
    QS_TRY(unroll(&scratch, model, &whole, error));
    *has = strcmp(id, whole.id) == 0;
    return QSEAM_OK;
}
