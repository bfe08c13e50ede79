#include "job/resume.h"

#include <inttypes.h>
#include <unistd.h>

static const char *describe_global(qs_arena *arena, const qs_workload *load) {
    const qs_decoder_options *options = load->decoder;
    const qs_batch_form *form = &load->form;
    const char *rate = options->p < 0 ? "" : qs_arena_format(arena, " --p %.15g", options->p);
    const char *layers =
        form->layers == 1
            ? ""
            : qs_arena_format(arena, " --q %.15g --window %" PRId64 " --buffer %" PRId64,
                              options->q, options->window, options->buffer);
    return qs_arena_format(arena, "--decoder global%s%s%s --rounds %u --tries %u",
                           options->channel == QS_NOISE_DEPOLARIZING ? " --noise depolarizing" : "",
                           rate ? rate : "", layers ? layers : "", options->rounds, options->tries);
}

static const char *describe_stages(qs_arena *arena, const qs_decoder_options *options) {
    const char *belief = options->kind == QS_BELIEF
                             ? qs_arena_format(arena, " --p %.15g --rounds %u",
                                               qs_flip_rate(options), options->rounds)
                             : "";
    return qs_arena_format(arena, "--decoder %s%s --patch %s --outer %s",
                           qs_decoder_names[options->kind], belief ? belief : "",
                           qs_patch_names[options->patch], qs_outer_names[options->outer]);
}

qseam_status qs_identify_run(qs_arena *arena, const qs_groups *groups, const qs_workload *load,
                             uint64_t digest, qs_identity *identity, qseam_error *error) {
    const qseam_job *job = groups->job;
    const qs_decoder_options *options = load->decoder;
    const char *decoder =
        options->kind == QS_GLOBAL ? describe_global(arena, load) : describe_stages(arena, options);
    /* The same bits mean something else as measurements. */
    digest += load->form.measurements[QS_X_ERRORS] + 2U * load->form.measurements[QS_Z_ERRORS];
    *identity = (qs_identity){
        qs_arena_format(arena, "%s%s%s%s", decoder ? decoder : "",
                        job->flips ? " --corrections" : "", job->verify ? " --verify" : "",
                        job->confidence ? " --confidence" : ""),
        .inputs =
            qs_arena_format(arena, "%" PRIu64 " shots, digest %016" PRIx64, load->shots, digest)};
    if (load->form.layers > 1) {
        identity->cycles = load->form.layers - 1;
        identity->q = options->q;
        identity->windows = qs_global_options_of(options, &load->form).windows;
    }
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
    QS_TRY(qs_checkpoint_load(&file, load->subject, snapshot->identity, &start->checkpoint, error));
    if (!interrupted && start->checkpoint.done != load->shots)
        return QS_BAD_INPUT(error, "cannot resume %s: it is unfinished, so its name should be %s",
                            path, output->partial);
    start->stage = interrupted ? QS_FILE_PARTIAL : QS_FILE_FINISHED;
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
