#include "global/rows.h"

#include "sum_product/ratio.h"

#include <stdlib.h>

void qs_growth_run_out_of_memory(qs_growth *growth) {
    longjmp(growth->escape, 1);
}

void qs_widen_cut(qs_growth *growth, qs_growth_row *row, size_t more) {
    if (row->listed + more <= (size_t)1 << row->order)
        return;
    if (row->listed > 2 * (size_t)row->size) /* mostly faults that have left */
        qs_tidy_cut(growth, row);
    unsigned order = qs_pool_order(row->listed + more);
    if (order <= row->order)
        return;
    uint32_t *cut = memcpy(qs_take_list(growth, order), row->cut, row->listed * sizeof *cut);
    qs_pool_return(&growth->pool, row->cut, row->order);
    row->cut = cut;
    row->order = (uint8_t)order;
}

void qs_widen_rows(qs_growth *growth, qs_fault *fault, size_t count) {
    if (count <= (fault->order ? (size_t)1 << fault->order : QS_FEW_ROWS))
        return;
    unsigned order = qs_pool_order(count);
    uint32_t *many =
        memcpy(qs_take_list(growth, order), qs_rows_of(fault), fault->row_count * sizeof *many);
    if (fault->order)
        qs_pool_return(&growth->pool, fault->many, fault->order);
    fault->many = many;
    fault->order = (uint8_t)order;
}

/* What opening a row's faults needs of the growth, where the stores to those cannot alias it. */
typedef struct opening {
    qs_fault *faults;
    uint32_t *fault_at;
    uint32_t count, detector;
} opening;

/* The position of a detector's fault, which is brought into memory if need be. `other` is as in a
 * qs_link, but layered. The next free fault is filled in either way, which is quicker than
 * branching on whether it is needed. */
QS_ALWAYS_INLINE uint32_t open_fault(opening *at, uint32_t number, uint32_t other) {
    uint32_t known = at->fault_at[number], is_new = !known;
    uint32_t place = known | (-is_new & (at->count + 1));
    qs_fault *fresh = &at->faults[at->count];
    fresh->number = number;
    fresh->row_count = 2 - (other == QS_NO_OTHER);
    fresh->order = 0;
    fresh->chosen = false;
    fresh->few[0] = at->detector < other ? at->detector : other;
    fresh->few[1] = at->detector < other ? other : at->detector;
    at->fault_at[number] = place;
    at->count += is_new;
    return place - 1;
}

static void name_several_rows(qs_growth *growth, qs_fault *fault) {
    qs_detectors detectors;
    qs_find_detectors(&growth->problem.view, fault->number, &detectors);
    fault->row_count = 0;
    qs_widen_rows(growth, fault, detectors.count);
    for (uint32_t i = 0; i < detectors.count; i++)
        qs_add_row_name(fault, qs_detector_of(&detectors, i));
}

/* Ratios lie far apart. Read in a loop of their own, many are on their way from memory at once. */
QS_ALWAYS_INLINE void read_lengths(qs_growth *growth, bool has_layers) {
    const qs_growth_problem problem = growth->problem;
    qs_fault *faults = growth->faults;
    for (size_t i = growth->lengths_read, end = growth->fault_count; i < end; i++) {
        uint32_t number = faults[i].number;
        if (number == QS_NONE)
            continue;
        qs_copy copy = has_layers ? qs_copy_at(&problem.view, number) : (qs_copy){number, 0};
        int32_t length = abs(problem.ratios[copy.of * problem.lanes + copy.layer]);
        faults[i].length = length == QS_NEVER ? QS_ENDLESS : length + !length;
    }
    growth->lengths_read = growth->fault_count;
}

void qs_read_lengths(qs_growth *growth) {
    if (growth->problem.view.layers.count > 1)
        read_lengths(growth, true);
    else
        read_lengths(growth, false);
}

/* Fills a cut with this part's faults among the links, and returns their number. */
QS_ALWAYS_INLINE uint32_t open_links(qs_growth *growth, opening *at, const qs_link *links,
                                     uint32_t degree, uint32_t layers, uint32_t layer,
                                     uint32_t *cut) {
    uint32_t size = 0;
#pragma GCC unroll 4
    for (uint32_t i = 0; i < degree; i++) {
        uint32_t other = links[i].other, before = at->count;
        if (links[i].fault == QS_NONE)
            continue;
        cut[size++] = open_fault(at, links[i].fault * layers + layer,
                                 other < QS_SEVERAL_OTHERS ? other * layers + layer : other);
        if (other == QS_SEVERAL_OTHERS && at->count > before) {
            growth->fault_count = at->count;
            name_several_rows(growth, &at->faults[before]);
        }
    }
    return size;
}

