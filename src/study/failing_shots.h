/* Saving failing errors as a shots file, which `decode` and `explain` take. */
#ifndef QS_STUDY_FAILING_SHOTS_H
#define QS_STUDY_FAILING_SHOTS_H

#include "study/splitting/events.h"
#include "study/sweep.h"

/* Local. Each error becomes a shot with its flips, and with its faults in QS_FAULTS_GROUP. */
qseam_status qs_save_failing_shots(const qs_point *point, const qs_events *events,
                                   const qs_list *errors, size_t count, const char *path,
                                   qseam_error *error);

#endif
