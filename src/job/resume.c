#include "job/resume.h"

#include <inttypes.h>
#include <unistd.h>

static qseam_status look(const qs_crew *crew, const qs_workload *load, const qs_identity *identity,
                         const char *path, qs_start *start, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_output *output = NULL;
    QS_TRY(qs_output_new(&scratch, path, &output, error));
    output->keep = true;
    bool interrupted = access(output->partial, F_OK) == 0;
    if (!crew->job->resume) {
        if (interrupted)
            qs_crew_say(crew, "starting over, as --resume was not given; this replaces %s",
                        output->partial);
        return QSEAM_OK;
    }
    if (!interrupted && access(path, F_OK) != 0) {
        qs_crew_say(crew, "found no checkpoint for %s; starting from the first shot", path);
        return QSEAM_OK;
    }
    qs_h5 file;
    QS_TRY(qs_h5_open(&scratch, interrupted ? output->partial : path, &file, error));
    QS_TRY(qs_checkpoint_load(&file, load->code, identity, &start->checkpoint, error));
    if (!interrupted && start->checkpoint.done != load->shots)
        return QS_BAD_INPUT(error, "cannot resume %s: it is unfinished, so its name should be %s",
                            path, output->partial);
    start->stage = interrupted ? QS_FILE_PARTIAL : QS_FILE_FINISHED;
    qs_crew_say(crew,
                "%s has %" PRIu64 " of the %" PRIu64
                " shots; checking those, and decoding any others",
                file.path, start->checkpoint.done, load->shots);
    return QSEAM_OK;
}

qseam_status qs_find_start(const qs_crew *crew, const qs_workload *load,
                           const qs_identity *identity, const char *path, qs_start *start,
                           qseam_error *error) {
    *start = (qs_start){0};
    qseam_status status =
        crew->world->rank == 0 ? look(crew, load, identity, path, start, error) : QSEAM_OK;
    QS_TRY(qs_team_agree(crew->world, status, error));
    qs_team_broadcast(crew->world, 0, start, sizeof *start);
    return QSEAM_OK;
}
