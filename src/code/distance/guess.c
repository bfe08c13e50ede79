/* Two searches meet here. An exhaustive one proves that no light error is a logical, as far as its
 * budget reaches. A few trials of the search in code/distance.h give an upper bound, of which a
 * share is trusted. Those need elimination, so a large scaffold has the first search alone. */
#include "code/distance/guess.h"

#include "code/distance.h"
#include "code/distance/information_set.h"

#include <math.h>

#define TRUSTED_SHARE 0.75
#define TRIAL_WORK 4e6
enum { FEWEST_TRIALS = 4, MOST_TRIALS = 12 };

/* The exhaustive search's budget, in qubits tried, and the heaviest error that it looks at. */
enum { STEPS = 50000, STEPS_A_QUBIT = 16, MOST_WEIGHT = 64 };

/* An error that is grown a qubit at a time. A lightest logical error is connected through its
 * checks, so the next qubit can always be one of a lit check. */
typedef struct exhaustive {
    const qs_sparse *checks;
    qs_sparse checks_of, logicals_of;
    uint32_t most_checks;
    bool *barred; /* qubits in the error, and those from which it has been grown already */
    bool *lit, *flipped;
    uint32_t lit_count, flipped_count;
    int64_t steps_left;
    /* The error's qubits, and for each later one the entries of `checks` that remain to be tried.
     */
    uint32_t qubit[MOST_WEIGHT], next[MOST_WEIGHT], end[MOST_WEIGHT];
} exhaustive;

static void toggle_row(const qs_sparse *matrix, uint32_t row, bool *bits, uint32_t *count) {
    QS_EACH_IN_ROW (entry, matrix, row)
        *count += (bits[matrix->column[entry]] ^= true) ? 1 : -1U;
}

static void toggle(exhaustive *e, uint32_t qubit) {
    e->barred[qubit] ^= true;
    toggle_row(&e->checks_of, qubit, e->lit, &e->lit_count);
}

static bool flips_a_logical(exhaustive *e, uint32_t weight) {
    bool flips = false;
    for (unsigned pass = 0; pass < 2; pass++) { /* the second one clears `flipped` again */
        for (uint32_t i = 0; i < weight; i++) {
            toggle_row(&e->logicals_of, e->qubit[i], e->flipped, &e->flipped_count);
            e->steps_left -= qs_sparse_weight(&e->logicals_of, e->qubit[i]) / 8;
        }
        flips |= e->flipped_count > 0;
    }
    return flips;
}

/* Lets the qubit after the first `weight` be any of the first lit check. */
static void branch(exhaustive *e, uint32_t weight) {
    for (uint32_t i = 0; i < weight; i++) {
        QS_EACH_IN_ROW (entry, &e->checks_of, e->qubit[i]) {
            uint32_t check = e->checks_of.column[entry];
            if (e->lit[check]) {
                e->next[weight] = e->checks->start[check];
                e->end[weight] = e->checks->start[check + 1];
                return;
            }
        }
    }
}

/* Whether it has shown that no logical error of up to `most` qubits holds this one. If not, the
 * search cannot be used again. */
static bool rules_out(exhaustive *e, uint32_t first, uint32_t most) {
    toggle(e, e->qubit[0] = first);
    for (uint32_t weight = 1;; weight++) {
        if ((e->lit_count == 0 && flips_a_logical(e, weight)) || e->steps_left < 0)
            return false;
        e->next[weight] = e->end[weight] = 0;
        if (e->lit_count > 0 && e->lit_count <= (most - weight) * e->most_checks)
            branch(e, weight);
        do {
            while (e->next[weight] == e->end[weight]) {
                toggle(e, e->qubit[--weight]);
                if (weight == 0)
                    return true;
            }
            e->qubit[weight] = e->checks->column[e->next[weight]++];
            e->steps_left--;
        } while (e->barred[e->qubit[weight]]);
        toggle(e, e->qubit[weight]);
    }
}

