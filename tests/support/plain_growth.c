#include "tests/support/plain_growth.h"

#include "base/bits.h"
#include "sum_product/ratio.h"

#include <stdlib.h>

/* The rules */

static int32_t length_of(int8_t ratio) {
    return ratio ? abs(ratio) : 1;
}

static unsigned class_of(uint64_t cut_size) {
    unsigned digits = 0;
    for (; cut_size; cut_size /= 2)
        digits++;
    return digits;
}

/* The matrix */

typedef struct matrix_row {
    uint8_t *cut;
    uint64_t size; /* at the step's start, plus the sizes of the pivots added since */
    bool odd, retired;
} matrix_row;

typedef struct matrix {
    uint32_t row_count, faults;
    matrix_row *rows;
    const int8_t *ratios;
    int32_t *lengths;
    bool *tight;
    struct {
        uint32_t fault;
        const matrix_row *row;
    } * pivots;
    uint32_t pivot_count;
    uint64_t updates;
} matrix;

#define EACH_LIVE_ROW(row, m)                                                                      \
    for (matrix_row * (row) = (m)->rows; (row) < (m)->rows + (m)->row_count; (row)++)              \
        if (!(row)->retired)

/* Measures the rows, and finds the least class of the odd ones. Returns false if one of those has
 * nothing in its cut that could be flipped. */
static bool survey(matrix *m, unsigned *least_class) {
    *least_class = UINT32_MAX;
    EACH_LIVE_ROW (row, m) {
        bool can_grow = false;
        row->size = 0;
        QS_EACH_BIT (fault, row->cut, 0, m->faults) {
            row->size++;
            can_grow |= !qs_ratio_is_certain(m->ratios[fault]);
        }
        if (row->odd && !can_grow)
            return false;
        if (row->odd && class_of(row->size) < *least_class)
            *least_class = class_of(row->size);
    }
    return true;
}

static void shorten(matrix *m, unsigned least_class) {
    EACH_LIVE_ROW (row, m) {
        if (!row->odd || class_of(row->size) != least_class)
            continue;
        QS_EACH_BIT (fault, row->cut, 0, m->faults) {
            m->lengths[fault] -= qs_ratio_is_certain(m->ratios[fault]) ? 0 : QS_GROWTH_STEP;
            m->tight[fault] = m->lengths[fault] <= 0;
        }
    }
}

/* The tight fault that is overshot most, and the first on a tie; or QS_NONE. */
static uint32_t take_tight_fault(matrix *m) {
    uint32_t found = QS_NONE;
    for (uint32_t fault = 0; fault < m->faults; fault++)
        if (m->tight[fault] && (found == QS_NONE || m->lengths[fault] < m->lengths[found]))
            found = fault;
    if (found != QS_NONE)
        m->tight[found] = false;
    return found;
}

/* Clears a fault's column with the smallest row that has it, and the first on a tie. */
static void clear_column(matrix *m, uint32_t fault) {
    matrix_row *pivot = NULL;
    EACH_LIVE_ROW (row, m) {
        if (qs_bit(row->cut, fault) && (!pivot || row->size < pivot->size))
            pivot = row;
    }
    if (!pivot)
        return;
    pivot->retired = true;
    m->pivots[m->pivot_count].fault = fault;
    m->pivots[m->pivot_count++].row = pivot;
    EACH_LIVE_ROW (row, m) {
        if (!qs_bit(row->cut, fault))
            continue;
        QS_EACH_BIT (other, pivot->cut, 0, m->faults) {
            qs_bit_flip(row->cut, other);
            m->updates++;
        }
        row->odd ^= pivot->odd;
        row->size += pivot->size;
    }
}

/* Each pivot is an equation in its own fault and those of later pivots. */
static void solve_backwards(const matrix *m, uint8_t *chosen) {
    for (uint32_t i = m->pivot_count; i-- > 0;) {
        bool value = m->pivots[i].row->odd;
        QS_EACH_BIT (fault, m->pivots[i].row->cut, 0, m->faults)
            value ^= qs_bit(chosen, fault);
        qs_bit_xor(chosen, m->pivots[i].fault, value);
    }
}

qs_verdict grow_plainly(const qs_sparse *faults, const int8_t *ratios, const uint8_t *lit,
                        uint8_t *chosen) {
    QS_SCRATCH(arena);
    matrix m = {faults->columns,
                faults->rows,
                QS_NEW(&arena, matrix_row, faults->columns),
                ratios,
                QS_NEW(&arena, int32_t, faults->rows),
                QS_NEW(&arena, bool, faults->rows),
                .pivots = qs_arena_alloc(&arena, faults->columns, sizeof *m.pivots)};
    qs_rows cuts = qs_rows_new(&arena, m.row_count, m.faults);
    for (uint32_t row = 0; row < m.row_count; row++)
        m.rows[row] = (matrix_row){qs_row(cuts, row), .odd = qs_bit(lit, row)};
    for (uint32_t fault = 0; fault < m.faults; fault++) {
        m.lengths[fault] = length_of(ratios[fault]);
        QS_EACH_IN_ROW (entry, faults, fault)
            qs_bit_set(m.rows[faults->column[entry]].cut, fault);
    }
    for (unsigned least_class = 0; survey(&m, &least_class);) {
        if (least_class == UINT32_MAX) {
            solve_backwards(&m, chosen);
            return (qs_verdict){QS_SOLVED, m.updates};
        }
        shorten(&m, least_class);
        for (uint32_t fault = 0; (fault = take_tight_fault(&m)) != QS_NONE;)
            clear_column(&m, fault);
    }
    return (qs_verdict){QS_IMPOSSIBLE, 0};
}
