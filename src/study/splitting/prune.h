/* Finding the hits that a failure needs. */
#ifndef QS_STUDY_SPLITTING_PRUNE_H
#define QS_STUDY_SPLITTING_PRUNE_H

#include "study/splitting/walk.h"

/* Local. Takes hits out of a failing error until it needs each of the rest in order to fail, and
 * tidies it. It tries neighbours in the list together. */
qseam_status qs_prune(qs_walker *walker, qs_list *hits, qseam_error *error);

#endif
