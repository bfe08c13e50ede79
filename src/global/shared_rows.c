/* In a contribution, a fault is its key, a pair of its overshoot and its number of rows, and then
 * its rows. A row is its key and a word of its size bound and parity. A message is about one row,
 * and starts with its key. */
#include "global/shared_rows.h"

#include "global/elimination.h"

#include <stdlib.h>

enum { FAULT_WORDS = 2, ROW_WORDS = 2 };

/* The lists of base/ drop what they have no memory for. */
static void require_intact(qs_growth *growth) {
    if (growth->arena->refused)
        qs_growth_run_out_of_memory(growth);
}

static uint64_t key_of(const qs_growth *growth, const qs_growth_row *row) {
    return row->name < growth->first_foreign_name
               ? qs_overall_layered_detector(&growth->problem.view, row->name)
               : row->key;
}

/* Finds or makes this part's copy of a row, and returns its position. */
static uint32_t row_with_key(qs_growth *growth, uint64_t key) {
    const qs_layered_model *view = &growth->problem.view;
    uint32_t *position = qs_map_at(growth->arena, &growth->shared_rows, key);
    require_intact(growth);
    if (*position == QS_NONE) {
        uint32_t layers = view->layers.count;
        uint32_t detector = qs_model_local_detector(view->model, key / layers);
        *position = detector == QS_NONE
                        ? qs_open_foreign_row(growth)
                        : qs_row_named(growth, detector * layers + (uint32_t)(key % layers));
        growth->rows[*position].key = key;
        growth->rows[*position].shared = true;
    }
    return *position;
}

static qs_part_set holders_of(const qs_growth *growth, const qs_growth_row *row) {
    if (row->holders)
        return (qs_part_set){row->holders + 1, row->holders[0]};
    return qs_holders_of(growth->problem.holders, qs_copy_at(&growth->problem.view, row->name).of);
}

/* Gives a row a new list of holders, for the caller to fill. */
static uint32_t *replace_holders(qs_growth *growth, qs_growth_row *row, size_t count) {
    if (row->holders)
        qs_pool_return(&growth->pool, row->holders, qs_pool_order(row->holders[0] + (size_t)1));
    row->holders = qs_pool_take(&growth->pool, qs_pool_order(count + 1));
    require_intact(growth);
    row->holders[0] = (uint32_t)count;
    return row->holders + 1;
}

static void send_to_others(qs_growth *growth, qs_part_set parts, const uint64_t *words,
                           size_t count) {
    for (uint32_t i = 0; i < parts.count; i++) {
        if (parts.parts[i] == growth->team->rank)
            continue;
        uint64_t *message = qs_add_message(&growth->contributions.mail, parts.parts[i], count);
        if (message)
            memcpy(message, words, count * sizeof *words);
    }
}

static void tell_holders(qs_growth *growth, const qs_growth_row *row) {
    send_to_others(growth, holders_of(growth, row), (uint64_t[]){key_of(growth, row)}, 1);
}

void qs_send_lit_rows(qs_growth *growth) {
    for (size_t i = 0; i < growth->touched.count; i++)
        if (growth->rows[growth->touched.items[i]].shared)
            tell_holders(growth, &growth->rows[growth->touched.items[i]]);
}

void qs_take_lit_rows(qs_growth *growth) {
    QS_EACH_MESSAGE (message, &growth->contributions.mail) {
        uint32_t position = row_with_key(growth, message.words[0]);
        qs_touch_row(growth, position);
        growth->rows[position].odd ^= true;
    }
}

static qs_growth_row *group_of(qs_growth *growth, uint32_t name) {
    uint32_t position = qs_row_named(growth, name);
    qs_growth_row *rows = growth->rows;
    while (rows[position].parent != position)
        position = rows[position].parent = rows[rows[position].parent].parent;
    return &rows[position];
}

/* Union-find over the touched rows. A group's root is a shared row if the group has any. */
static void find_groups(qs_growth *growth) {
    for (size_t i = 0; i < growth->tight.count; i++) {
        qs_fault *fault = &growth->faults[growth->tight.items[i]];
        qs_growth_row *root = group_of(growth, qs_rows_of(fault)[0]);
        for (uint32_t j = 1; j < fault->row_count; j++) {
            qs_growth_row *other = group_of(growth, qs_rows_of(fault)[j]);
            if (other->shared) {
                root->parent = other->parent;
                root = other;
            } else {
                other->parent = root->parent;
            }
        }
    }
}

static void contribute_fault(qs_growth *growth, qs_fault *fault) {
    const qs_layered_model *view = &growth->problem.view;
    qs_contributions *contributions = &growth->contributions;
    qs_copy copy = qs_copy_at(view, fault->number);
    qs_contribute_word(contributions,
                       qs_overall_fault(view->model, copy.of) * view->layers.count + copy.layer);
    qs_contribute_word(contributions, qs_pair((uint32_t)-fault->length, fault->row_count));
    for (uint32_t i = 0; i < fault->row_count; i++) {
        qs_growth_row *row = &growth->rows[qs_row_named(growth, qs_rows_of(fault)[i])];
        uint64_t key = key_of(growth, row);
        qs_contribute_word(contributions, key);
        qs_contribute_word(contributions, row->size_bound << 1 | row->odd);
        if (row->shared && !row->contributed)
            qs_contribute_key(contributions, key, holders_of(growth, row));
        row->contributed = true;
    }
}

