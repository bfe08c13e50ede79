#include "model/numbering.h"

void qs_numbering_append(qs_arena *arena, qs_numbering *numbering, qs_index overall,
                         qs_index count) {
    struct qs_number_range *ranges = numbering->ranges;
    size_t last = numbering->range_count - 1;
    if (numbering->range_count && ranges[last].overall + ranges[last].count == overall)
        ranges[last].count += count;
    else if (count &&
             QS_RESERVE(arena, numbering->ranges, numbering->capacity, numbering->range_count + 1))
        numbering->ranges[numbering->range_count++] =
            (struct qs_number_range){overall, numbering->count, count};
    numbering->count += count;
}

/* The last range that starts at or before the number, or else the first. */
static const struct qs_number_range *find_range(const qs_numbering *numbering, qs_index number,
                                                bool is_overall) {
    const struct qs_number_range *range = numbering->ranges;
    for (size_t left = numbering->range_count; left > 1; left -= left / 2)
        if ((is_overall ? range[left / 2].overall : range[left / 2].local) <= number)
            range += left / 2;
    return range;
}

qs_index qs_overall_number(const qs_numbering *numbering, uint32_t local) {
    const struct qs_number_range *range = find_range(numbering, local, false);
    return range->overall + (local - range->local);
}

uint32_t qs_local_number(const qs_numbering *numbering, qs_index overall) {
    if (!numbering->range_count)
        return QS_NONE;
    const struct qs_number_range *range = find_range(numbering, overall, true);
    qs_index offset = overall - range->overall;
    return offset < range->count ? (uint32_t)(range->local + offset) : QS_NONE;
}
