#include "base/sparse.h"

#include <stdlib.h>
#include <string.h>

uint32_t qs_sparse_max_weight(const qs_sparse *matrix) {
    uint32_t most = 0;
    for (uint32_t row = 0; row < matrix->rows; row++)
        most = (uint32_t)qs_max(most, qs_sparse_weight(matrix, row));
    return most;
}

uint32_t qs_sparse_find(const qs_sparse *matrix, uint32_t row, uint32_t column) {
    uint32_t low = matrix->start[row], high = matrix->start[row + 1];
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (matrix->column[middle] == column)
            return middle;
        if (matrix->column[middle] < column)
            low = middle + 1;
        else
            high = middle;
    }
    return QS_NONE;
}

bool qs_sparse_equal(const qs_sparse *a, const qs_sparse *b) {
    return a->rows == b->rows && a->columns == b->columns &&
           memcmp(a->start, b->start, (a->rows + 1) * sizeof *a->start) == 0 &&
           memcmp(a->column, b->column, qs_sparse_entries(a) * sizeof *a->column) == 0;
}

static qseam_status allocate(qs_arena *arena, uint32_t rows, uint32_t columns, size_t entries,
                             qs_sparse *matrix, qseam_error *error) {
    *matrix = (qs_sparse){rows, columns, QS_NEW(arena, uint32_t, (size_t)rows + 2),
                          QS_NEW(arena, uint32_t, entries)};
    return qs_arena_status(arena, error);
}

qseam_status qs_sparse_group(qs_arena *arena, const uint32_t *group_of, uint32_t count,
                             uint32_t groups, qs_sparse *members, qseam_error *error) {
    QS_TRY(allocate(arena, groups, count, count, members, error));
    /* A counting sort. Group g is counted in start[g + 2], so after summing, start[g + 1] is where
     * g begins. Filling advances that to where g ends, which is the start of group g + 1. */
    for (uint32_t i = 0; i < count; i++)
        members->start[group_of[i] + 2]++;
    for (uint32_t group = 0; group < groups; group++)
        members->start[group + 2] += members->start[group + 1];
    for (uint32_t i = 0; i < count; i++)
        members->column[members->start[group_of[i] + 1]++] = i;
    return QSEAM_OK;
}

qseam_status qs_sparse_transpose(qs_arena *arena, const qs_sparse *matrix, qs_sparse *transpose,
                                 qseam_error *error) {
    QS_SCRATCH(scratch);
    uint32_t entries = qs_sparse_entries(matrix), *row_of = QS_NEW(&scratch, uint32_t, entries);
    QS_TRY(qs_arena_status(&scratch, error));
    for (uint32_t row = 0; row < matrix->rows; row++)
        QS_EACH_IN_ROW (entry, matrix, row)
            row_of[entry] = row;
    QS_TRY(qs_sparse_group(arena, matrix->column, entries, matrix->columns, transpose, error));
    transpose->columns = matrix->rows;
    for (uint32_t i = 0; i < entries; i++)
        transpose->column[i] = row_of[transpose->column[i]];
    return QSEAM_OK;
}

void qs_entries_add(qs_entries *entries, uint32_t row, uint32_t column) {
    if (QS_RESERVE(entries->arena, entries->keys, entries->capacity, entries->count + 1))
        entries->keys[entries->count++] = (uint64_t)row << 32 | column;
}

static int compare_keys(const void *left, const void *right) {
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

void qs_entries_sort(qs_entries *entries) {
    for (size_t i = 1; i < entries->count; i++) {
        if (entries->keys[i - 1] > entries->keys[i]) {
            qsort(entries->keys, entries->count, sizeof *entries->keys, compare_keys);
            return;
        }
    }
}

bool qs_entries_find_repeat(qs_entries *entries, uint32_t *row, uint32_t *column) {
    qs_entries_sort(entries);
    for (size_t i = 1; i < entries->count; i++) {
        if (entries->keys[i - 1] == entries->keys[i]) {
            *row = (uint32_t)(entries->keys[i] >> 32);
            *column = (uint32_t)entries->keys[i];
            return true;
        }
    }
    return false;
}

qseam_status qs_sparse_from_entries(qs_arena *arena, qs_entries *entries, uint32_t rows,
                                    uint32_t columns, qs_sparse *matrix, qseam_error *error) {
    QS_TRY(qs_arena_status(entries->arena, error));
    if (entries->count > QS_SPARSE_LIMIT)
        return QS_BAD_INPUT(error, "a matrix has %zu entries; the limit is %u", entries->count,
                            QS_SPARSE_LIMIT);
    QS_TRY(allocate(arena, rows, columns, entries->count, matrix, error));
    qs_entries_sort(entries);
    uint32_t kept = 0;
    for (size_t i = 0; i < entries->count; i++) {
        uint64_t key = entries->keys[i];
        if (i + 1 < entries->count && entries->keys[i + 1] == key) {
            i++;
            continue;
        }
        matrix->start[(key >> 32) + 1]++;
        matrix->column[kept++] = (uint32_t)key;
    }
    for (uint32_t row = 0; row < rows; row++)
        matrix->start[row + 1] += matrix->start[row];
    return QSEAM_OK;
}