void qs_contribute_shared_faults(qs_growth *growth) {
    qs_word_list *own = &growth->own_shared;
    size_t kept = 0;
    own->count = 0;
    find_groups(growth);
    for (size_t i = 0; i < growth->tight.count; i++) {
        uint32_t position = growth->tight.items[i];
        const qs_growth_row *root = group_of(growth, qs_rows_of(&growth->faults[position])[0]);
        if (root->shared)
            qs_word_list_add(growth->arena, own, qs_pair(root->parent, position));
        else
            growth->tight.items[kept++] = position;
    }
    growth->tight.count = kept;
    qs_sort_distinct(growth->arena, own);
    for (size_t i = 0; i < own->count; i++) {
        if (i == 0 || qs_first_of(own->items[i]) != qs_first_of(own->items[i - 1]))
            qs_start_contribution(&growth->contributions);
        contribute_fault(growth, &growth->faults[qs_second_of(own->items[i])]);
    }
    require_intact(growth);
}

/* Brings this part's copy of an contributed row up to date, and returns its name. */
static uint32_t take_row(qs_growth *growth, uint32_t contribution,
                         const uint64_t words[ROW_WORDS]) {
    uint32_t position = row_with_key(growth, words[0]);
    qs_growth_row *row = &growth->rows[position];
    if (!row->touched)
        qs_word_list_add(growth->arena, &growth->contributed_rows, qs_pair(position, contribution));
    qs_touch_row(growth, position);
    row->contributed = false;
    row->size_bound = words[1] >> 1;
    row->odd = words[1] & 1;
    return row->name;
}

static void take_contribution(qs_growth *growth, uint32_t number) {
    const qs_contribution *contribution = &growth->contributions.list[number];
    const uint64_t *words = growth->contributions.words.items + contribution->first_word;
    for (const uint64_t *end = words + contribution->word_count; words < end;) {
        qs_shared_fault fault = {-(int32_t)qs_first_of(words[1]), .key = words[0]};
        uint32_t count = qs_second_of(words[1]);
        QS_ENSURE(growth, growth->work_space, growth->work_capacity, count);
        words += FAULT_WORDS;
        for (uint32_t i = 0; i < count; i++, words += ROW_WORDS)
            growth->work_space[i] = take_row(growth, number, words);
        fault.fault = number < growth->contributions.own_count
                          ? qs_second_of(growth->own_shared.items[growth->shared_count])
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
    growth->shared_count = growth->contributed_rows.count = 0;
    for (uint32_t contribution = 0; contribution < growth->contributions.count; contribution++)
        take_contribution(growth, contribution);
    if (growth->shared_count)
        qsort(growth->shared_faults, growth->shared_count, sizeof *growth->shared_faults,
              compare_faults);
    qs_growth_list(growth, &growth->shared_steps, (uint32_t)growth->pivot_count);
    for (size_t i = 0; i < growth->shared_count; i++)
        qs_eliminate(growth, growth->shared_faults[i].fault);
    qs_growth_list(growth, &growth->shared_steps, (uint32_t)growth->pivot_count);
}

/* A retired row keeps its group's members as holders, since they all must settle it. */
void qs_send_cut_sizes(qs_growth *growth) {
    growth->new_holders.count = 0;
    for (size_t i = 0; i < growth->contributed_rows.count; i++) {
        uint32_t position = qs_first_of(growth->contributed_rows.items[i]);
        qs_growth_row *row = &growth->rows[position];
        qs_part_set members =
            qs_members_of(&growth->contributions, qs_second_of(growth->contributed_rows.items[i]));
        if (row->retired) {
            memcpy(replace_holders(growth, row, members.count), members.parts,
                   members.count * sizeof *members.parts);
        } else if (row->size) {
            send_to_others(growth, members, (uint64_t[]){row->key, row->size}, 2);
            qs_word_list_add(growth->arena, &growth->new_holders,
                             qs_pair(position, growth->team->rank));
        }
    }
}

/* A part that owns nothing of a row's cut drops out, and forgets that the row is odd. If a
 * contribution brings the row back, it brings the parity too. */
void qs_take_cut_sizes(qs_growth *growth) {
    qs_word_list *pairs = &growth->new_holders;
    for (size_t i = 0; i < growth->contributed_rows.count; i++) {
        qs_growth_row *row = &growth->rows[qs_first_of(growth->contributed_rows.items[i])];
        row->size_bound = row->size;
    }
    QS_EACH_MESSAGE (message, &growth->contributions.mail) {
        uint32_t position = row_with_key(growth, message.words[0]);
        qs_growth_row *row = &growth->rows[position];
        row->size_bound += message.words[1];
        row->odd &= row->size > 0;
        qs_word_list_add(growth->arena, pairs, qs_pair(position, message.from));
    }
    qs_sort_distinct(growth->arena, pairs);
    for (size_t first = 0, end = 0; first < pairs->count; first = end) {
        end = qs_end_of_run(pairs, first);
        uint32_t *holders =
            replace_holders(growth, &growth->rows[qs_first_of(pairs->items[first])], end - first);
        for (size_t i = first; i < end; i++)
            *holders++ = qs_second_of(pairs->items[i]);
    }
}

void qs_send_parities(qs_growth *growth) {
    const uint32_t *range = growth->shared_steps.items + growth->shared_steps.count - 2;
    for (size_t i = range[0]; i < range[1]; i++)
        if (qs_chosen_parity(growth, growth->pivots[i]))
            tell_holders(growth, &growth->rows[growth->pivots[i].row]);
}

void qs_take_parities(qs_growth *growth) {
    QS_EACH_MESSAGE (message, &growth->contributions.mail) {
        uint32_t position = row_with_key(growth, message.words[0]);
        growth->rows[position].odd ^= true;
    }
}
