#include "code/distance.h"

#include "code/distance/tighten.h"
#include "code/subdivided.h"

#include <stdlib.h>
#include <string.h>

/* By default the scaffold's trials cost about this many word operations, within these counts. */
#define DEFAULT_WORK 5e8
enum { FEWEST_TRIALS = 2, MOST_TRIALS = 2000 };

/* The minor numbers of the random streams. The families of scaffolds use smaller ones. */
enum { ON_SCAFFOLD = 1 << 30, ON_COARSE_CODE };

typedef struct search {
    qs_incidence incidence;
    qs_sector sector;               /* of the scaffold alone, if the geometry lifts errors itself */
    qs_code bare;                   /* that scaffold */
    qs_weighted_code scaffold;      /* a qubit weighs what its plain lift does */
    qs_coarse_code coarse;          /* unless L = 1 */
    const qs_weighted_code *target; /* the coarse code, or the scaffold at L = 1 */

    /* Operators, each with room for the target's qubits. */
    bool *lightest, *any, *lifted, *best;
    uint64_t best_weight;
} search;

static qseam_status start_search(qs_arena *arena, const qs_code *code, qs_pauli pauli, search *s,
                                 qseam_error *error) {
    *s = (search){.target = code->m ? &s->coarse.code : &s->scaffold, .best_weight = UINT64_MAX};
    const qs_sector *sector = &s->sector;
    QS_TRY(qs_incidence_init(arena, code, pauli, &s->incidence, error));
    if (code->geometry->lift) {
        QS_TRY(qs_code_init(arena, &code->scaffold, 1, &s->bare, error));
        QS_TRY(qs_sector_init(arena, &s->bare, pauli, &s->sector, error));
    } else {
        s->sector = *qs_sector_of(&s->incidence);
    }
    s->scaffold = (qs_weighted_code){.checks = *sector->arms,
                                     .logicals = *sector->logicals,
                                     .weight = QS_NEW(arena, uint64_t, sector->regions)};
    QS_TRY(qs_sparse_transpose(arena, sector->arms, &s->scaffold.checks_of, error));
    for (uint32_t q = 0; q < sector->regions; q++)
        s->scaffold.weight[q] = 1 + (uint64_t)code->m * qs_sparse_weight(&sector->region_arms, q);
    if (code->m)
        QS_TRY(qs_coarse_code_init(arena, sector, &s->coarse, error));
    bool **operators[] = {&s->lightest, &s->any, &s->lifted, &s->best};
    for (size_t i = 0; i < QS_COUNT(operators); i++)
        *operators[i] = QS_NEW(arena, bool, s->target->checks.columns);
    return qs_arena_status(arena, error);
}

static void keep_if_lighter(search *s, const bool *support) {
    const qs_geometry *geometry = s->incidence.code->geometry;
    uint64_t weight = geometry->lift ? geometry->lift(&s->incidence, support, NULL)
                                     : qs_operator_weight(s->target, support);
    if (weight < s->best_weight) {
        s->best_weight = weight;
        memcpy(s->best, support, s->target->checks.columns * sizeof *support);
    }
}

static qseam_status try_lift(search *s, const bool *on_scaffold, qseam_error *error) {
    if (s->sector.m) {
        qs_coarse_lift(&s->coarse, on_scaffold, s->lifted);
        QS_TRY(qs_tighten(&s->coarse, s->lifted, error));
    }
    keep_if_lighter(s, s->sector.m ? s->lifted : on_scaffold);
    return QSEAM_OK;
}

/* Take a set of a patch's seams that its squares connect to each other and to no more. Together
 * they give an undetected error whose weight does not grow with L. If the set is all of the patch's
 * seams, that error is a check. In a torn patch, which has several sets, it may be a logical. */
static qseam_status try_torn_patches(search *s, qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_sector *sector = &s->sector;
    uint32_t seams = qs_sparse_entries(sector->seams),
             *component = QS_NEW(&scratch, uint32_t, seams);
    bool *seen = QS_NEW(&scratch, bool, seams);
    bool *flipped = QS_NEW(&scratch, bool, sector->logicals->rows);
    qs_sparse logicals_of;
    QS_TRY(qs_sparse_transpose(&scratch, sector->logicals, &logicals_of, error));
    for (uint32_t first = 0; first < seams; first++) {
        uint32_t count =
            seen[first] ? 0 : qs_sector_connected_seams(sector, first, seen, component);
        if (count == 0 || count >= s->best_weight)
            continue;
        memset(flipped, 0, sector->logicals->rows * sizeof *flipped);
        for (uint32_t i = 0; i < count; i++)
            QS_EACH_IN_ROW (entry, &logicals_of, sector->seams->column[component[i]])
                flipped[logicals_of.column[entry]] ^= true;
        if (!memchr(flipped, true, sector->logicals->rows))
            continue;
        memset(s->lifted, 0, s->coarse.qubits * sizeof *s->lifted);
        for (uint32_t i = 0; i < count; i++)
            s->lifted[s->coarse.first_seam + component[i]] = true;
        keep_if_lighter(s, s->lifted);
    }
    return QSEAM_OK;
}

