/* One shot of a file, decoded, with all that is known of it as faults and detectors of one graph.
 * Everything here is local. */
#ifndef QS_STUDY_EXPLAIN_SHOT_H
#define QS_STUDY_EXPLAIN_SHOT_H

#include "job/inputs.h"
#include "study/explain/verdict.h"

typedef struct qs_explained_shot {
    uint64_t number;
    qs_team alone;
    qs_shots_file file; /* which also collects the warnings */
    qs_decoder_options options;
    qs_workload load;
    qs_decoder decoder;
    qs_inputs inputs;

    qs_noise noise;                     /* that a code's decoder assumes */
    bool counts_qubits;                 /* no rate is known, so each fault weighs 1 */
    const qs_stored_model *whole_model; /* NULL for a code */
    qs_graph graph;
    qs_index detectors_a_layer; /* for a model, those of a pass of its longest `repeat` block */
    qs_shot_chances chances;

    qs_outcome outcome;
    bool knows_observables, knows_error;
    qs_word_list lit, predicted, observed;
    qs_word_list correction, truth; /* the first is empty unless the shot was solved */

    bool has_verdict; /* the shot was solved wrongly, and its error is known */
    qs_verdict verdict;
} qs_explained_shot;

/* The options are as for qs_decode_job, and so is the answer. The shot must stay where it is.
 * Its true error and its verdict are left for truth.h. */
qseam_status qs_decode_one_shot(qs_arena *arena, qs_subject subject, qs_decoder_options options,
                                const char *path, uint64_t number, const qseam_job *job,
                                qs_explained_shot *shot, qseam_error *error);

/* The shot's observables must be known. */
bool qs_has_failed(const qs_explained_shot *shot);

/* Appends the faults that a row of flips or corrections names. A shot must have no cycles. */
void qs_add_faults_of_row(qs_arena *arena, const qs_explained_shot *shot, qs_pauli pauli,
                          const uint8_t *row, qs_word_list *faults);

/* Whether the faults light just the shot's detectors, and flip just these observables. NULL stands
 * for any. */
qseam_status qs_check_faults(const qs_explained_shot *shot, const qs_word_list *faults,
                             const qs_word_list *observables, bool *fit, qseam_error *error);

#endif
