/* Making a lifted logical operator lighter, by multiplying it with checks of its own type. */
#ifndef QS_CODE_DISTANCE_TIGHTEN_H
#define QS_CODE_DISTANCE_TIGHTEN_H

#include "code/distance/coarse.h"

/* `support` must be a plain lift. Afterwards no product of one patch's checks makes it lighter. */
qseam_status qs_tighten(const qs_coarse_code *coarse, bool *support, qseam_error *error);

#endif
