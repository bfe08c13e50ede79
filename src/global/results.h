/* The numbers that are reported beside a correction, and the errors that it names. Everything here
 * is local. */
#ifndef QS_GLOBAL_RESULTS_H
#define QS_GLOBAL_RESULTS_H

#include "global/review/weighing.h"

/* Reported weights are added as whole numbers, so that their order cannot matter. This many make 1.
 */
#define QS_REPORTED_WEIGHT_UNIT 0x1p24

static inline double qs_named_chance(const qs_graph *graph, qs_index fault) {
    const qs_graph_operations *operations = graph->operations;
    return (operations->named_chance ? operations->named_chance : operations->chance)(graph, fault);
}

static inline int64_t qs_reported_weight(double chance) {
    return (int64_t)floor(qs_finite_weight_of(chance) * QS_REPORTED_WEIGHT_UNIT + 0.5);
}

/* The natural log of the odds that a prediction is right. */
static inline float qs_confidence_of(double odds_against) {
    return (float)(0 - qs_log(fmin(fmax(odds_against, DBL_MIN), DBL_MAX)));
}

/* The odds against a prediction that needed no review, from the length of its heaviest island. */
double qs_odds_without_review(const qs_graph *graph, uint64_t heaviest_island);

/* Work space. Set both arenas to the same one, and zero the rest. */
typedef struct qs_joiner {
    qs_place place;
    qs_weighed_set set;
    qs_list all;
} qs_joiner;

/* Replaces pairs of partners in a correction by their mixed faults, where those are lighter. The
 * list's memory is from the joiner's arena. Fails only if memory runs out. */
qseam_status qs_join_partners(qs_joiner *joiner, const qs_graph *graph, qs_word_list *faults,
                              qseam_error *error);

/* Sorts a list, and keeps once each number that it has an odd number of times. Check the arena. */
void qs_cancel_pairs(qs_arena *arena, qs_word_list *faults);

#endif