/* Inlined, so that shots without cycles get a copy that knows so. */
QS_ALWAYS_INLINE uint32_t open_row(qs_growth *growth, uint32_t detector, qs_copy copy,
                                   qs_layers layers) {
    const qs_model *model = growth->problem.view.model;
    qs_link room[QS_SIDES];
    const qs_link *links = NULL;
    uint32_t degree = qs_model_links(model, copy.of, room, &links),
             measurement = (model->faults + copy.of) * layers.count + copy.layer;
    bool is_own = copy.of < model->detectors, has_next = copy.layer + 1 < layers.count;
    bool has_earlier = copy.layer > 0, has_later = has_next || layers.open_top;
    QS_ENSURE(growth, growth->faults, growth->fault_capacity, growth->fault_count + degree + 3);
    qs_growth_row *row = qs_new_row(growth, detector, degree + (size_t)2);
    opening at = {growth->faults, growth->fault_at, (uint32_t)growth->fault_count, detector};
    uint32_t *cut = row->cut;
    uint32_t size = links == room
                        ? open_links(growth, &at, room, QS_SIDES, layers.count, copy.layer, cut)
                        : open_links(growth, &at, links, degree, layers.count, copy.layer, cut);
    if (is_own && has_earlier)
        cut[size++] = open_fault(&at, measurement - 1, detector - 1);
    if (is_own && has_later)
        cut[size++] = open_fault(&at, measurement, has_next ? detector + 1 : QS_NO_OTHER);
    growth->fault_count = at.count;
    row->listed = row->size = size;
    row->size_bound = (uint64_t)degree + has_earlier + has_later;
    row->shared = !is_own || size < row->size_bound;
    growth->row_at[detector] = (uint32_t)growth->row_count;
    return (uint32_t)growth->row_count - 1;
}

uint32_t qs_open_row(qs_growth *growth, uint32_t detector) {
    const qs_layered_model *view = &growth->problem.view;
    if (!qs_has_measurement_faults(view->layers))
        return open_row(growth, detector, (qs_copy){detector, 0}, (qs_layers){1, false});
    return open_row(growth, detector, qs_copy_at(view, detector), view->layers);
}

uint32_t qs_open_foreign_row(qs_growth *growth) {
    uint32_t position = (uint32_t)growth->row_count;
    qs_new_row(growth, growth->first_foreign_name + position, 1);
    return position;
}

uint32_t qs_open_foreign_fault(qs_growth *growth, const uint32_t *names, uint32_t count) {
    QS_ENSURE(growth, growth->faults, growth->fault_capacity, growth->fault_count + 1);
    uint32_t position = (uint32_t)growth->fault_count++;
    qs_fault *fault = &growth->faults[position];
    *fault = (qs_fault){.number = QS_NONE};
    qs_widen_rows(growth, fault, count);
    for (uint32_t i = 0; i < count; i++) {
        qs_growth_row *row = &growth->rows[qs_row_named(growth, names[i])];
        qs_widen_cut(growth, row, 1);
        qs_add_row_name(fault, names[i]);
        row->cut[row->listed++] = position;
        row->size++;
    }
    return position;
}

/* The flags lie close together, unlike the faults, so even a large cut's stay in the cache. */
void qs_tidy_cut(qs_growth *growth, qs_growth_row *row) {
    QS_ENSURE(growth, growth->is_in_cut, growth->in_cut_capacity, growth->fault_count);
    bool *is_in_cut = growth->is_in_cut;
    uint32_t *cut = row->cut, kept = 0, listed = row->listed;
    for (uint32_t i = 0; i < listed; i++)
        is_in_cut[cut[i]] ^= true;
    for (uint32_t i = 0; i < listed; i++) {
        uint32_t position = cut[kept] = cut[i];
        kept += is_in_cut[position];
        is_in_cut[position] = false;
    }
    row->listed = kept;
}

void qs_classify_touched_rows(qs_growth *growth) {
    qs_growth_row *rows = growth->rows;
    uint32_t *touched = growth->touched.items;
    size_t odd = 0;
    for (size_t i = 0, count = growth->touched.count; i < count; i++) {
        qs_growth_row *row = &rows[touched[odd] = touched[i]];
        row->touched = false;
        row->size_bound = row->shared ? row->size_bound : row->size;
        odd += row->odd & !row->retired;
    }
    for (size_t i = 0; i < odd; i++) {
        qs_growth_row *row = &rows[touched[i]];
        unsigned digits =
            row->size_bound ? 1 + qs_highest_bit(qs_min(row->size_bound, UINT32_MAX)) : 0;
        row->size_class = (uint8_t)digits;
        row->place = (uint32_t)growth->odd_rows[digits].count;
        qs_growth_list(growth, &growth->odd_rows[digits], touched[i]);
        growth->classes_in_use |= UINT64_C(1) << digits;
    }
    growth->touched.count = 0;
}

void qs_forget_rows(qs_growth *growth) {
    for (size_t i = 0; i < growth->row_count; i++)
        if (growth->rows[i].name < growth->first_foreign_name)
            growth->row_at[growth->rows[i].name] = 0;
    for (unsigned digits = 0; digits < QS_CLASSES; digits++)
        growth->odd_rows[digits].count = 0;
    growth->fault_count = growth->row_count = growth->pivot_count = growth->tight.count = 0;
    growth->lengths_read = growth->touched.count = growth->shared_steps.count = 0;
    growth->classes_in_use = growth->updates = growth->effort = 0;
    qs_pool_clear(&growth->pool);
    qs_map_clear(&growth->shared_rows);
}
