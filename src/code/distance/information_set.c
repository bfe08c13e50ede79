#include "code/distance/information_set.h"

#include "base/bits.h"
#include "base/dense.h"

#include <string.h>

uint64_t qs_operator_weight(const qs_weighted_code *code, const bool *support) {
    uint64_t weight = 0;
    for (uint32_t qubit = 0; qubit < code->checks.columns; qubit++)
        weight += support[qubit] ? code->weight[qubit] : 0;
    return weight;
}

double qs_trial_cost(const qs_weighted_code *code) {
    double qubits = code->checks.columns, rows = code->checks.rows + code->logicals.rows;
    return 2000 + (rows + 16) * qubits * (1 + qubits / 256);
}

/* Visits the qubits breadth first from `root`. Where a qubit has at most two checks, the pivots
 * then form a tree of shortest paths, which holds the shortest logical loop through the root. */
static uint32_t spread_from(const qs_weighted_code *code, uint32_t root, qs_random *random,
                            bool *seen, uint32_t *order, uint32_t count) {
    bool *check_seen = seen + code->checks.columns;
    seen[root] = true;
    order[count++] = root;
    for (uint32_t i = count - 1; i < count; i++) {
        QS_EACH_IN_ROW (entry, &code->checks_of, order[i]) {
            uint32_t check = code->checks_of.column[entry], first = count;
            if (check_seen[check])
                continue;
            check_seen[check] = true;
            QS_EACH_IN_ROW (other, &code->checks, check) {
                uint32_t qubit = code->checks.column[other];
                if (!seen[qubit])
                    order[count++] = qubit;
                seen[qubit] = true;
            }
            qs_random_shuffle(random, order + first, count - first);
        }
    }
    return count;
}

/* Half of the trials are breadth first, which suits geometric codes, and half wholly random. */
static uint32_t *order_qubits(qs_arena *arena, const qs_weighted_code *code, qs_random *random) {
    uint32_t qubits = code->checks.columns;
    uint32_t *shuffled = QS_NEW(arena, uint32_t, qubits), *order = QS_NEW(arena, uint32_t, qubits);
    bool *seen = QS_NEW(arena, bool, (size_t)qubits + code->checks.rows);
    if (!shuffled || !order || !seen)
        return NULL;
    for (uint32_t qubit = 0; qubit < qubits; qubit++)
        shuffled[qubit] = qubit;
    qs_random_shuffle(random, shuffled, qubits);
    if (qs_random_below(random, 2))
        return shuffled;
    for (uint32_t i = 0, count = 0; i < qubits; i++)
        if (!seen[shuffled[i]])
            count = spread_from(code, shuffled[i], random, seen, order, count);
    return order;
}

/* The undetected errors of one elimination, one for each qubit that has no pivot. */
typedef struct basis {
    uint32_t count, rank;
    uint32_t *own_qubit;   /* of each error */
    uint32_t *pivot_qubit; /* of each pivot */
    qs_dense pivots_of;    /* error x pivot */
    qs_dense logicals_of;  /* error x logical */
} basis;

static void put_in_order(const qs_sparse *matrix, const uint32_t *place, qs_dense *dense) {
    for (uint32_t row = 0; row < matrix->rows; row++)
        QS_EACH_IN_ROW (entry, matrix, row)
            qs_word_flip(qs_dense_row(dense, row), place[matrix->column[entry]]);
}

/* Bit (row, column) becomes bit (error_at[column], row), unless that is QS_NONE. */
static void transpose_rows(const qs_dense *from, uint32_t rows, const uint32_t *error_at,
                           qs_dense *to) {
    for (uint32_t row = 0; row < rows; row++) {
        for (size_t i = 0; i < from->words; i++) {
            for (uint64_t word = qs_dense_row(from, row)[i]; word; word &= word - 1) {
                uint32_t number = error_at[64 * i + qs_lowest_bit(word)];
                if (number != QS_NONE)
                    qs_word_flip(qs_dense_row(to, number), row);
            }
        }
    }
}

