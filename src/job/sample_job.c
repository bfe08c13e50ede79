/* A shots file has no checkpoint, so that it is the same however it was made. A snapshot beside the
 * unfinished file says how far that has come. */
#include "job/sample_job.h"

#include "base/clock.h"
#include "job/stints.h"
#include "noise/shot_sampler.h"
#include "partition/split.h"
#include "store/noise_record.h"
#include "store/replacing.h"

#include <inttypes.h>
#include <unistd.h>

typedef struct sampling {
    const qs_noise *noise;
    qs_groups groups;
    qs_parts parts;
    qs_blueprint blueprint;
    qs_data_file data;
    qs_shot_sampler *sampler;
    qs_shots shots[QS_PAULIS];

    qs_identity identity;
    qs_snapshot snapshot;
    qs_unfinished saved; /* all shots before its own are on disk */
    bool has_snapshot;
    double saved_at;
} sampling;

static qseam_status annotate(const qs_h5 *file, const void *context, qseam_error *error) {
    const sampling *run = context;
    return qs_noise_write(file, run->blueprint.subject, run->noise, error);
}

static qseam_status prepare(qs_arena *arena, sampling *run, const char *path, qseam_error *error) {
    const qs_batch_form *form = &run->groups.form;
    qs_subject subject = run->blueprint.subject;
    QS_TRY(qs_choose_parts(arena, subject, run->groups.own, 1, &run->parts, error));
    QS_EACH_TYPE (pauli, form)
        run->shots[pauli] = qs_shots_new(arena, &run->parts, form, pauli);
    run->identity =
        (qs_identity){.options = qs_describe_sampling(arena, subject, run->noise),
                      .inputs = qs_arena_format(arena, "%" PRIu64 " shots%s", run->blueprint.shots,
                                                form->corrections ? " with flips" : "")};
    run->snapshot = (qs_snapshot){.path = qs_snapshot_path(arena, path),
                                  .identity = &run->identity,
                                  .parts = &run->parts,
                                  .form = form,
                                  .sampled = run->shots};
    return qs_shot_sampler_new(arena, (const qs_parts *[]){&run->parts, &run->parts}, run->noise,
                               form, &run->sampler, error);
}

static qseam_status write_type(const sampling *run, qs_pauli pauli, qs_range range,
                               qs_layer_range layers, qseam_error *error) {
    const qs_shots *shots = &run->shots[pauli];
    const qs_table *tables = run->data.tables[pauli];
    const qs_slice *detectors = &run->parts.detectors[pauli], *qubits = &run->parts.faults;
    qs_team *group = run->groups.own;
    const qs_excerpt excerpts[] = {
        [QS_SYNDROMES] = {group, detectors, range.first, range.count, shots->syndromes},
        [QS_DETECTORS] = {group, detectors, range.first, range.count, shots->syndromes},
        [QS_OBSERVABLES] = {group, NULL, range.first, range.count, shots->observables},
        [QS_FLIPS] = {group, qubits, range.first, range.count, shots->flips},
        [QS_ERASURES] = {group, qubits, range.first, range.count, shots->erasures}};
    for (qs_content content = 0; content < QS_COUNT(excerpts); content++) {
        if (tables[content].layers)
            QS_TRY(qs_table_write_layers(&tables[content], excerpts[content],
                                         (qs_range){layers.first, layers.count}, error));
        else if (tables[content].path && layers.is_last)
            QS_TRY(qs_table_write(&tables[content], excerpts[content], error));
    }
    return QSEAM_OK;
}

static qseam_status sample_batch(void *context, qs_range shots, qs_layer_range layers,
                                 qseam_error *error) {
    sampling *run = context;
    run->shots[QS_X_ERRORS].count = run->shots[QS_Z_ERRORS].count = shots.count;
    QS_TRY(qs_sample_shots(run->sampler, shots.first, layers, run->shots, error));
    QS_EACH_TYPE (pauli, &run->groups.form)
        QS_TRY(write_type(run, pauli, shots, layers, error));
    return QSEAM_OK;
}

static qseam_status save(sampling *run, qs_unfinished shots, qs_range own, qseam_error *error) {
    run->saved_at = qs_now();
    QS_TRY(qs_data_file_sync(&run->data, error));
    QS_TRY(qs_snapshot_save(&run->snapshot, run->groups.world, shots, own, &run->saved, error));
    run->has_snapshot = run->data.output->keep = true;
    return QSEAM_OK;
}

static qseam_status pause_in_shots(void *context, qs_unfinished shots, qs_range own, bool stop,
                                   qseam_error *error) {
    sampling *run = context;
    return qs_checkpoint_is_due(&run->groups, run->saved_at) || stop ? save(run, shots, own, error)
                                                                     : QSEAM_OK;
}

