/* The bits of the T-regions and U checks, for each shot of a batch. They are all that a shot keeps
 * once its patches are decoded, and take O(L) bits a square where the patches take O(L^2). */
#ifndef QS_STAGED_REGION_BITS_H
#define QS_STAGED_REGION_BITS_H

#include "staged/subdomain.h"

typedef struct qs_region_bits {
    const qs_subdomain *subdomain;
    qs_rows arms;     /* m bits a slot: the arm's checks, and its qubits once it is decoded */
    qs_rows parities; /* this rank's part of the U syndrome */
    qs_rows classes;  /* for each region, this rank's parity of flips on its centre and seams */

    qs_sparse region_logicals;
    uint8_t *outgoing, *incoming;
} qs_region_bits;

/* Local. */
qseam_status qs_region_bits_init(qs_arena *arena, const qs_subdomain *subdomain, size_t max_shots,
                                 qs_region_bits *region_bits, qseam_error *error);

void qs_region_bits_clear(const qs_region_bits *region_bits, size_t shots);

/* The bit in `arms` that a push from a side toggles. */
static inline qs_index qs_pushed_check(const qs_region_bits *region_bits, qs_line_end push) {
    const qs_sector *sector = region_bits->subdomain->sector;
    uint32_t arm = sector->faces[push.edge / 2].arm[push.edge % 2];
    return (qs_index)region_bits->subdomain->arm_slot[arm] * sector->m + push.t;
}

/* Collective. Together these move the pushes onto other ranks' arms to those ranks, in one message
 * for each neighbour. Work that pushes only onto own arms may go on between the two calls. */
void qs_send_pushes(const qs_region_bits *region_bits, size_t first_shot, size_t shots);
void qs_receive_pushes(const qs_region_bits *region_bits, size_t first_shot, size_t shots);

/* Collective. Turns `classes` into flips of logicals, and gives every rank their sum. */
void qs_flipped_logicals(const qs_region_bits *region_bits, size_t shots, qs_rows logicals);

#endif
