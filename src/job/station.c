#include "job/station.h"

#include "partition/partition.h"

qseam_status qs_station_init(qs_arena *arena, const qs_code *code, qs_pauli pauli, qs_team *group,
                             qs_station *station, qseam_error *error) {
    const qs_sector *sector = &station->sector;
    QS_TRY(
        qs_team_agree(group, qs_sector_init(arena, code, pauli, &station->sector, error), error));
    QS_TRY(qs_partition_for_team(arena, sector, group, &station->owners, error));
    return qs_team_agree(
        group,
        qs_subdomain_init(arena, sector, &station->owners, group, &station->subdomain, error),
        error);
}