static qseam_status run_trials(search *s, uint64_t seed, uint32_t trials, qseam_error *error) {
    for (uint32_t trial = 0; trial < trials; trial++) {
        qs_random random = qs_random_stream(seed, QS_FOR_SCAFFOLD, trial, ON_SCAFFOLD);
        QS_TRY(qs_information_set_trial(&s->scaffold, &random, s->lightest, s->any, error));
        QS_TRY(try_lift(s, s->lightest, error));
        /* A random operator starts heavier, but may be lighter after tightening. */
        QS_TRY(try_lift(s, s->any, error));
    }
    if (!s->sector.m)
        return QSEAM_OK;
    /* Tightening moves one patch at a time. A search of the coarse code itself has no such limit,
     * but each trial costs more, so it gets as many as make up the same work. */
    double coarse_trials = qs_trial_cost(&s->scaffold) * trials / qs_trial_cost(s->target);
    for (uint32_t trial = 0; trial < (uint32_t)coarse_trials; trial++) {
        qs_random random = qs_random_stream(seed, QS_FOR_SCAFFOLD, trial, ON_COARSE_CODE);
        QS_TRY(qs_information_set_trial(s->target, &random, s->lightest, s->any, error));
        keep_if_lighter(s, s->lightest);
    }
    return QSEAM_OK;
}

static void list_best(const search *s, qs_index *qubits) {
    const qs_code *code = s->incidence.code;
    if (code->geometry->lift)
        code->geometry->lift(&s->incidence, s->best, qubits);
    else if (code->m)
        qs_coarse_stretch(&s->coarse, s->best, qubits);
    else
        for (uint32_t q = 0; q < s->sector.regions; q++)
            if (s->best[q])
                *qubits++ = q;
}

static int compare_indices(const void *left, const void *right) {
    qs_index a = *(const qs_index *)left, b = *(const qs_index *)right;
    return (a > b) - (a < b);
}

/* Checks the witness with the code's own matrices, independently of the search. */
static qseam_status verify(const qs_incidence *incidence, const qs_distance_bound *bound,
                           qseam_error *error) {
    QS_SCRATCH(scratch);
    uint32_t logicals = incidence->logicals_of.columns;
    bool *flipped = QS_NEW(&scratch, bool, logicals), valid = true;
    qs_index *lit = NULL;
    size_t count = 0, capacity = 0, most_checks = incidence->most_checks;
    for (qs_index i = 0; i < bound->weight; i++) {
        if (!flipped || !QS_RESERVE(&scratch, lit, capacity, count + most_checks))
            break;
        count += qs_checks_of(incidence, bound->qubits[i], lit + count);
        const uint32_t *listed = NULL;
        for (uint32_t left = qs_logicals_of(incidence, bound->qubits[i], &listed); left-- > 0;)
            flipped[listed[left]] ^= true;
        valid &= i == 0 || bound->qubits[i - 1] < bound->qubits[i];
    }
    QS_TRY(qs_arena_status(&scratch, error));
    if (lit)
        qsort(lit, count, sizeof *lit, compare_indices);
    for (size_t i = 0; lit && i < count; i += 2)
        valid &= i + 1 < count && lit[i] == lit[i + 1];
    if (!valid || !flipped || !memchr(flipped, true, logicals))
        return QS_FAILED(error, "the search for the distance found an operator that is not a "
                                "logical; this is a bug in qseam");
    return QSEAM_OK;
}

qseam_status qs_bound_distance(qs_arena *arena, const qs_code *code, qs_pauli pauli, uint64_t seed,
                               uint32_t trials, qs_distance_bound *bound, qseam_error *error) {
    *bound = (qs_distance_bound){0};
    if (code->scaffold.lx.rows == 0)
        return QSEAM_OK;
    QS_SCRATCH(scratch);
    search s;
    QS_TRY(start_search(&scratch, code, pauli, &s, error));
    uint64_t affordable = (uint64_t)(DEFAULT_WORK / qs_trial_cost(&s.scaffold));
    trials = trials ? trials : (uint32_t)qs_min(qs_max(affordable, FEWEST_TRIALS), MOST_TRIALS);
    if (code->m)
        QS_TRY(try_torn_patches(&s, error));
    QS_TRY(run_trials(&s, seed, trials, error));
    *bound = (qs_distance_bound){s.best_weight, QS_NEW(arena, qs_index, s.best_weight)};
    QS_TRY(qs_arena_status(arena, error));
    list_best(&s, bound->qubits);
    qsort(bound->qubits, bound->weight, sizeof *bound->qubits, compare_indices);
    return verify(&s.incidence, bound, error);
}
