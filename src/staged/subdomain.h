/* A subdomain is the part of a sector that one rank owns: some patches and T-regions. It also says
 * where their bits lie in the slices of the bit rows that this rank holds. */
#ifndef QS_STAGED_SUBDOMAIN_H
#define QS_STAGED_SUBDOMAIN_H

#include "base/slice.h"
#include "code/ownership.h"
#include "staged/patch/patch.h"

typedef struct qs_subdomain {
    const qs_sector *sector;
    const qs_ownership *owners;
    qs_team *team;

    /* Border patches push onto another rank's arms. They come first. */
    uint32_t *patches, patch_count, border_count;
    qs_patch_bounds bounds;
    uint32_t *regions, region_count;

    /* A slot is this rank's number for an arm. Its own arms come first. The others are arms of
     * other ranks that its patches touch, and collect the pushes that will be sent there. */
    uint32_t own_slots, slots;
    uint32_t *slot_arm, *arm_slot;
    uint32_t *region_slots; /* the slots of sector->region_arms, entry by entry */
    qs_route pushes;        /* an item for each such arm, to the arm's owner */

    qs_slice syndrome, qubits;
    /* Where each of the rank's own blocks starts in its slice. */
    qs_index *face_checks_at, *face_qubits_at, *seam_qubits_at;
    qs_runs u_checks, arm_checks; /* of the syndrome slice */
    qs_runs centres, arm_qubits;  /* of the qubit slice */
} qs_subdomain;

/* Local. */
qseam_status qs_subdomain_init(qs_arena *arena, const qs_sector *sector, const qs_ownership *owners,
                               qs_team *team, qs_subdomain *subdomain, qseam_error *error);

/* Where a face's qubits on one axis start in the qubit slice. */
static inline qs_index qs_subdomain_plane_at(const qs_subdomain *subdomain, uint32_t face,
                                             unsigned axis) {
    const qs_sector *sector = subdomain->sector;
    return subdomain->face_qubits_at[face] +
           qs_sector_turn(sector, axis, 2) * sector->m * sector->m;
}

static inline qs_index qs_subdomain_seam_qubit(const qs_subdomain *subdomain, qs_line_end qubit) {
    return subdomain->seam_qubits_at[qubit.edge] +
           qs_sector_turn(subdomain->sector, qubit.t, subdomain->sector->m);
}

#endif
