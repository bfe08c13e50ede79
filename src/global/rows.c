#include "global/rows.h"

#include "belief/ratio.h"

#include <stdlib.h>

void qs_growth_run_out_of_memory(qs_growth *growth) {
    growth->out_of_memory = true;
    longjmp(growth->escape, 1);
}

static uint32_t *take_list(qs_growth *growth, unsigned order) {
    uint32_t *list = qs_pool_take(&growth->pool, order);
    if (!list)
        qs_growth_run_out_of_memory(growth);
    return list;
}

void qs_widen_cut(qs_growth *growth, qs_growth_row *row, size_t more) {
    if (row->listed + more <= (size_t)1 << row->order)
        return;
    if (row->listed > 2 * (size_t)row->size) /* mostly faults that have left */
        qs_tidy_cut(growth, row);
    unsigned order = qs_pool_order(row->listed + more);
    if (order <= row->order)
        return;
    uint32_t *cut = memcpy(take_list(growth, order), row->cut, row->listed * sizeof *cut);
    qs_pool_return(&growth->pool, row->cut, row->order);
    row->cut = cut;
    row->order = (uint8_t)order;
}

void qs_widen_rows(qs_growth *growth, qs_fault *fault, size_t count) {
    if (count <= (fault->order ? (size_t)1 << fault->order : QS_FEW_ROWS))
        return;
    unsigned order = qs_pool_order(count);
    uint32_t *many =
        memcpy(take_list(growth, order), qs_rows_of(fault), fault->row_count * sizeof *many);
    if (fault->order)
        qs_pool_return(&growth->pool, fault->many, fault->order);
    fault->many = many;
    fault->order = (uint8_t)order;
}

/* Sorts a name into a fault's list, which has room. A model lists them nearly in order. */
static void add_name(qs_fault *fault, uint32_t name) {
    uint32_t *names = qs_rows_of(fault), at = fault->row_count++;
    for (; at > 0 && names[at - 1] > name; at--)
        names[at] = names[at - 1];
    names[at] = name;
}

/* The position of a detector's fault, which is brought into memory if need be. `other` is as in a
 * qs_link, but layered. The caller has made room in `faults`. */
QS_ALWAYS_INLINE uint32_t open_fault(qs_growth *growth, qs_copy copy, uint32_t detector,
                                     uint32_t other) {
    const qs_growth_problem *problem = &growth->problem;
    uint32_t number = copy.of * problem->view.layers.count + copy.layer;
    if (growth->fault_at[number])
        return growth->fault_at[number] - 1;
    uint32_t position = (uint32_t)growth->fault_count++;
    qs_fault *fault = &growth->faults[position];
    int32_t length = abs(problem->ratios[copy.of * problem->lanes + copy.layer]);
    growth->fault_at[number] = position + 1;
    *fault = (qs_fault){
        .length = length == QS_NEVER ? QS_ENDLESS : length + !length,
        .number = number,
        .row_count = other == QS_NO_OTHER ? 1 : 2,
        .few = {detector < other ? detector : other, detector < other ? other : detector}};
    if (other == QS_SEVERAL_OTHERS) {
        qs_detectors detectors;
        qs_find_detectors(&problem->view, number, &detectors);
        fault->row_count = 0;
        qs_widen_rows(growth, fault, detectors.count);
        for (uint32_t i = 0; i < detectors.count; i++)
            add_name(fault, qs_detector_of(&detectors, i));
    }
    return position;
}

static qs_growth_row *new_row(qs_growth *growth, uint32_t name, size_t room) {
    QS_ENSURE(growth, growth->rows, growth->row_capacity, growth->row_count + 1);
    unsigned order = qs_pool_order(room);
    uint32_t *cut = take_list(growth, order);
    qs_growth_row *row = &growth->rows[growth->row_count++];
    *row = (qs_growth_row){cut, .key = name, .name = name, .order = (uint8_t)order,
                           .size_class = QS_NO_CLASS};
    return row;
}

uint32_t qs_open_row(qs_growth *growth, uint32_t detector) {
    const qs_layered_model *view = &growth->problem.view;
    const qs_model *model = view->model;
    qs_copy copy = qs_copy_at(view, detector);
    qs_link room[QS_SIDES];
    const qs_link *links = NULL;
    uint32_t degree = qs_model_links(model, copy.of, room, &links), layers = view->layers.count;
    QS_ENSURE(growth, growth->faults, growth->fault_capacity, growth->fault_count + degree + 2);
    qs_growth_row *row = new_row(growth, detector, degree + (size_t)2);
    uint32_t *cut = row->cut, size = 0;
    for (uint32_t i = 0; i < degree; i++) {
        uint32_t other = links[i].other;
        if (links[i].fault != QS_NONE)
            cut[size++] =
                open_fault(growth, (qs_copy){links[i].fault, copy.layer}, detector,
                           other < QS_SEVERAL_OTHERS ? other * layers + copy.layer : other);
    }
    uint32_t measurement = model->faults + copy.of;
    bool is_own = copy.of < model->detectors, has_next = copy.layer + 1 < layers;
    bool has_earlier = copy.layer > 0, has_later = has_next || view->layers.open_top;
    if (is_own && has_earlier)
        cut[size++] =
            open_fault(growth, (qs_copy){measurement, copy.layer - 1}, detector, detector - 1);
    if (is_own && has_later)
        cut[size++] = open_fault(growth, (qs_copy){measurement, copy.layer}, detector,
                                 has_next ? detector + 1 : QS_NO_OTHER);
    row->listed = row->size = size;
    row->weight = (uint64_t)degree + has_earlier + has_later;
    row->shared = !is_own || size < row->weight;
    growth->row_at[detector] = (uint32_t)growth->row_count;
    return (uint32_t)growth->row_count - 1;
}