static qseam_status eliminate(qs_arena *arena, const qs_weighted_code *code, const uint32_t *order,
                              basis *found, qseam_error *error) {
    uint32_t qubits = code->checks.columns;
    qs_dense checks = qs_dense_new(arena, code->checks.rows, qubits);
    qs_dense logicals = qs_dense_new(arena, code->logicals.rows, qubits);
    uint32_t *place = QS_NEW(arena, uint32_t, qubits), *error_at = QS_NEW(arena, uint32_t, qubits);
    uint32_t *pivots = QS_NEW(arena, uint32_t, checks.rows);
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t i = 0; i < qubits; i++)
        place[order[i]] = i;
    put_in_order(&code->checks, place, &checks);
    put_in_order(&code->logicals, place, &logicals);
    uint32_t rank = qs_dense_reduce(&checks, pivots);
    *found = (basis){0,
                     rank,
                     QS_NEW(arena, uint32_t, qubits - rank),
                     QS_NEW(arena, uint32_t, rank),
                     qs_dense_new(arena, qubits - rank, rank),
                     qs_dense_new(arena, qubits - rank, logicals.rows)};
    QS_TRY(qs_arena_status(arena, error));
    /* Once a logical is zero on the pivots, an error flips it just if its own qubit does. */
    for (uint32_t i = 0; i < rank; i++) {
        found->pivot_qubit[i] = order[pivots[i]];
        error_at[pivots[i]] = QS_NONE;
        for (uint32_t row = 0; row < logicals.rows; row++)
            if (qs_word_bit(qs_dense_row(&logicals, row), pivots[i]))
                qs_words_xor(qs_dense_row(&logicals, row), qs_dense_row(&checks, i), checks.words);
    }
    for (uint32_t i = 0; i < qubits; i++) {
        if (error_at[i] != QS_NONE) {
            error_at[i] = found->count;
            found->own_qubit[found->count++] = order[i];
        }
    }
    transpose_rows(&checks, rank, error_at, &found->pivots_of);
    transpose_rows(&logicals, logicals.rows, error_at, &found->logicals_of);
    return QSEAM_OK;
}

/* The sum of two errors of the basis, or the first alone if they are the same. */
typedef struct sum {
    uint32_t first, second;
} sum;

static uint64_t word_of(const qs_dense *matrix, sum errors, size_t i) {
    uint64_t word = qs_dense_row(matrix, errors.first)[i];
    return errors.first == errors.second ? word : word ^ qs_dense_row(matrix, errors.second)[i];
}

static bool is_logical(const basis *from, sum errors) {
    for (size_t i = 0; i < from->logicals_of.words; i++)
        if (word_of(&from->logicals_of, errors, i))
            return true;
    return false;
}

/* Whether it has fewer pivots than `limit`, which is much quicker to find than its weight. */
static bool has_few_pivots(const basis *from, sum errors, uint64_t limit) {
    uint64_t count = 0;
    for (size_t i = 0; i < from->pivots_of.words && count < limit; i++)
        count += qs_popcount(word_of(&from->pivots_of, errors, i));
    return count < limit;
}

/* Also marks its qubits in `support`, unless that is NULL. */
static uint64_t weigh(const qs_weighted_code *code, const basis *from, sum errors, bool *support) {
    uint32_t first = from->own_qubit[errors.first], second = from->own_qubit[errors.second];
    uint64_t weight = code->weight[first] + (first == second ? 0 : code->weight[second]);
    if (support) {
        memset(support, 0, code->checks.columns * sizeof *support);
        support[first] = support[second] = true;
    }
    for (size_t i = 0; i < from->pivots_of.words; i++) {
        for (uint64_t word = word_of(&from->pivots_of, errors, i); word; word &= word - 1) {
            uint32_t qubit = from->pivot_qubit[64 * i + qs_lowest_bit(word)];
            weight += code->weight[qubit];
            if (support)
                support[qubit] = true;
        }
    }
    return weight;
}

static sum find_lightest(const qs_weighted_code *code, const basis *from) {
    uint64_t least_weight = UINT64_MAX, best_weight = UINT64_MAX, pivot_limit = UINT64_MAX;
    for (uint32_t i = 0; i < from->rank; i++)
        least_weight = qs_min(least_weight, code->weight[from->pivot_qubit[i]]);
    sum best = {0, 0};
    /* Single errors come first, so that most pairs fail the quick test. */
    for (uint32_t apart = 0; apart < from->count; apart++) {
        for (sum errors = {0, apart}; errors.second < from->count;
             errors.first++, errors.second++) {
            if (!is_logical(from, errors) || !has_few_pivots(from, errors, pivot_limit))
                continue;
            uint64_t weight = weigh(code, from, errors, NULL);
            if (weight < best_weight) {
                best = errors;
                best_weight = weight;
                pivot_limit = weight / least_weight + 1;
            }
        }
    }
    return best;
}

qseam_status qs_information_set_trial(const qs_weighted_code *code, qs_random *random,
                                      bool *lightest, bool *any, qseam_error *error) {
    QS_SCRATCH(scratch);
    basis found;
    const uint32_t *order = order_qubits(&scratch, code, random);
    if (!order)
        return qs_arena_status(&scratch, error);
    QS_TRY(eliminate(&scratch, code, order, &found, error));
    weigh(code, &found, find_lightest(code, &found), lightest);
    sum drawn = {0, 0};
    for (uint32_t i = 0, logical = 0; i < found.count; i++)
        if (is_logical(&found, (sum){i, i}) && qs_random_below(random, ++logical) == 0)
            drawn = (sum){i, i};
    weigh(code, &found, drawn, any);
    return QSEAM_OK;
}
