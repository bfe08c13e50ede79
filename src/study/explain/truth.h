/* Finding the error that caused a shot. A file may list its faults, as those of `estimate` do, or
 * hold its flips. And a shot of `qseam sample` can be drawn again from its seed. */
#ifndef QS_STUDY_EXPLAIN_TRUTH_H
#define QS_STUDY_EXPLAIN_TRUTH_H

#include "study/explain/shot.h"

/* Local. Sets `knows_error` and `truth` from the first of those that gives the shot's detectors and
 * observables. If the file lacks the observables, they are then known too. A wrong answer also gets
 * its verdict. */
qseam_status qs_find_true_error(qs_arena *arena, qs_explained_shot *shot, qseam_error *error);

#endif
