/* Whose fault a failure is. A correction and the true error light the same detectors, so their
 * difference falls into pieces that each light none. The pieces that flip an observable are the
 * logical error. If the true error is lighter, in all or just there, then a likelier answer was
 * right and the decoder missed it. Otherwise the noise was too much for the code.
 *
 * Sets of faults are ascending lists of their numbers in a graph. Everything here is local. */
#ifndef QS_STUDY_EXPLAIN_VERDICT_H
#define QS_STUDY_EXPLAIN_VERDICT_H

#include "base/word_list.h"
#include "model/batch.h"
#include "model/graph.h"

/* What is known of a shot's chances: the graph's, but for any priors and erasures. */
typedef struct qs_shot_chances {
    const qs_graph *graph;
    const float *priors[QS_PAULIS]; /* for each bit of a correction, or NULL */
    qs_rows erasures[QS_PAULIS];    /* a row for each layer, if any */
} qs_shot_chances;

/* ln((1 - p) / p), which is kept finite. */
double qs_weight_in_shot(const qs_shot_chances *chances, qs_index fault);
double qs_weight_of_faults(const qs_shot_chances *chances, const qs_word_list *faults);

/* Makes a set of any list. Two faults give way to their mixed fault, where that is lighter. */
qseam_status qs_settle_faults(qs_arena *arena, const qs_shot_chances *chances, qs_word_list *faults,
                              qseam_error *error);

/* What some faults flip together, in ascending order. */
typedef struct qs_effect {
    qs_word_list detectors, observables;
} qs_effect;

qseam_status qs_effect_of_faults(qs_arena *arena, const qs_graph *graph, const qs_index *faults,
                                 size_t count, qs_effect *effect, qseam_error *error);

typedef enum qs_comparison { QS_LIGHTER, QS_AS_HEAVY, QS_HEAVIER } qs_comparison;

typedef struct qs_verdict {
    /* The logical error: the faults that the correction would gain and lose, if it followed the
     * true error there. */
    qs_word_list of_truth, of_correction;
    qs_comparison in_all, on_logical; /* the true error against the correction */
} qs_verdict;

static inline bool qs_is_decoders_fault(const qs_verdict *verdict) {
    return verdict->in_all == QS_LIGHTER || verdict->on_logical == QS_LIGHTER;
}

qseam_status qs_reach_verdict(qs_arena *arena, const qs_shot_chances *chances,
                              const qs_word_list *truth, const qs_word_list *correction,
                              qs_verdict *verdict, qseam_error *error);

#endif
