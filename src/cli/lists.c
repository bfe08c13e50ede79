#include "cli/lists.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_RANGE = 10000, FIRST = 0, LAST, STEP, RANGE_PARTS };

static qseam_status append(qs_arena *arena, const qs_flag *item, const char *text,
                           qs_value_list *list, qseam_error *error) {
    if (!text || !QS_RESERVE(arena, list->items, list->capacity, list->count + 1))
        return QS_FAILED(error, "out of memory");
    list->items[list->count++] = text;
    return qs_flag_validate(item, text, error);
}

static bool parse_range(const char *text, double range[RANGE_PARTS]) {
    for (unsigned i = 0; i < RANGE_PARTS; i++) {
        char *end = NULL;
        range[i] = strtod(text, &end);
        if (end == text || *end != (i == STEP ? '\0' : ':') || !isfinite(range[i]))
            return false;
        text = end + 1;
    }
    return range[FIRST] <= range[LAST] && range[STEP] > 0;
}

/* Rounding to 12 digits makes 0.05 + 2 * 0.01 the same number as a typed 0.07. */
static qseam_status append_range(qs_arena *arena, const qs_flag *item, const char *text,
                                 qs_value_list *list, qseam_error *error) {
    double range[RANGE_PARTS];
    if (!parse_range(text, range))
        return QS_BAD_INPUT(error, "%s has the range '%s'; expected FIRST:LAST:STEP, rising",
                            item->name, text);
    double steps = floor((range[LAST] - range[FIRST]) / range[STEP] + 1e-9);
    if (steps >= MAX_RANGE)
        return QS_BAD_INPUT(error, "%s has the range '%s', with more than %d values", item->name,
                            text, MAX_RANGE);
    for (int i = 0; i <= (int)steps; i++)
        QS_TRY(append(arena, item, qs_arena_format(arena, "%.12g", range[FIRST] + i * range[STEP]),
                      list, error));
    return QSEAM_OK;
}

qseam_status qs_values_of(const qs_call *call, const qs_flag *item, qs_value_list *list,
                          qseam_error *error) {
    bool numeric = item->kind == QS_WHOLE || item->kind == QS_REAL;
    char *rest = qs_arena_format(call->arena, "%s", qs_text(call, item->name));
    *list = (qs_value_list){0};
    QS_TRY(qs_arena_status(call->arena, error));
    for (const char *part = NULL; (part = strsep(&rest, ","));)
        QS_TRY((numeric && strchr(part, ':') ? append_range : append)(call->arena, item, part, list,
                                                                      error));
    return QSEAM_OK;
}
