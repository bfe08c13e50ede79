#include "cli/flags.h"

#include "api/handles.h"
#include "cli/progress.h"
#include "formats/dem/dem.h"
#include "store/table.h"

#include <unistd.h>

qseam_status qs_job_of(const qs_call *call, qseam_job *job, qseam_error *error) {
    *job = (qseam_job)QSEAM_JOB_DEFAULTS;
    qs_read_job_flags(call, job);
    return qs_watch_job(call, job, error);
}

const qs_flag qs_dataset_flags[] = {
    {"--x-syndromes", "PATH", QS_TEXT,
     .help = "the dataset of X errors' syndromes, detectors or measurements, if it is not in "
             "/x_errors"},
    {"--z-syndromes", "PATH", QS_TEXT, .help = "likewise for Z errors"},
    {"--erasures", "PATH", QS_TEXT,
     .help = "the dataset of erasures, if it is not /erasures or beside the syndromes"},
    {"--layout", NULL, QS_CHOICE, .choices = qs_layout_names,
     .help = "whether datasets hold bit rows, or a number for each bit"},
    {0}};

void qs_read_dataset_flags(const qs_call *call, qseam_job *job) {
    job->x_syndromes = qs_text(call, "--x-syndromes");
    job->z_syndromes = qs_text(call, "--z-syndromes");
    job->erasures = qs_text(call, "--erasures");
    job->layout = qs_text(call, "--layout");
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
