/* Information-set search for a light logical operator of any code whose qubits have weights.
 *
 * A trial puts the qubits in some order and eliminates the checks, so that each qubit without a
 * pivot, with the pivots that cancel it, is an undetected error. It tries those and their pairs. */
#ifndef QS_CODE_DISTANCE_INFORMATION_SET_H
#define QS_CODE_DISTANCE_INFORMATION_SET_H

#include "base/random.h"
#include "base/sparse.h"

/* A code as one type of error sees it. */
typedef struct qs_weighted_code {
    qs_sparse checks, logicals; /* those that the errors flip */
    qs_sparse checks_of;        /* the transpose of `checks` */
    uint64_t *weight;           /* of each qubit, at least 1 */
} qs_weighted_code;

/* An operator is a bool for each qubit. */
uint64_t qs_operator_weight(const qs_weighted_code *code, const bool *support);

/* Roughly the word operations of one trial. */
double qs_trial_cost(const qs_weighted_code *code);

/* Sets `lightest` to the lightest logical operator that one trial finds, and `any` to one drawn at
 * random. The code must have a logical qubit. */
qseam_status qs_information_set_trial(const qs_weighted_code *code, qs_random *random,
                                      bool *lightest, bool *any, qseam_error *error);

#endif
