/* A station is one rank's place in one sector: the sector, who owns what, and its subdomain. */
#ifndef QS_JOB_STATION_H
#define QS_JOB_STATION_H

#include "staged/subdomain.h"

typedef struct qs_station {
    qs_sector sector;
    qs_ownership owners;
    qs_subdomain subdomain;
} qs_station;

/* Collective. The station must stay where it is. */
qseam_status qs_station_init(qs_arena *arena, const qs_code *code, qs_pauli pauli, qs_team *group,
                             qs_station *station, qseam_error *error);

/* Rows for a rank's slices of some shots. */
static inline qs_rows qs_slice_rows(qs_arena *arena, const qs_slice *slice, size_t shots) {
    return qs_rows_new(arena, shots, 8 * (qs_index)slice->bytes);
}

#endif
