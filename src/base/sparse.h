/* Sparse matrices over GF(2), which double as lists of lists. */
#ifndef QS_BASE_SPARSE_H
#define QS_BASE_SPARSE_H

#include "base/arena.h"
#include "base/integers.h"

/* The most rows, columns or entries. Sums of a few such counts still fit 32 bits. */
#define QS_SPARSE_LIMIT (UINT32_C(1) << 28)

/* Compressed rows. Each row's columns ascend, without repeats. */
typedef struct qs_sparse {
    uint32_t rows, columns;
    uint32_t *start;  /* rows + 1 positions in `column` */
    uint32_t *column; /* of each entry */
} qs_sparse;

/* Visits the positions of a row's entries. */
#define QS_EACH_IN_ROW(entry, matrix, row)                                                         \
    for (uint32_t entry = (matrix)->start[row]; (entry) < (matrix)->start[(row) + 1]; (entry)++)

static inline uint32_t qs_sparse_entries(const qs_sparse *matrix) {
    return matrix->start[matrix->rows];
}

static inline uint32_t qs_sparse_weight(const qs_sparse *matrix, uint32_t row) {
    return matrix->start[row + 1] - matrix->start[row];
}

/* Copies a row of another matrix to the end of one that has room for it. */
static inline void qs_sparse_append_row(qs_sparse *to, const qs_sparse *from, uint32_t row) {
    uint32_t end = to->start[to->rows];
    QS_EACH_IN_ROW (entry, from, row)
        to->column[end++] = from->column[entry];
    to->start[++to->rows] = end;
}

uint32_t qs_sparse_max_weight(const qs_sparse *matrix);

/* The position of an entry, or QS_NONE. */
uint32_t qs_sparse_find(const qs_sparse *matrix, uint32_t row, uint32_t column);

bool qs_sparse_equal(const qs_sparse *a, const qs_sparse *b);

qseam_status qs_sparse_transpose(qs_arena *arena, const qs_sparse *matrix, qs_sparse *transpose,
                                 qseam_error *error);

/* Row g of the result lists each i < count with group_of[i] == g. */
qseam_status qs_sparse_group(qs_arena *arena, const uint32_t *group_of, uint32_t count,
                             uint32_t groups, qs_sparse *members, qseam_error *error);

/* Collects entries in any order. Set `arena` and zero the rest. */
typedef struct qs_entries {
    qs_arena *arena;
    uint64_t *keys; /* row << 32 | column */
    size_t count, capacity;
} qs_entries;

/* Running out of memory is reported by qs_sparse_from_entries. */
void qs_entries_add(qs_entries *entries, uint32_t row, uint32_t column);

void qs_entries_sort(qs_entries *entries);

/* Sorts the entries. Returns whether one occurs twice, and if so which. */
bool qs_entries_find_repeat(qs_entries *entries, uint32_t *row, uint32_t *column);

/* The sum of the entries: one that was added twice cancels. */
qseam_status qs_sparse_from_entries(qs_arena *arena, qs_entries *entries, uint32_t rows,
                                    uint32_t columns, qs_sparse *matrix, qseam_error *error);

#endif
