/* Errors as the shots that they cause, and a decoder as their judge. Everything here is local. */
#ifndef QS_STUDY_SPLITTING_JUDGE_H
#define QS_STUDY_SPLITTING_JUDGE_H

#include "decoding/simulator.h"
#include "study/splitting/walk.h"

/* Fills the rows of each of the form's types with some layers of the errors' shots. Observables,
 * and any flips, are those of the whole errors. Rows are whole, and not slices. */
void qs_shots_of_errors(const qs_events *events, const qs_list *errors, const qs_batch_form *form,
                        qs_layer_range layers, const qs_shots shots[QS_PAULIS]);

/* The simulator's decoder must have a team of one. It and the events must outlive the judge. */
qseam_status qs_judge_of_decoder(qs_arena *arena, const qs_events *events,
                                 const qs_simulator *simulator, qs_judge *judge,
                                 qseam_error *error);

#endif
