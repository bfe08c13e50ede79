/* Giving each T-region and U check to a rank that owns a patch beside it. */
#ifndef QS_PARTITION_FOLLOWERS_H
#define QS_PARTITION_FOLLOWERS_H

#include "code/ownership.h"

/* Fills in the owners of regions and U checks from those of the patches. */
qseam_status qs_follow_patches(const qs_sector *sector, uint32_t parts, const qs_ownership *owners,
                               qseam_error *error);

#endif