/* A brief run that is stopped leaves nothing behind, unless it was started to be resumed. */
static qseam_status end_stint(void *context, uint64_t done, bool *stop, qseam_error *error) {
    sampling *run = context;
    bool is_due = qs_checkpoint_is_due(&run->groups, run->saved_at) ||
                  (*stop && (run->has_snapshot || run->groups.job->resume));
    if (!is_due || done == run->blueprint.shots)
        return QSEAM_OK;
    return save(run, (qs_unfinished){.shots = {.first = done}}, (qs_range){0}, error);
}

static qseam_status take_up_shots(void *context, qs_range shots, qseam_error *error) {
    sampling *run = context;
    return qs_snapshot_load(&run->snapshot, run->saved, shots, error);
}

static qseam_status look_for_start(sampling *run, const char *path, qseam_error *error) {
    QS_SCRATCH(scratch);
    const qseam_job *job = run->groups.job;
    qs_output *output = NULL;
    QS_TRY(qs_output_new(&scratch, path, &output, error));
    output->keep = true;
    bool was_saved = access(output->partial, F_OK) == 0 && access(run->snapshot.path, F_OK) == 0;
    if (was_saved && job->resume)
        QS_TRY(qs_snapshot_find(&run->snapshot, &run->saved, error));
    if (run->saved.shots.first || run->saved.layers_done) {
        qs_say(&run->groups,
               "%s has %" PRIu64 " shots, and %" PRIu64 " layers of the next; going on from there",
               output->partial, run->saved.shots.first, run->saved.layers_done);
        return QSEAM_OK;
    }
    if (was_saved && job->resume)
        return QS_BAD_INPUT(
            error,
            "cannot resume %s: it was begun with another code, other noise or other "
            "shots; leave out --resume to start over",
            output->partial);
    if (was_saved)
        qs_say(&run->groups, "starting over, as --resume was not given; this replaces %s",
               output->partial);
    qs_snapshot_remove(&run->snapshot);
    return QSEAM_OK;
}

static qseam_status start_file(qs_arena *arena, sampling *run, const char *path,
                               qseam_error *error) {
    qs_team *world = run->groups.world;
    QS_TRY(qs_team_agree(world, world->rank == 0 ? look_for_start(run, path, error) : QSEAM_OK,
                         error));
    qs_team_broadcast(world, 0, &run->saved, sizeof run->saved);
    run->has_snapshot = run->saved.shots.first || run->saved.layers_done;
    run->saved_at = qs_now();
    return qs_data_file_start(arena, world, path, &run->blueprint,
                              run->has_snapshot ? QS_FILE_PARTIAL : QS_FILE_NEW, &run->data, error);
}

qseam_status qs_sample_job(qs_subject subject, const qs_noise *noise, uint64_t shots,
                           const char *path, const qseam_job *job, qs_team *world,
                           qseam_error *error) {
    QS_SCRATCH(arena);
    qs_workload load = {.subject = subject,
                        .shots = shots,
                        .form = qs_form_of_sampling(subject, noise),
                        .measures = true};
    load.form.corrections = job->flips;
    load.form.erasures[!qs_first_type(&load.form)] = false; /* both types have the same */
    sampling run = {.noise = noise, .blueprint = qs_blueprint_of_shots(subject, &load.form, shots)};
    run.blueprint.annotate = annotate;
    run.blueprint.context = &run;

    QS_TRY(qs_team_agree(world,
                         world->rank == 0 ? qs_may_replace(path, QS_SHOTS_FORMAT, job->force, error)
                                          : QSEAM_OK,
                         error));
    QS_TRY(qs_groups_form(&arena, world, job, &load, &run.groups, error));
    QS_TRY(qs_team_agree(world, prepare(&arena, &run, path, error), error));
    QS_TRY(start_file(&arena, &run, path, error));
    uint64_t done = run.saved.shots.first;
    const qs_work work = {.context = &run,
                          .batch = sample_batch,
                          .stint = end_stint,
                          .pause = pause_in_shots,
                          .left = run.saved,
                          .take_up = take_up_shots};
    QS_TRY(qs_run_stints(&run.groups, &work, &done, shots, error));
    if (done < shots)
        return QS_FAILED(error,
                         "stopped after %" PRIu64 " of %" PRIu64 " shots; %s was not written%s",
                         done, shots, path, run.has_snapshot ? ", but --resume continues it" : "");
    QS_TRY(qs_data_file_finish(&run.data, error));
    if (world->rank == 0)
        qs_snapshot_remove(&run.snapshot);
    return QSEAM_OK;
}
