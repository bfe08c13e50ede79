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
    qs_h5 file;
    if (!crew->job->resume) {
        if (interrupted)
            qs_crew_say(crew, "starting over, as --resume was not given; this replaces %s",
                        output->partial);
        return QSEAM_OK;
    }
    /* A kill before the first checkpoint can leave the file in any state, with nothing to lose. */
    if (interrupted && qs_h5_open(&scratch, output->partial, &file, error) == QSEAM_OK &&
        qs_checkpoint_load(&file, &start->checkpoint)) {
        QS_TRY(qs_identity_require(&file, load->code, identity, error));
        start->has_partial = start->checkpoint.done > 0;
    } else if (!interrupted && access(path, F_OK) == 0) {
        QS_TRY(qs_h5_open(&scratch, path, &file, error));
        QS_TRY(qs_identity_require(&file, load->code, identity, error));
        start->finished =
            qs_checkpoint_load(&file, &start->checkpoint) && start->checkpoint.done == load->shots;
        if (!start->finished)
            start->checkpoint = (qs_checkpoint){0};
    }
    QS_TRY(qs_arena_status(&scratch, error));
    if (start->finished)
        qs_crew_say(crew, "%s is already complete", path);
    else if (start->has_partial)
        qs_crew_say(crew, "resuming after shot %" PRIu64, start->checkpoint.done);
    else
        qs_crew_say(crew, "found no checkpoint for %s; starting from the first shot", path);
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
