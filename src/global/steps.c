#include "global/steps.h"

enum { MOST_STEPS = 63 };

/* After a step that made none of this part's faults tight: how many steps can be taken as one,
 * such that none of them becomes tight before the last. */
static uint8_t safe_steps(const qs_growth *growth, int32_t step) {
    const qs_list *growing = &growth->odd_rows[growth->least_class];
    int32_t shortest = QS_ENDLESS;
    uint32_t most_rows = 1;
    for (size_t i = 0; i < growing->count; i++) {
        const qs_growth_row *row = &growth->rows[growing->items[i]];
        for (uint32_t j = 0; j < row->size; j++) {
            const qs_fault *fault = &growth->faults[row->cut[j]];
            shortest = fault->length < shortest ? fault->length : shortest;
            most_rows = fault->row_count > most_rows ? fault->row_count : most_rows;
        }
    }
    if (shortest > QS_ENDLESS / 2)
        return QS_NEVER_TIGHT;
    return (uint8_t)qs_min(MOST_STEPS, 1 + (uint64_t)(shortest - 1) /
                                               (step * qs_min(most_rows, growing->count)));
}

void qs_shorten_cuts(qs_growth *growth, int32_t step) {
    const qs_list *growing = &growth->odd_rows[growth->least_class];
    int32_t amount = growth->steps * step;
    size_t tight = 0;
    for (size_t i = 0; i < growing->count; i++) {
        qs_growth_row *row = &growth->rows[growing->items[i]];
        if (row->listed != row->size)
            qs_tidy_cut(growth, row);
        QS_ENSURE(growth, growth->tight.items, growth->tight.capacity, tight + row->size + 1);
        qs_fault *faults = growth->faults;
        uint32_t *found = growth->tight.items;
        for (const uint32_t *at = row->cut, *end = at + row->size; at < end; at++) {
            uint32_t position = *at;
            int32_t left = faults[position].length -= amount;
            found[tight] = position;
            tight += (uint32_t)-left < (uint32_t)amount; /* it has just fallen to 0 or below */
        }
    }
    growth->tight.count = tight;
    growth->steps = tight ? 1 : safe_steps(growth, step);
}
