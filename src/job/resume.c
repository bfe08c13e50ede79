#include "job/resume.h"

#include <inttypes.h>
#include <unistd.h>

qseam_status qs_identify_run(qs_arena *arena, const qs_groups *groups, const qs_workload *load,
                             uint64_t digest, qs_identity *identity, qseam_error *error) {
    const qseam_job *job = groups->job;
    const qs_decoder_options *options = load->decoder;
    qs_scope scope = qs_scope_of(load->subject, load->form.layers);
    unsigned revision = qs_abilities_of(options)->revision;
    const char *flags = qs_options_as_flags(arena, options, scope);
    const char *ending = revision ? qs_arena_format(arena, QS_REVISION_MARK "%u", revision) : "";
    /* The same bits mean something else as measurements. */
    digest += load->form.measurements[QS_X_ERRORS] + 2U * load->form.measurements[QS_Z_ERRORS];
    *identity = (qs_identity){
        .options = qs_arena_format(
            arena, "%s%s%s%s%s%s", flags ? flags : "", job->flips ? " --corrections" : "",
            job->verify ? " --verify" : "", job->confidence ? " --confidence" : "",
            job->weights ? " --weights" : "", ending ? ending : ""),
        .inputs =
            qs_arena_format(arena, "%" PRIu64 " shots, digest %016" PRIx64, load->shots, digest),
        .decoder = options,
        .scope = scope,
        .cycles = load->form.layers - 1};
    return qs_team_agree(groups->world, qs_arena_status(arena, error), error);
}

static qseam_status find_unfinished(const qs_groups *groups, const qs_snapshot *snapshot,
                                    qs_start *start, qseam_error *error) {
    const qs_unfinished *found = &start->unfinished;
    QS_TRY(qs_snapshot_find(snapshot, &start->unfinished, error));
    if (qs_unfinished_from(*found, start->checkpoint.done))
        qs_say(groups,
               "%s has %" PRIu64 " of the %" PRIu64 " layers of shot %" PRIu64
               "; going on from there",
               snapshot->path, found->layers_done, groups->form.layers, start->checkpoint.done);
    return QSEAM_OK;
}

static qseam_status look(const qs_groups *groups, const qs_workload *load,
                         const qs_snapshot *snapshot, const char *path, qs_start *start,
                         qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_output *output = NULL;
    QS_TRY(qs_output_new(&scratch, path, &output, error));
    output->keep = true;
    bool interrupted = access(output->partial, F_OK) == 0;
    if (!interrupted || !groups->job->resume)
        qs_snapshot_remove(snapshot);
    if (!groups->job->resume) {
        if (interrupted)
            qs_say(groups, "starting over, as --resume was not given; this replaces %s",
                   output->partial);
        return QSEAM_OK;
    }
    if (!interrupted && access(path, F_OK) != 0) {
        qs_say(groups, "found no checkpoint for %s; starting from the first shot", path);
        return QSEAM_OK;
    }
    qs_h5 file;
    QS_TRY(qs_h5_open(&scratch, interrupted ? output->partial : path, &file, error));
    QS_TRY(qs_checkpoint_load(&file, load->subject, snapshot->identity, !interrupted,
                              &start->checkpoint, error));
    if (!interrupted && start->checkpoint.done != load->shots)
        return QS_BAD_INPUT(error, "cannot resume %s: it is unfinished, so its name should be %s",
                            path, output->partial);
    start->state = interrupted ? QS_FILE_PARTIAL : QS_FILE_FINISHED;
    qs_say(groups,
           "%s has %" PRIu64 " of the %" PRIu64 " shots; checking those, and decoding any others",
           file.path, start->checkpoint.done, load->shots);
    return find_unfinished(groups, snapshot, start, error);
}

qseam_status qs_find_start(const qs_groups *groups, const qs_workload *load,
                           const qs_snapshot *snapshot, const char *path, qs_start *start,
                           qseam_error *error) {
    *start = (qs_start){0};
    qseam_status status =
        groups->world->rank == 0 ? look(groups, load, snapshot, path, start, error) : QSEAM_OK;
    QS_TRY(qs_team_agree(groups->world, status, error));
    qs_team_broadcast(groups->world, 0, start, sizeof *start);
    return QSEAM_OK;
}
