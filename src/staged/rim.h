/* The rim is what lies between patches: all that a batch of shots keeps once its patches are
 * done. It takes O(L) bits a square. */
#ifndef QS_STAGED_RIM_H
#define QS_STAGED_RIM_H

#include "staged/subdomain.h"

typedef struct qs_rim {
    const qs_subdomain *subdomain;
    qs_rows arms;     /* m bits a slot: its checks, and after stage T its qubits */
    qs_rows parities; /* this rank's part of the U syndrome */
    qs_rows classes;  /* for each region, this rank's parity of flips on its centre and seams */

    qs_sparse region_logicals;
    uint8_t *outgoing, *incoming;
    qs_rows window; /* one row for sampled errors on their way in; it holds a square at least */
} qs_rim;

/* Local. */
qseam_status qs_rim_init(qs_arena *arena, const qs_subdomain *subdomain, size_t max_shots,
                         qs_rim *rim, qseam_error *error);

void qs_rim_clear(const qs_rim *rim, size_t shots);

/* The bit in `arms` that a push from a side toggles. */
static inline qs_index qs_rim_pushed_check(const qs_rim *rim, qs_rim_qubit push) {
    const qs_sector *sector = rim->subdomain->sector;
    uint32_t arm = sector->faces[push.edge / 2].arm[push.edge % 2];
    return (qs_index)rim->subdomain->arm_slot[arm] * sector->m + push.t;
}

/* Collective. Together these move pushes from stand-in slots to the arms' owners, in one message
 * a neighbour. Work that leaves the stand-ins alone may go on between them. */
void qs_rim_send_pushes(const qs_rim *rim, size_t first_shot, size_t shots);
void qs_rim_receive_pushes(const qs_rim *rim, size_t first_shot, size_t shots);

/* Collective. Gives every rank the logicals that the team's classes flip. */
void qs_rim_logicals(const qs_rim *rim, size_t shots, qs_rows logicals);

#endif