/* A logical error holds a qubit of some logical that it flips, so only those need come first. */
static bool rules_out_all(exhaustive *e, uint32_t most) {
    for (uint32_t first = 0; first < e->checks->columns; first++) {
        if (qs_sparse_weight(&e->logicals_of, first) == 0)
            continue;
        if (!rules_out(e, first, most))
            return false;
        e->barred[first] = true;
    }
    for (uint32_t qubit = 0; qubit < e->checks->columns; qubit++)
        e->barred[qubit] = false;
    return true;
}

static qseam_status prove_least_weight(const qs_code *code, qs_pauli pauli, uint32_t *least,
                                       qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_sparse *checks = qs_checks_for(code, pauli), *logicals = qs_logicals_for(code, pauli);
    exhaustive e = {.checks = checks,
                    .barred = QS_NEW(&scratch, bool, checks->columns),
                    .lit = QS_NEW(&scratch, bool, checks->rows),
                    .flipped = QS_NEW(&scratch, bool, logicals->rows),
                    .steps_left = STEPS + (int64_t)STEPS_A_QUBIT * checks->columns};
    QS_TRY(qs_sparse_transpose(&scratch, checks, &e.checks_of, error));
    QS_TRY(qs_sparse_transpose(&scratch, logicals, &e.logicals_of, error));
    e.most_checks = qs_sparse_max_weight(&e.checks_of);
    for (*least = 1; *least < MOST_WEIGHT && rules_out_all(&e, *least);)
        ++*least;
    return QSEAM_OK;
}

/* Sets the weight to 0 if the scaffold is too large for the trials. */
static qseam_status find_light_logical(const qs_code *code, qs_pauli pauli, double *weight,
                                       qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_weighted_code scaffold = {.checks = *qs_checks_for(code, pauli),
                                 .logicals = *qs_logicals_for(code, pauli)};
    double trials = fmin(MOST_TRIALS, TRIAL_WORK / qs_trial_cost(&scaffold));
    qs_distance_bound bound = {0};
    if (trials >= FEWEST_TRIALS)
        QS_TRY(qs_bound_distance(&scratch, code, pauli, 0, (uint32_t)trials, &bound, error));
    *weight = (double)bound.weight;
    return QSEAM_OK;
}

qseam_status qs_guess_scaffold_distance(const qs_code *code, qs_pauli pauli, double *distance,
                                        qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_code scaffold;
    uint32_t least = 0;
    double found = 0;
    QS_TRY(qs_code_init(&scratch, &code->scaffold, 1, &scaffold, error));
    QS_TRY(prove_least_weight(code, pauli, &least, error));
    QS_TRY(find_light_logical(&scaffold, pauli, &found, error));
    *distance = fmax(least, TRUSTED_SHARE * found);
    return QSEAM_OK;
}

qseam_status qs_guess_subdivided_distance(const qs_sector *sector, double *distance,
                                          qseam_error *error) {
    qs_pauli pauli = sector->mirrored ? QS_Z_ERRORS : QS_X_ERRORS;
    if (sector->m == 0)
        return qs_guess_scaffold_distance(sector->code, pauli, distance, error);
    /* Subdividing never lowers the distance. */
    uint32_t least = 0, torn = QS_NONE;
    double found = 0;
    QS_TRY(prove_least_weight(sector->code, pauli, &least, error));
    QS_TRY(find_light_logical(sector->code, pauli, &found, error));
    QS_TRY(qs_sector_find_torn_patch(sector, &torn, error));
    /* Unless a patch is torn, an error that leaves a qubit's checks dark goes about as far as the
     * end of an arm. A lone qubit may have no arm. */
    double stretch = torn == QS_NONE && least > 1 ? sector->m + 1 : 1;
    *distance = found > 0 ? fmax(least, TRUSTED_SHARE * found) : least * stretch;
    return QSEAM_OK;
}
