/* A problem is what is decoded in one piece: a model, one type of a code's errors, or both types
 * where Y errors tie them together. Threads share it. Everything here is local. */
#ifndef QS_GLOBAL_SMALL_PROBLEM_H
#define QS_GLOBAL_SMALL_PROBLEM_H

#include "global/options.h"
#include "model/graph.h"
#include "model/parts.h"

/* It must stay where it is. */
typedef struct qs_problem {
    qs_global_options options;
    qs_batch_form form; /* with this problem's types alone, and the shots' own number of layers */
    bool shots_have_chances; /* priors or erasures, which replace those of the graph */
    qs_graph graph;
    double qubit_chance; /* in a code's graph, of an error of one type */

    /* The solver's subject, as one part. */
    qs_team alone;
    qs_parts parts;
} qs_problem;

/* The subject is a code, or a model that is stored whole. */
qseam_status qs_problem_init(qs_arena *arena, qs_subject subject, const qs_global_options *options,
                             const qs_batch_form *form, qs_problem *problem, qseam_error *error);

/* Whether every shot in doubt is reviewed, and takes the review's answer. */
static inline bool qs_improves_by_reviews(const qs_problem *problem) {
    return problem->options.high_effort || problem->graph.is_strongly_mixed;
}

/* Whether more is wanted of a correction than the observables that it flips. */
static inline bool qs_needs_whole_corrections(const qs_problem *problem) {
    const qs_batch_form *form = &problem->form;
    return form->corrections || form->weights || form->confidence ||
           qs_improves_by_reviews(problem);
}

#endif
