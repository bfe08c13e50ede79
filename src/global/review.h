/* A review looks again at one doubtful place of a correction, with sum-product and several tries,
 * and weighs what they find by the whole model.
 *
 * A place is the detectors around a seed. Its review depends only on the graph, the seed, and the
 * correction's faults that touch the place. So all places can be reviewed against the same first
 * correction, in any order and on any rank, and their changes merged afterwards.
 *
 * Corrections here are lists of the faults that detectors list. Everything is local. */
#ifndef QS_GLOBAL_REVIEW_H
#define QS_GLOBAL_REVIEW_H

#include "base/isa.h"
#include "base/word_list.h"
#include "global/islands.h"

typedef struct qs_review_settings {
    bool high_effort;
    uint32_t rounds, most_tries;
    qs_isa isa;
    bool wide_places;    /* as at high effort, for reviews of whole corrections */
    bool graph_is_fixed; /* the reviewer sees one graph, which never changes, and may keep places */
} qs_review_settings;

/* Work space, which serves one thread. */
typedef struct qs_reviewer qs_reviewer;

qseam_status qs_reviewer_new(qs_arena *arena, qs_review_settings settings, qs_reviewer **reviewer,
                             qseam_error *error);

/* Appends to `seeds` enough detectors that their places cover these faults, whose order does not
 * matter. Pass a doubtful island's faults, or at high effort a whole correction. The list's memory
 * is from `arena`. */
qseam_status qs_choose_seeds(qs_reviewer *reviewer, const qs_graph *graph, qs_numbers faults,
                             qs_arena *arena, qs_word_list *seeds, qseam_error *error);

/* The same for detectors. If `seed_of` is not NULL, it gets the position in `seeds` of the one that
 * covers each. */
qseam_status qs_cover_detectors(qs_reviewer *reviewer, const qs_graph *graph, qs_numbers ascending,
                                qs_arena *arena, qs_word_list *seeds, uint32_t *seed_of,
                                qseam_error *error);

/* A place has a limited size. Where this is false for a typical fault's weight, no logical fits in
 * one, so reviews cost time and cannot change a prediction. */
bool qs_places_hold_logicals(const qs_graph *graph, double fault_weight);

/* About the most layers that a place extends above or below its seed, and at least 1. It is 0 if
 * places do not hold logicals. */
qseam_status qs_measure_places(const qs_graph *graph, qs_review_settings settings, uint64_t *layers,
                               qseam_error *error);

/* The seed of a place that is all of a small graph. Its detectors are not listed. */
#define QS_WHOLE_GRAPH UINT64_MAX

/* The place's detectors, which last until the reviewer next opens a place or chooses seeds. There
 * are none if no change near the seed can flip an observable. Nor are they listed again for a
 * place of a fixed graph that has been reviewed. */
qseam_status qs_open_place(qs_reviewer *reviewer, const qs_graph *graph, qs_index seed,
                           qs_numbers *detectors, qseam_error *error);

/* Reviews the place that was opened last. `faults` must hold all of the correction's faults whose
 * first detector is in it, in any order, and may hold others. Appends the findings to `findings`,
 * as words that can be sent to another rank. */
qseam_status qs_review_place(qs_reviewer *reviewer, qs_numbers faults, qs_arena *arena,
                             qs_word_list *findings, qseam_error *error);

typedef struct qs_review_task {
    qs_numbers faults;
    qs_numbers rival; /* if not empty: another correction, which the tries may improve too */
    qs_word_list *findings;
} qs_review_task;

/* The same for the corrections of several shots, which is up to four times as quick for each. */
qseam_status qs_review_together(qs_reviewer *reviewer, const qs_review_task *tasks, size_t count,
                                qs_arena *arena, qseam_error *error);

/* Merges the findings of any places, strung together in any order. Appends to `changes` the faults
 * to toggle in the correction, and adds the odds that the prediction is wrong to *odds_against. */
qseam_status qs_merge_findings(qs_reviewer *reviewer, qs_numbers findings, qs_arena *arena,
                               qs_word_list *changes, double *odds_against, qseam_error *error);

#endif
