/* A fault travels as its key, a word of its overshoot and its number of rows, and then its rows.
 * A row travels as its key and a word of its weight and parity. */
#include "global/shared_rows.h"

#include "global/elimination.h"

#include <stdlib.h>

enum { FAULT_WORDS = 2, ROW_WORDS = 2 };

static uint64_t *offer(qs_growth *growth, size_t count) {
    uint64_t *words = qs_gathering_add(&growth->gathering, count);
    if (!words)
        qs_growth_run_out_of_memory(growth);
    return words;
}

static void offer_row(qs_growth *growth, const qs_growth_row *row) {
    uint64_t *words = offer(growth, ROW_WORDS);
    words[0] = row->name < growth->first_foreign_name
                   ? qs_global_layered_detector(&growth->problem.view, row->name)
                   : row->key;
    words[1] = row->weight << 1 | row->odd;
}

/* Finds or makes this part's copy of the row whose words start at `at` in the gathering. */
static qs_growth_row *take_row(qs_growth *growth, size_t at) {
    const qs_layered_model *view = &growth->problem.view;
    uint64_t key = growth->gathering.all[at];
    uint32_t *position = qs_map_at(growth->arena, &growth->shared_rows, key);
    if (!position)
        qs_growth_run_out_of_memory(growth);
    if (*position == QS_NONE) {
        uint32_t layers = view->layers.count;
        uint32_t detector = qs_model_local_detector(view->model, key / layers);
        *position = detector == QS_NONE
                        ? qs_open_foreign_row(growth)
                        : qs_row_named(growth, detector * layers + (uint32_t)(key % layers));
    }
    qs_touch_row(growth, *position);
    qs_growth_row *row = &growth->rows[*position];
    if (!row->gathered) {
        qs_growth_list(growth, &growth->first_mentions, *position);
        qs_growth_list(growth, &growth->first_mentions, (uint32_t)(at / ROW_WORDS));
    }
    row->shared = row->gathered = true;
    row->key = key;
    return row;
}

void qs_offer_lit_rows(qs_growth *growth) {
    for (size_t i = 0; i < growth->touched.count; i++) {
        qs_growth_row *row = &growth->rows[growth->touched.items[i]];
        if (row->shared) {
            offer_row(growth, row);
            row->odd = false;
        }
    }
}

void qs_take_lit_rows(qs_growth *growth) {
    for (size_t at = 0; at < growth->gathering.count; at += ROW_WORDS)
        take_row(growth, at)->odd ^= true;
}

static qs_growth_row *group_of(qs_growth *growth, uint32_t name) {
    uint32_t position = qs_row_named(growth, name);
    qs_growth_row *rows = growth->rows;
    while (rows[position].group != position)
        position = rows[position].group = rows[rows[position].group].group;
    return &rows[position];
}

/* Union-find over the touched rows. A group's root is a shared row if the group has any. */
static void find_groups(qs_growth *growth) {
    for (size_t i = 0; i < growth->tight_count; i++) {
        qs_fault *fault = &growth->faults[growth->tight[i]];
        qs_growth_row *root = group_of(growth, qs_rows_of(fault)[0]);
        for (uint32_t j = 1; j < fault->row_count; j++) {
            qs_growth_row *other = group_of(growth, qs_rows_of(fault)[j]);
            if (other->shared) {
                root->group = other->group;
                root = other;
            } else {
                other->group = root->group;
            }
        }
    }
}

static void offer_fault(qs_growth *growth, uint32_t position) {
    const qs_layered_model *view = &growth->problem.view;
    qs_fault *fault = &growth->faults[position];
    qs_copy copy = qs_copy_at(view, fault->number);
    uint64_t *words = offer(growth, FAULT_WORDS);
    words[0] = qs_global_fault(view->model, copy.of) * view->layers.count + copy.layer;
    words[1] = (uint64_t)-fault->length << 32 | fault->row_count;
    for (uint32_t i = 0; i < fault->row_count; i++)
        offer_row(growth, &growth->rows[qs_row_named(growth, qs_rows_of(fault)[i])]);
    qs_growth_list(growth, &growth->own_shared, position);
}