uint32_t qs_open_foreign_row(qs_growth *growth) {
    uint32_t position = (uint32_t)growth->row_count;
    new_row(growth, growth->first_foreign_name + position, 1);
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
        add_name(fault, names[i]);
        row->cut[row->listed++] = position;
        row->size++;
    }
    return position;
}

static inline bool is_in_cut(const qs_fault *fault, uint32_t name) {
    uint32_t count = fault->row_count;
    if (!fault->order)
        return ((fault->few[0] == name) & (count > 0)) | ((fault->few[1] == name) & (count > 1)) |
               ((fault->few[2] == name) & (count > 2)) | ((fault->few[3] == name) & (count > 3));
    const uint32_t *names = fault->many;
    for (uint32_t left = count; left > 1; left -= left / 2)
        names += names[left / 2] <= name ? left / 2 : 0;
    return count && *names == name;
}

void qs_tidy_cut(qs_growth *growth, qs_growth_row *row) {
    qs_fault *faults = growth->faults;
    uint32_t *cut = row->cut, kept = 0, listed = row->listed, name = row->name;
    for (uint32_t i = 0; i < listed; i++) {
        uint32_t position = cut[kept] = cut[i];
        kept += is_in_cut(&faults[position], name);
    }
    row->listed = row->size;
    if (kept == row->size)
        return;
    /* A fault that left the cut and came back is listed twice. */
    listed = kept;
    kept = 0;
    for (uint32_t i = 0; i < listed; i++) {
        uint32_t position = cut[kept] = cut[i];
        kept += !faults[position].marked;
        faults[position].marked = true;
    }
    for (uint32_t i = 0; i < kept; i++)
        faults[cut[i]].marked = false;
}

void qs_touch_row(qs_growth *growth, uint32_t position) {
    qs_growth_row *row = &growth->rows[position];
    if (row->touched)
        return;
    qs_growth_list(growth, &growth->touched, position);
    row->touched = true;
    row->group = position;
    if (row->size_class == QS_NO_CLASS)
        return;
    qs_list *list = &growth->odd_rows[row->size_class];
    uint32_t last = list->items[--list->count];
    list->items[row->place] = last;
    growth->rows[last].place = row->place;
    growth->classes_in_use &= ~((uint64_t)(list->count == 0) << row->size_class);
    row->size_class = QS_NO_CLASS;
}

void qs_classify_touched_rows(qs_growth *growth) {
    for (size_t i = 0; i < growth->touched.count; i++) {
        qs_growth_row *row = &growth->rows[growth->touched.items[i]];
        row->touched = false;
        if (!row->shared)
            row->weight = row->size;
        if (!row->odd || row->retired)
            continue;
        unsigned digits = row->weight ? 1 + qs_highest_bit(qs_min(row->weight, UINT32_MAX)) : 0;
        row->size_class = (uint8_t)digits;
        row->place = (uint32_t)growth->odd_rows[digits].count;
        qs_growth_list(growth, &growth->odd_rows[digits], growth->touched.items[i]);
        growth->classes_in_use |= UINT64_C(1) << digits;
    }
    growth->touched.count = 0;
}

void qs_forget_rows(qs_growth *growth) {
    for (size_t i = 0; i < growth->fault_count; i++)
        if (growth->faults[i].number != QS_NONE)
            growth->fault_at[growth->faults[i].number] = 0;
    for (size_t i = 0; i < growth->row_count; i++)
        if (growth->rows[i].name < growth->first_foreign_name)
            growth->row_at[growth->rows[i].name] = 0;
    for (unsigned digits = 0; digits < QS_CLASSES; digits++)
        growth->odd_rows[digits].count = 0;
    growth->fault_count = growth->row_count = growth->pivot_count = growth->tight_count = 0;
    growth->touched.count = growth->shared_steps.count = growth->first_mentions.count = 0;
    growth->classes_in_use = growth->updates = growth->effort = 0;
    qs_pool_clear(&growth->pool);
    qs_map_clear(&growth->shared_rows);
}
