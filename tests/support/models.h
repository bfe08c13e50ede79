/* Fault models for the tests of sum-product and the global decoder: random ones, random ways to cut
 * them into parts, and the same models as plain stored matrices. */
#ifndef QS_TESTS_SUPPORT_MODELS_H
#define QS_TESTS_SUPPORT_MODELS_H

#include "base/threads.h"
#include "model/layers.h"
#include "model/parts.h"
#include "tests/support/testing.h"

/* A stored model with hyperedges, boundaries, parallel faults, faults that flip no detector, and
 * three observables. Its chances lie between 0.01 and 0.3. */
qs_subject random_stored_subject(qs_arena *arena, qs_random *random, uint32_t faults,
                                 uint32_t detectors);

/* One of several small scaffolds, at an L of at most `most_L`, or a layer code of like size. */
qs_subject random_code_subject(qs_arena *arena, qs_random *random, uint32_t most_L);

/* From one to `most` layers, with either kind of top. */
qs_layers random_layers(qs_random *random, uint32_t most);

/* A subject whose parts are the threads of one rank, so that its slices are whole bit rows. */
typedef struct divided_subject {
    qs_team rank;
    qs_parts parts;
    uint32_t count;
    qs_team **teams;
    qs_model *models[QS_PAULIS]; /* of each part; a stored model has only the first type */
    qs_arena **arenas;           /* for each part, since an arena serves one thread */
} divided_subject;

/* Gives each piece of the subject to a part at random, which makes far more borders than METIS. */
divided_subject *divide_at_random(qs_arena *arena, qs_random *random, qs_subject subject,
                                  uint32_t count);

/* Runs `work` on a thread for each part. It must not assert, which only the main thread may. */
void run_on_parts(divided_subject *divided, qs_thread_work *work, void *context);

/* The overall number of the fault on a qubit, as model/code_model.h defines it. */
qs_index fault_of_qubit(const qs_incidence *incidence, qs_index qubit);

/* The detectors of each layered fault, both by their overall numbers. It is made from the stored
 * model or the code's flat matrix, and not from a qs_model. */
qs_sparse plain_faults(qs_arena *arena, const qs_parts *parts, qs_pauli pauli, qs_layers layers);

/* The overall number of one of a part's layered faults. */
uint32_t overall_layered_fault(const qs_model *model, qs_layers layers, uint32_t fault);

/* A new bit row of the detectors that a bit row of faults lights. */
uint8_t *lit_by(qs_arena *arena, const qs_sparse *faults, const uint8_t *flips);

/* A line with the numbers of errors, detectors and observables, and then one for each fault. */
void print_faults_of_model(const qs_stored_model *model);

#endif
