/* T-regions and U checks follow the patches beside them. */
#ifndef QS_PARTITION_FOLLOWERS_H
#define QS_PARTITION_FOLLOWERS_H

#include "code/ownership.h"

/* Fills in the owners of regions and U checks from those of the patches. */
qseam_status qs_follow_patches(const qs_sector *sector, uint32_t parts, const qs_ownership *owners,
                               qseam_error *error);

#endif
