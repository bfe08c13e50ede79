#include "cli/flags.h"

#include "api/handles.h"
#include "cli/progress.h"
#include "formats/dem/dem.h"

#include <unistd.h>

qseam_status qs_job_of(const qs_call *call, qseam_job *job, qseam_error *error) {
    *job = (qseam_job)QSEAM_JOB_DEFAULTS;
    qs_read_job_flags(call, job);
    return qs_watch_job(call, job, error);
}

qseam_status qs_model_of(const qs_call *call, const char *path, const qseam_model **model,
                         qseam_error *error) {
    qseam_model *handle = QS_NEW(call->arena, qseam_model, 1);
    *model = handle;
    QS_TRY(qs_team_agree(call->ranks, qs_arena_status(call->arena, error), error));
    return qs_dem_read_together(call->arena, call->ranks, path, &handle->model, error);
}

static void free_code(void *slot) {
    qseam_code_free(*(qseam_code **)slot);
}

qseam_status qs_code_of(const qs_call *call, const qseam_code **code, qseam_error *error) {
    qseam_code **slot = qs_arena_resource(call->arena, sizeof(qseam_code *), free_code);
    const char *path = qs_text(call, "CODE");
    qseam_status status =
        slot ? qseam_code_load(path, slot, error) : qs_arena_status(call->arena, error);
    *code = slot ? *slot : NULL;
    if (status == QSEAM_BAD_INPUT && !qs_is_read_once(path) && access(path, R_OK) == 0 &&
        qs_is_dem_file(path))
        status = QS_BAD_INPUT(error,
                              "%s is not an HDF5 file. It looks like one of Stim's, but %s needs a "
                              "code file from `qseam build`",
                              path, call->command->name);
    return qs_team_agree(call->ranks, status, error);
}
