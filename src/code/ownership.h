/* Which rank of a team owns each part of a sector. partition/ decides it. */
#ifndef QS_CODE_OWNERSHIP_H
#define QS_CODE_OWNERSHIP_H

#include "code/sector.h"

/* A patch comes with its faces and seams, and a T-region with its centre and arms. */
typedef struct qs_ownership {
    uint32_t *patch, *region, *u_check;
} qs_ownership;

static inline uint32_t qs_seam_owner(const qs_sector *sector, const qs_ownership *owners,
                                     uint32_t seam) {
    return owners->patch[sector->seam_patch[seam]];
}

static inline uint32_t qs_face_owner(const qs_sector *sector, const qs_ownership *owners,
                                     uint32_t face) {
    return qs_seam_owner(sector, owners, sector->faces[face].seam[0]);
}

static inline uint32_t qs_arm_owner(const qs_sector *sector, const qs_ownership *owners,
                                    uint32_t arm) {
    return owners->region[sector->arms->column[arm]];
}

#endif
