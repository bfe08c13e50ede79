/* A division assigns each patch to a part. These functions balance the parts, and then reduce the
 * traffic between them.
 *
 * Every patch beside a T-region pushes onto all of its arms. So a region that touches k parts costs
 * (k - 1) m bits for each arm, whichever of them owns it. An edge cut only approximates this. */
#ifndef QS_PARTITION_DIVISION_H
#define QS_PARTITION_DIVISION_H

#include "code/sector.h"

typedef struct qs_division {
    const qs_sector *sector;
    uint32_t parts;
    uint32_t *part_of;
    uint32_t *load; /* each part's weight */
    uint32_t limit; /* no part should weigh more than this */
} qs_division;

static inline uint32_t qs_patch_weight(const qs_sector *sector, uint32_t patch) {
    return (uint32_t)qs_max(1, qs_sector_faces_of(sector, patch));
}

/* The patch at an entry of sector->region_seams. */
static inline uint32_t qs_patch_beside(const qs_sector *sector, uint32_t entry) {
    return sector->seam_patch[sector->region_seams.column[entry]];
}

/* Takes over `part_of`, and evens out the parts until they are within the limit and none is empty.
 * Where patches are too coarse for that, the limit rises to the heaviest part. */
qseam_status qs_division_balance(qs_arena *arena, const qs_sector *sector, uint32_t parts,
                                 uint32_t *part_of, qs_division *division, qseam_error *error);

/* In units of m bits a shot. */
uint64_t qs_division_traffic(const qs_division *division);

/* By how much the traffic would grow if a patch moved to another part. */
int64_t qs_division_move_cost(const qs_division *division, uint32_t patch, uint32_t to);

void qs_division_move(qs_division *division, uint32_t patch, uint32_t to);

/* Lowers the traffic, or leaves it as it is, without passing the limit or emptying a part. */
qseam_status qs_division_anneal(qs_division *division, qseam_error *error);

#endif
