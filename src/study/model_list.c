#include "study/model_list.h"

#include "formats/dem/dem.h"
#include "options/flag.h"

#include <math.h>
#include <unistd.h>

/* Takes the shortest run of parts that names a file, or else the first part. */
static const char *take_path(char **rest) {
    char *path = *rest;
    for (char *end = path; *end;) {
        end = strchrnul(end + 1, ',');
        char ending = *end;
        *end = '\0';
        if (access(path, F_OK) == 0) {
            *rest = ending ? end + 1 : NULL;
            return path;
        }
        *end = ending;
    }
    return strsep(rest, ",");
}

qseam_status qs_model_in_turn(qs_arena *arena, qs_team *team, const qs_listed_model *listed,
                              const qs_periodic_model **model, qseam_error *error) {
    *model = listed->model;
    if (*model)
        return QSEAM_OK;
    qs_periodic_model *read = QS_NEW(arena, qs_periodic_model, 1);
    *model = read;
    QS_TRY(qs_team_agree(team, qs_arena_status(arena, error), error));
    return qs_dem_read_together(arena, team, listed->path, read, error);
}

static qseam_status check_model(qs_arena *arena, qs_team *team, bool is_first,
                                qs_listed_model *listed, qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_periodic_model *model = NULL;
    bool is_kept = qs_team_any(team, is_first || qs_is_read_once(listed->path));
    QS_TRY(qs_model_in_turn(is_kept ? arena : &scratch, team, listed, &model, error));
    listed->model = is_kept ? model : NULL;
    return QSEAM_OK;
}

qseam_status qs_read_model_list(qs_arena *arena, qs_team *team, const char *list,
                                qs_listed_model **models, size_t *count, qseam_error *error) {
    char *rest = qs_arena_format(arena, "%s", list);
    *models = QS_NEW(arena, qs_listed_model, strlen(list) + 1);
    QS_TRY(qs_team_agree(team, qs_arena_status(arena, error), error));
    for (*count = 0; qs_team_any(team, rest); ++*count) {
        qs_listed_model *listed = &(*models)[*count];
        listed->path = rest ? take_path(&rest) : "";
        QS_TRY(qs_team_agree(
            team, *listed->path ? QSEAM_OK : QS_BAD_INPUT(error, "--model has an empty name"),
            error));
        QS_TRY(check_model(arena, team, *count == 0, listed, error));
    }
    return QSEAM_OK;
}

static json_t *value_of(const char *text) {
    uint64_t whole = 0;
    double real = 0;
    if (qs_text_to_whole(text, &whole) && whole <= INT64_MAX)
        return json_integer((json_int_t)whole);
    return qs_text_to_real(text, &real) && isfinite(real) ? json_real(real) : json_string(text);
}

int qs_add_facts_of_name(json_t *facts, const char *name) {
    QS_SCRATCH(scratch);
    const char *slash = strrchr(name, '/');
    char *rest = qs_arena_format(&scratch, "%s", slash ? slash + 1 : name);
    char *extension = rest ? strstr(rest, ".dem") : NULL;
    int failed = !rest;
    if (extension)
        *extension = '\0';
    while (rest) {
        char *value = strsep(&rest, ",");
        const char *key = strsep(&value, "=");
        if (value && *key && !json_object_get(facts, key))
            failed |= json_object_set_new(facts, key, value_of(value));
    }
    return failed;
}
