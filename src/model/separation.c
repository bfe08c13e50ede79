#include "model/separation.h"

#include "model/sides.h"

#include <string.h>

/* Separating does not pay in a model with fewer than LEAST_FAULTS faults. Nor does it unless one
 * fault in MIXED_ONE_IN is mixed and lights more than two detectors. */
enum { LEAST_FAULTS = 100, MIXED_ONE_IN = 4 };

/* Under depolarizing noise a pure fault happens alone in a quarter of its cases, or more. A model
 * is strongly mixed if one pure fault in RARELY_ALONE_ONE_IN does so less often than this. */
static const double rarely_alone = 0.15;
enum { RARELY_ALONE_ONE_IN = 20 };

typedef struct separation {
    const qs_stored_model *whole;
    qs_summands *summands;
    uint32_t mixed;
    uint32_t *number; /* of each pure fault, in the pure model */
} separation;

static bool is_mixed(const separation *s, uint32_t fault) {
    return s->summands[fault].of[0] != QS_NONE;
}

static qs_sparse room_for_pure_rows(qs_arena *arena, const separation *s, const qs_sparse *whole,
                                    uint32_t count) {
    size_t entries = 0;
    for (uint32_t fault = 0; fault < whole->rows; fault++)
        entries += !is_mixed(s, fault) ? qs_sparse_weight(whole, fault) : 0;
    return (qs_sparse){0, whole->columns, QS_NEW(arena, uint32_t, count + (size_t)1),
                       QS_NEW(arena, uint32_t, entries)};
}

static void list_partners(const separation *s, qs_stored_model *pure) {
    const qs_stored_model *whole = s->whole;
    qs_partners *partners = &pure->partners;
    uint32_t *start = partners->of.start;
    for (uint32_t fault = 0; fault < whole->detectors.rows; fault++) {
        for (unsigned i = 0; i < 2 && is_mixed(s, fault); i++) {
            double *total = &pure->probability[s->number[s->summands[fault].of[i]]],
                   p = whole->probability[fault];
            *total = *total * (1 - p) + p * (1 - *total);
            start[s->number[s->summands[fault].of[i]]]++;
        }
    }
    for (uint32_t row = 0; row < partners->of.rows; row++)
        start[row + 1] += start[row];
    /* Each start now lies at its row's end, and moves down as the row is filled. */
    for (uint32_t fault = whole->detectors.rows; fault-- > 0;) {
        for (unsigned i = 0; i < 2 && is_mixed(s, fault); i++) {
            uint32_t entry = --start[s->number[s->summands[fault].of[i]]],
                     partner = s->number[s->summands[fault].of[!i]];
            partners->of.column[entry] = partner;
            partners->share[entry] =
                (float)(whole->probability[fault] / pure->probability[partner]);
        }
    }
}

static qseam_status build_pure_model(qs_arena *arena, const separation *s, qs_stored_model *pure,
                                     qseam_error *error) {
    const qs_stored_model *whole = s->whole;
    uint32_t count = whole->detectors.rows - s->mixed;
    *pure = *whole;
    pure->detectors = room_for_pure_rows(arena, s, &whole->detectors, count);
    pure->observables = room_for_pure_rows(arena, s, &whole->observables, count);
    pure->probability = QS_NEW(arena, double, count);
    pure->error_of = QS_NEW(arena, uint32_t, count);
    pure->whole_fault = QS_NEW(arena, uint32_t, count);
    pure->fault_of_error = NULL;
    pure->partners = (qs_partners){{count, count, QS_NEW(arena, uint32_t, count + (size_t)1),
                                    QS_NEW(arena, uint32_t, 2 * (size_t)s->mixed)},
                                   QS_NEW(arena, float, 2 * (size_t)s->mixed),
                                   QS_NEW(arena, float, count)};
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t fault = 0; fault < whole->detectors.rows; fault++) {
        if (is_mixed(s, fault))
            continue;
        uint32_t own = s->number[fault] = pure->detectors.rows;
        pure->partners.alone[own] = (float)(pure->probability[own] = whole->probability[fault]);
        pure->error_of[own] = whole->error_of[fault];
        pure->whole_fault[own] = fault;
        qs_sparse_append_row(&pure->detectors, &whole->detectors, fault);
        qs_sparse_append_row(&pure->observables, &whole->observables, fault);
    }
    list_partners(s, pure);
    return QSEAM_OK;
}

static bool is_strongly_mixed(const qs_stored_model *pure) {
    uint32_t count = 0;
    for (uint32_t fault = 0; fault < pure->detectors.rows; fault++)
        count += pure->partners.alone[fault] < rarely_alone * pure->probability[fault];
    return count > pure->detectors.rows / RARELY_ALONE_ONE_IN;
}

qseam_status qs_separate(qs_arena *arena, qs_stored_model *model, qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_sparse *detectors = &model->detectors;
    model->separation = QS_TOO_SMALL_TO_SEPARATE;
    if (detectors->rows < LEAST_FAULTS)
        return QSEAM_OK;
    separation s = {.whole = model, .number = QS_NEW(&scratch, uint32_t, detectors->rows)};
    QS_TRY(qs_find_sides(&scratch, model, &s.summands, error));
    uint32_t heavy = 0;
    for (uint32_t fault = 0; fault < detectors->rows && s.summands; fault++) {
        s.mixed += is_mixed(&s, fault);
        heavy += is_mixed(&s, fault) && qs_sparse_weight(detectors, fault) > 2;
    }
    model->separation = s.summands ? QS_FEW_MIXED_FAULTS : QS_NO_SIDES;
    if (!s.summands || heavy < detectors->rows / MIXED_ONE_IN)
        return QSEAM_OK;
    qs_stored_model *pure = QS_NEW(arena, qs_stored_model, 1);
    qs_summands *summands = QS_NEW(arena, qs_summands, detectors->rows);
    QS_TRY(qs_arena_status(arena, error));
    QS_TRY(build_pure_model(arena, &s, pure, error));
    model->separation = QS_SEPARATED;
    model->pure = pure;
    model->is_strongly_mixed = is_strongly_mixed(pure);
    model->summands = memcpy(summands, s.summands, detectors->rows * sizeof *summands);
    return QSEAM_OK;
}
