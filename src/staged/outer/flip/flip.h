/* Small-set-flip, spread over the team: no rank ever holds a whole syndrome. */
#ifndef QS_STAGED_OUTER_FLIP_FLIP_H
#define QS_STAGED_OUTER_FLIP_FLIP_H

#include "staged/outer/outer.h"

qseam_status qs_flip_init(qs_arena *arena, const qs_outer_setup *setup, qs_outer *outer,
                          qseam_error *error);

#endif
