#include "job/resume.h"

#include <inttypes.h>
#include <unistd.h>

/* A kill while the file is first made can leave it in any state, with nothing in it to lose. */
static bool is_usable(qs_arena *arena, const char *path, qs_h5 *file) {
    qseam_error ignored;
    qs_h5_dataset checkpoint;
    return qs_h5_open(arena, path, file, &ignored) == QSEAM_OK &&
           qs_h5_open_dataset(arena, file, "/checkpoint", &checkpoint, &ignored) == QSEAM_OK;
}

static qseam_status look(const qs_crew *crew, const qs_code *code, const qs_identity *identity,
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
    if (interrupted && is_usable(&scratch, output->partial, &file)) {
        QS_TRY(qs_checkpoint_load(&file, code, identity, &start->checkpoint, error));
        start->has_partial = start->checkpoint.done > 0;
    } else if (!interrupted && access(path, F_OK) == 0) {
        QS_TRY(qs_h5_open(&scratch, path, &file, error));
        QS_TRY(qs_checkpoint_load(&file, code, identity, &start->checkpoint, error));
        start->finished = start->checkpoint.done > 0;
    }
    if (start->finished)
        qs_crew_say(crew, "%s is already complete", path);
    else if (start->has_partial)
        qs_crew_say(crew, "resuming after shot %" PRIu64, start->checkpoint.done);
    else
        qs_crew_say(crew, "found no checkpoint for %s; starting from the first shot", path);
    return QSEAM_OK;
}

qseam_status qs_find_start(const qs_crew *crew, const qs_code *code, const qs_identity *identity,
                           const char *path, qs_start *start, qseam_error *error) {
    *start = (qs_start){0};
    qseam_status status =
        crew->world->rank == 0 ? look(crew, code, identity, path, start, error) : QSEAM_OK;
    QS_TRY(qs_team_agree(crew->world, status, error));
    qs_team_broadcast(crew->world, 0, start, sizeof *start);
    return QSEAM_OK;
}
