/* qs_dem_read_together of formats/dem/dem.h. */
#include "formats/dem/dem.h"

static qseam_status take_bytes(qs_arena *arena, const char *path, uint8_t **bytes, size_t *size,
                               qseam_error *error) {
    enum { MOST_GIB = 4 };
    qs_input input;
    bool has_ended = false;
    QS_TRY(qs_input_open(arena, path, &input, error));
    QS_TRY(
        qs_input_take_all(arena, &input, (size_t)MOST_GIB << 30, bytes, size, &has_ended, error));
    if (!has_ended)
        return QS_BAD_INPUT(
            error,
            "the limit for a model that is piped to several ranks is %d GiB; save it to a file",
            MOST_GIB);
    return QSEAM_OK;
}

qseam_status qs_dem_read_together(qs_arena *arena, qs_team *team, const char *path,
                                  qs_periodic_model *model, qseam_error *error) {
    QS_SCRATCH(scratch);
    if (team->size == 1 || !qs_team_any(team, team->rank == 0 && qs_is_read_once(path)))
        return qs_team_agree(team, qs_dem_read(arena, path, model, error), error);
    uint8_t *bytes = NULL;
    size_t size = 0;
    qseam_status status =
        team->rank == 0 ? take_bytes(&scratch, path, &bytes, &size, error) : QSEAM_OK;
    QS_TRY(qs_team_agree(team, qs_error_at(status, path, error), error));
    qs_team_broadcast(team, 0, &size, sizeof size);
    bytes = bytes ? bytes : QS_NEW(&scratch, uint8_t, size);
    QS_TRY(qs_team_agree(team, qs_arena_status(&scratch, error), error));
    qs_team_broadcast(team, 0, bytes, size);
    return qs_team_agree(
        team,
        qs_error_at(qs_dem_read_input(arena, qs_input_of(bytes, size), model, error), path, error),
        error);
}
