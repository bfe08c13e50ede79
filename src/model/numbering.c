#include "model/numbering.h"

void qs_numbering_append(qs_arena *arena, qs_numbering *numbering, qs_index global,
                         qs_index count) {
    struct qs_number_range *ranges = numbering->ranges;
    size_t last = numbering->range_count - 1;
    if (numbering->range_count && ranges[last].global + ranges[last].count == global)
        ranges[last].count += count;
    else if (count &&
             QS_RESERVE(arena, numbering->ranges, numbering->capacity, numbering->range_count + 1))
        numbering->ranges[numbering->range_count++] =
            (struct qs_number_range){global, numbering->count, count};
    numbering->count += count;
}

/* The last range that starts at or before the number, or else the first. */
static const struct qs_number_range *find_range(const qs_numbering *numbering, qs_index number,
                                                bool is_global) {
    const struct qs_number_range *range = numbering->ranges;
    for (size_t left = numbering->range_count; left > 1; left -= left / 2)
        if ((is_global ? range[left / 2].global : range[left / 2].local) <= number)
            range += left / 2;
    return range;
}

qs_index qs_global_number(const qs_numbering *numbering, uint32_t local) {
    const struct qs_number_range *range = find_range(numbering, local, false);
    return range->global + (local - range->local);
}

uint32_t qs_local_number(const qs_numbering *numbering, qs_index global) {
    if (!numbering->range_count)
        return QS_NONE;
    const struct qs_number_range *range = find_range(numbering, global, true);
    qs_index offset = global - range->global;
    return offset < range->count ? (uint32_t)(range->local + offset) : QS_NONE;
}