void qs_offer_shared_faults(qs_growth *growth) {
    size_t kept = 0;
    growth->own_shared.count = 0;
    find_groups(growth);
    for (size_t i = 0; i < growth->tight_count; i++) {
        uint32_t position = (uint32_t)growth->tight[i];
        if (group_of(growth, qs_rows_of(&growth->faults[position])[0])->shared)
            offer_fault(growth, position);
        else
            growth->tight[kept++] = position;
    }
    growth->tight_count = kept;
}

static void take_faults(qs_growth *growth) {
    const qs_gathering *gathering = &growth->gathering;
    const uint64_t *words = gathering->all;
    growth->shared_count = 0;
    for (size_t at = 0, own = 0; at < gathering->count;) {
        bool is_own = at >= gathering->own_first && at < gathering->own_end;
        qs_shared_fault fault = {-(int32_t)(words[at + 1] >> 32), .key = words[at]};
        uint32_t count = (uint32_t)words[at + 1];
        QS_ENSURE(growth, growth->work_space, growth->work_capacity, count);
        at += FAULT_WORDS;
        for (uint32_t i = 0; i < count; i++, at += ROW_WORDS) {
            qs_growth_row *row = take_row(growth, at);
            row->weight = words[at + 1] >> 1;
            row->odd = words[at + 1] & 1;
            growth->work_space[i] = row->name;
        }
        fault.fault = is_own ? growth->own_shared.items[own++]
                             : qs_open_foreign_fault(growth, growth->work_space, count);
        QS_ENSURE(growth, growth->shared_faults, growth->shared_capacity, growth->shared_count + 1);
        growth->shared_faults[growth->shared_count++] = fault;
    }
}

static int compare_faults(const void *left, const void *right) {
    const qs_shared_fault *a = left, *b = right;
    if (a->length != b->length)
        return a->length < b->length ? -1 : 1;
    return (a->key > b->key) - (a->key < b->key);
}

void qs_eliminate_shared_faults(qs_growth *growth) {
    if (!growth->gathering.count)
        return;
    take_faults(growth);
    qsort(growth->shared_faults, growth->shared_count, sizeof *growth->shared_faults,
          compare_faults);
    qs_growth_list(growth, &growth->shared_steps, (uint32_t)growth->pivot_count);
    for (size_t i = 0; i < growth->shared_count; i++)
        qs_eliminate(growth, growth->shared_faults[i].fault);
    qs_growth_list(growth, &growth->shared_steps, (uint32_t)growth->pivot_count);
}

/* The gathered words have been read, and now hold the sums. Their number is the same on all parts,
 * even on one that escaped while it read them. */
void qs_weigh_shared_rows(qs_growth *growth) {
    const qs_list *mentions = &growth->first_mentions;
    uint64_t *sizes = growth->gathering.all;
    size_t count = growth->gathering.count / ROW_WORDS;
    if (!count)
        return;
    memset(sizes, 0, count * sizeof *sizes);
    for (size_t i = 0; i + 1 < mentions->count; i += 2)
        sizes[mentions->items[i + 1]] = growth->rows[mentions->items[i]].size;
    qs_team_reduce(growth->team, QS_SUM_UINT64, sizes, count);
    for (size_t i = 0; i + 1 < mentions->count; i += 2) {
        growth->rows[mentions->items[i]].weight = sizes[mentions->items[i + 1]];
        growth->rows[mentions->items[i]].gathered = false;
    }
    growth->first_mentions.count = 0;
}

/* Faults of later steps are known only to their owners, so their parities are added up first. Every
 * part knows the faults of this step. The gathering once held them, and so has room for the sums.
 */
void qs_settle_shared_pivots(qs_growth *growth, size_t first, size_t end) {
    size_t count = end - first;
    uint8_t *everywhere = (uint8_t *)growth->gathering.all, *here = everywhere + count;
    for (size_t i = 0; i < count; i++)
        everywhere[i] = here[i] = qs_chosen_parity(growth, growth->pivots[first + i]);
    qs_team_reduce(growth->team, QS_XOR_BYTES, everywhere, count);
    for (size_t i = count; i-- > 0;)
        qs_settle(growth, growth->pivots[first + i], everywhere[i] ^ here[i]);
}
