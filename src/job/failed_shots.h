/* Listing the shots that failed, from a finished result and the shots' observables. */
#ifndef QS_JOB_FAILED_SHOTS_H
#define QS_JOB_FAILED_SHOTS_H

#include "base/word_list.h"
#include "store/shots_file.h"

/* Local, though the files may be open on all ranks. A shot has failed if it is unsolved, or has
 * observables that were predicted wrongly. The numbers ascend. */
qseam_status qs_list_failed_shots(qs_arena *arena, const qs_shots_file *shots,
                                  const qs_data_file *result, qs_word_list *failed,
                                  qseam_error *error);

#endif
