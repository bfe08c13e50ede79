#include "staged/outer/osd.h"

#include "base/bits.h"

#include <stdlib.h>

/* The check matrix itself is never changed. The row operations so far are kept as a square matrix,
 * whose row c, the image of check c, is what they make of the unit vector of c. A qubit's reduced
 * column is then the sum of the images of its few checks. */
struct qs_osd {
    qs_sparse qubit_checks;
    qs_dense images;
    qs_dense work;
    uint64_t *ranking;     /* ratio << 32 | qubit */
    uint32_t *pivot_qubit; /* for each row */
    int32_t *pivot_cost;
    uint32_t *others; /* the qubits that are not pivots, likeliest first */
    uint32_t other_count;
};

enum { PIVOT_ROWS, SOLUTION, TRIAL, BEST, WORK_ROWS };

qseam_status qs_osd_new(qs_arena *arena, const qs_sparse *checks, qs_osd **osd,
                        qseam_error *error) {
    *osd = QS_NEW(arena, qs_osd, 1);
    QS_TRY(qs_arena_status(arena, error));
    **osd = (qs_osd){.images = qs_dense_new(arena, checks->rows, checks->rows),
                     .work = qs_dense_new(arena, WORK_ROWS, checks->rows),
                     .ranking = QS_NEW(arena, uint64_t, checks->columns),
                     .pivot_qubit = QS_NEW(arena, uint32_t, checks->rows),
                     .pivot_cost = QS_NEW(arena, int32_t, checks->rows),
                     .others = QS_NEW(arena, uint32_t, checks->columns)};
    return qs_sparse_transpose(arena, checks, &(*osd)->qubit_checks, error);
}

static int compare_ranks(const void *left, const void *right) {
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

static void add_column(const qs_osd *osd, uint32_t qubit, uint64_t *vector) {
    QS_EACH_IN_ROW (entry, &osd->qubit_checks, qubit)
        qs_words_xor(vector, qs_dense_row(&osd->images, osd->qubit_checks.column[entry]),
                     osd->images.words);
}

/* The first row of the vector that has no pivot yet, or QS_NONE. */
static uint32_t first_free_row(const qs_osd *osd, const uint64_t *vector) {
    const uint64_t *taken = qs_dense_row(&osd->work, PIVOT_ROWS);
    for (uint32_t word = 0; word < osd->work.words; word++)
        if (vector[word] & ~taken[word])
            return 64 * word + qs_lowest_bit(vector[word] & ~taken[word]);
    return QS_NONE;
}

/* Applies the row operations that turn `column` into the unit vector of `row`. */
static void pivot_on(qs_osd *osd, uint64_t *column, uint32_t row) {
    const uint64_t *taken = qs_dense_row(&osd->work, PIVOT_ROWS);
    qs_word_flip(column, row);
    /* Only the image of `row` itself, and of earlier pivots, can hold a bit in `row`. */
    qs_word_flip(qs_dense_row(&osd->work, PIVOT_ROWS), row);
    for (uint32_t word = 0; word < osd->work.words; word++) {
        for (uint64_t bits = taken[word]; bits; bits &= bits - 1) {
            uint64_t *image = qs_dense_row(&osd->images, 64 * word + qs_lowest_bit(bits));
            if (qs_word_bit(image, row))
                qs_words_xor(image, column, osd->work.words);
        }
    }
}

static void eliminate(qs_osd *osd, const int32_t *ratios, const int32_t *costs) {
    uint32_t qubits = osd->qubit_checks.rows, checks = osd->images.rows;
    size_t row_bytes = osd->work.words * sizeof(uint64_t);
    for (uint32_t qubit = 0; qubit < qubits; qubit++)
        osd->ranking[qubit] = (uint64_t)((int64_t)ratios[qubit] - INT32_MIN) << 32 | qubit;
    qsort(osd->ranking, qubits, sizeof *osd->ranking, compare_ranks);
    memset(osd->work.data, 0, WORK_ROWS * row_bytes);
    memset(osd->images.data, 0, checks * row_bytes);
    for (uint32_t check = 0; check < checks; check++)
        qs_word_flip(qs_dense_row(&osd->images, check), check);

    uint64_t *column = qs_dense_row(&osd->work, TRIAL);
    osd->other_count = 0;
    for (uint32_t i = 0; i < qubits; i++) {
        uint32_t qubit = (uint32_t)osd->ranking[i];
        memset(column, 0, row_bytes);
        add_column(osd, qubit, column);
        uint32_t row = first_free_row(osd, column);
        if (row == QS_NONE) {
            osd->others[osd->other_count++] = qubit;
            continue;
        }
        osd->pivot_qubit[row] = qubit;
        osd->pivot_cost[row] = costs[qubit];
        pivot_on(osd, column, row);
    }
}

typedef struct sweep {
    const int32_t *costs;
    int64_t cost;
    uint32_t extra[2]; /* the best answer's qubits that are not pivots, or QS_NONE */
} sweep;

static void try_extra(qs_osd *osd, sweep *best, uint32_t first, uint32_t second) {
    const uint32_t extra[2] = {first, second};
    size_t words = osd->work.words;
    uint64_t *trial = qs_dense_row(&osd->work, TRIAL);
    int64_t cost = 0;
    memcpy(trial, qs_dense_row(&osd->work, SOLUTION), words * sizeof *trial);
    for (unsigned i = 0; i < 2 && extra[i] != QS_NONE; i++) {
        add_column(osd, extra[i], trial);
        cost += best->costs[extra[i]];
    }
    for (size_t word = 0; word < words && cost < best->cost; word++)
        for (uint64_t bits = trial[word]; bits; bits &= bits - 1)
            cost += osd->pivot_cost[64 * word + qs_lowest_bit(bits)];
    if (cost < best->cost) {
        *best = (sweep){best->costs, cost, {first, second}};
        memcpy(qs_dense_row(&osd->work, BEST), trial, words * sizeof *trial);
    }
}

bool qs_osd_solve(qs_osd *osd, const uint8_t *syndrome, const int32_t *ratios, const int32_t *costs,
                  uint32_t order, uint8_t *flips) {
    eliminate(osd, ratios, costs);
    uint64_t *solution = qs_dense_row(&osd->work, SOLUTION);
    QS_EACH_BIT (check, syndrome, 0, osd->images.rows)
        qs_words_xor(solution, qs_dense_row(&osd->images, (uint32_t)check), osd->work.words);
    if (first_free_row(osd, solution) != QS_NONE)
        return false;

    sweep best = {costs, INT64_MAX, {QS_NONE, QS_NONE}};
    try_extra(osd, &best, QS_NONE, QS_NONE);
    for (uint32_t i = 0; i < osd->other_count; i++) {
        try_extra(osd, &best, osd->others[i], QS_NONE);
        for (uint32_t j = 0; i < order && j < i; j++)
            try_extra(osd, &best, osd->others[i], osd->others[j]);
    }
    for (uint32_t row = 0; row < osd->images.rows; row++)
        if (qs_word_bit(qs_dense_row(&osd->work, BEST), row))
            qs_bit_set(flips, osd->pivot_qubit[row]);
    for (unsigned i = 0; i < 2 && best.extra[i] != QS_NONE; i++)
        qs_bit_set(flips, best.extra[i]);
    return true;
}
