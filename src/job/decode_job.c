#include "job/decode_job.h"

#include "base/clock.h"
#include "decoding/verifier.h"
#include "job/failed_shots.h"
#include "job/inputs.h"
#include "job/report.h"
#include "job/resume.h"
#include "job/stints.h"
#include "store/replacing.h"

#include <inttypes.h>
#include <omp.h>

typedef struct decoding {
    qs_decoder_options options;
    qs_workload load;
    qs_groups groups;
    qs_shots_file file;
    qs_inputs inputs;
    qs_decoder decoder;
    qs_verifier verifiers[QS_PAULIS];
    qs_data_file output;
    qs_snapshot snapshot;
    qs_unfinished saved; /* the shots of the latest snapshot */
    qs_report report;
    qs_checkpoint fresh; /* this rank's counts since the last stint */
    size_t warnings_said;
    double mark, saved_at;
} decoding;

static void lap(decoding *run, qs_phase phase) {
    qs_lap(&run->mark, &run->report.seconds[phase]);
}

/* `move` is qs_table_write or qs_table_read. */
static qseam_status move_outputs(const decoding *run, qs_pauli pauli, qs_range shots,
                                 qseam_status (*move)(const qs_table *, qs_excerpt, qseam_error *),
                                 qseam_error *error) {
    const qs_batch *batch = &run->decoder.batches[pauli];
    const qs_rows rows[QS_CONTENTS] = {[QS_PREDICTIONS] = batch->predictions,
                                       [QS_CORRECTIONS] = batch->corrections,
                                       [QS_STATUS] = {batch->outcomes, 1},
                                       [QS_CONFIDENCE] = qs_float_rows(batch->confidence),
                                       [QS_WEIGHTS] = qs_float_rows(batch->weights)};
    for (qs_content content = 0; content < QS_CONTENTS; content++) {
        const qs_slice *slice =
            content == QS_CORRECTIONS ? &run->decoder.parts[pauli]->faults : NULL;
        if (run->output.tables[pauli][content].path)
            QS_TRY(
                move(&run->output.tables[pauli][content],
                     (qs_excerpt){run->groups.own, slice, shots.first, shots.count, rows[content]},
                     error));
    }
    return QSEAM_OK;
}

static void add_tally(qs_tally *total, qs_tally more) {
    total->failures += more.failures;
    total->gave_up += more.gave_up;
    total->impossible += more.impossible;
}

static void count_shot(decoding *run, size_t shot) {
    qs_tally sum = {0};
    QS_EACH_PREDICTED_TYPE (pauli, run->load.subject, &run->load.form) {
        const qs_batch *batch = &run->decoder.batches[pauli];
        qs_tally one = {
            run->report.has_truth[pauli] && qs_shot_failed(batch, run->inputs.truth[pauli], shot),
            batch->outcomes[shot] == QS_GAVE_UP, batch->outcomes[shot] == QS_IMPOSSIBLE};
        add_tally(&run->fresh.each[pauli], one);
        add_tally(&sum, one);
    }
    add_tally(&run->fresh.either,
              (qs_tally){sum.failures > 0, sum.gave_up > 0, sum.impossible > 0});
}

static qseam_status decode_batch(void *context, qs_range shots, qs_layer_range layers,
                                 qseam_error *error) {
    decoding *run = context;
    run->mark = qs_now();
    QS_TRY(qs_inputs_read(&run->inputs, shots, layers, error));
    lap(run, QS_PHASE_READ);
    uint64_t cuts_before = run->decoder.totals.forced_cuts;
    QS_TRY(qs_decode(&run->decoder, shots.count, layers, error));
    if (run->groups.own->rank == 0)
        run->fresh.forced_cuts += run->decoder.totals.forced_cuts - cuts_before;
    lap(run, QS_PHASE_DECODE);
    if (!layers.is_last)
        return QSEAM_OK;
    for (size_t shot = 0; shot < shots.count && run->groups.own->rank == 0; shot++)
        count_shot(run, shot);
    QS_EACH_PREDICTED_TYPE (pauli, run->load.subject, &run->load.form) {
        if (run->groups.job->verify) {
            QS_TRY(qs_verify(&run->verifiers[pauli], shots.first, error));
            lap(run, QS_PHASE_VERIFY);
        }
        QS_TRY(move_outputs(run, pauli, shots, qs_table_write, error));
        lap(run, QS_PHASE_WRITE);
    }
    return QSEAM_OK;
}

/* Collective. It also starts the clock on whatever is written next. */
static bool checkpoint_is_due(decoding *run) {
    run->mark = qs_now();
    return qs_checkpoint_is_due(&run->groups, run->saved_at);
}

static qseam_status end_stint(void *context, uint64_t done, bool *stop, qseam_error *error) {
    decoding *run = context;
    qs_checkpoint *totals = &run->report.totals;
    bool is_due = checkpoint_is_due(run);
    qs_team_reduce(run->groups.world, QS_SUM_UINT64, &run->fresh,
                   sizeof run->fresh / sizeof(uint64_t));
    totals->done = done;
    totals->forced_cuts += run->fresh.forced_cuts;
    add_tally(&totals->either, run->fresh.either);
    QS_EACH_TYPE (pauli, &run->load.form)
        add_tally(&totals->each[pauli], run->fresh.each[pauli]);
    run->fresh = (qs_checkpoint){0};
    if (*stop || done == run->load.shots || is_due) {
        QS_TRY(qs_checkpoint_save(&run->output, totals, error));
        run->saved_at = run->mark;
    }
    lap(run, QS_PHASE_WRITE);
    return QSEAM_OK;
}

/* Saves the checkpoint before the snapshot, so that all shots before a snapshot's are on disk. */
static qseam_status pause_in_shots(void *context, qs_unfinished shots, qs_range own, bool stop,
                                   qseam_error *error) {
    decoding *run = context;
    if (!checkpoint_is_due(run) && !stop)
        return QSEAM_OK;
    QS_TRY(qs_checkpoint_save(&run->output, &run->report.totals, error));
    QS_TRY(qs_snapshot_save(&run->snapshot, run->groups.world, shots, own, &run->saved, error));
    lap(run, QS_PHASE_WRITE);
    run->saved_at = run->mark;
    return QSEAM_OK;
}

static qseam_status take_up_shots(void *context, qs_range shots, qseam_error *error) {
    decoding *run = context;
    return qs_snapshot_load(&run->snapshot, run->saved, shots, error);
}

/* Reads this group's part of the inputs and outputs before `end`, so that their checksums are
 * tested. */
static qseam_status check_earlier_shots(decoding *run, uint64_t end, qseam_error *error) {
    const qs_groups *groups = &run->groups;
    const qs_batch_form *form = &groups->form;
    uint64_t step = form->max_shots;
    for (uint64_t first = groups->number * step; first < end; first += groups->count * step) {
        qs_range shots = {first, qs_min(step, end - first)};
        for (uint64_t done = 0; done < form->layers; done += form->max_layers)
            QS_TRY(qs_inputs_read(&run->inputs, shots, qs_next_layers(form, done), error));
        QS_EACH_TYPE (pauli, form)
            QS_TRY(move_outputs(run, pauli, shots, qs_table_read, error));
    }
    return QSEAM_OK;
}

static qseam_status build_decoder(qs_arena *arena, decoding *run, qseam_error *error) {
    QS_TRY(qs_decoder_init(arena, run->load.subject, &run->options, &run->groups.form,
                           run->groups.own, &run->decoder, error));
    QS_EACH_PREDICTED_TYPE (pauli, run->load.subject, &run->load.form) {
        run->report.has_truth[pauli] = run->file.observables[pauli].path;
        if (run->groups.job->verify)
            QS_TRY(qs_verifier_init(arena, &run->decoder, pauli, &run->verifiers[pauli], error));
    }
    return qs_inputs_init(arena, &run->file, &run->decoder, &run->inputs, error);
}

static qseam_status prepare(qs_arena *arena, qs_subject subject, const char *path,
                            const qseam_job *job, qs_team *world, decoding *run,
                            qseam_error *error) {
    const qs_decoder_options *options = &run->options;
    QS_TRY(qs_open_shots_to_decode(arena, subject, path, job, world, &run->options, &run->file,
                                   &run->load, error));
    QS_TRY(qs_groups_form(arena, world, job, &run->load, &run->groups, error));
    if (options->threads > omp_get_num_procs())
        qs_say(&run->groups,
               "%u threads will share %d core(s); under mpirun, try --map-by slot:PE=%u or "
               "--bind-to none",
               (unsigned)options->threads, omp_get_num_procs(), (unsigned)options->threads);
    return qs_team_agree(world, build_decoder(arena, run, error), error);
}

static qseam_status check_output(const decoding *run, const char *path, qseam_error *error) {
    QS_TRY(qs_shots_spare_sources(&run->file, path, error));
    return qs_may_replace(path, QS_RESULT_FORMAT, run->groups.job->force, error);
}

/* Says the warnings that have not been said yet. */
static qseam_status say_warnings(decoding *run, qseam_error *error) {
    const qs_warnings *warnings = &run->file.warnings;
    qs_say_warnings(&run->groups, warnings, run->warnings_said);
    run->warnings_said = warnings->count;
    return qs_team_agree(run->groups.world, qs_arena_status(warnings->arena, error), error);
}

/* Rank 0 reads the whole result, since an earlier run may have written some of it. */
static qseam_status list_failures(qs_arena *arena, decoding *run, qseam_error *error) {
    qs_team *world = run->groups.world;
    qs_word_list *failed = &run->report.failed_shots;
    if (!run->groups.job->list_failures)
        return QSEAM_OK;
    qseam_status status = world->rank == 0
                              ? qs_list_failed_shots(arena, &run->file, &run->output, failed, error)
                              : QSEAM_OK;
    QS_TRY(qs_team_agree(world, status, error));
    return qs_broadcast_words(arena, world, failed, error);
}

static qseam_status decode_rest(qs_arena *arena, decoding *run, const char *path,
                                qs_file_state state, qseam_error *error) {
    const qseam_job *job = run->groups.job;
    qs_team *world = run->groups.world;
    uint64_t shots = run->load.shots, done = run->report.totals.done;
    qs_blueprint blueprint = {QS_RESULT_FORMAT, run->load.subject, shots,
                              .annotate = qs_identity_write, run->snapshot.identity};
    QS_EACH_PREDICTED_TYPE (pauli, run->load.subject, &run->load.form) {
        blueprint.holds[pauli][QS_PREDICTIONS] = blueprint.holds[pauli][QS_STATUS] = true;
        blueprint.holds[pauli][QS_CORRECTIONS] = job->flips;
        blueprint.holds[pauli][QS_CONFIDENCE] = job->confidence;
        blueprint.holds[pauli][QS_WEIGHTS] = job->weights;
    }
    QS_TRY(qs_data_file_start(arena, world, path, &blueprint, state, &run->output, error));
    lap(run, QS_PHASE_WRITE);
    QS_TRY(qs_team_agree(world, check_earlier_shots(run, done, error), error));
    lap(run, QS_PHASE_READ);
    if (state == QS_FILE_FINISHED)
        return list_failures(arena, run, error);
    run->saved_at = run->mark;
    qs_work work = {run, decode_batch, end_stint, pause_in_shots, run->saved, take_up_shots};
    QS_TRY(qs_run_stints(&run->groups, &work, &done, shots, error));
    if (done < shots)
        return QS_FAILED(error,
                         "stopped after %" PRIu64 " of %" PRIu64
                         " shots%s, which are saved in %s; add --resume to continue",
                         done, shots,
                         qs_unfinished_from(run->saved, done) ? " and some layers of the next" : "",
                         run->output.output->partial);
    QS_TRY(list_failures(arena, run, error));
    QS_TRY(qs_record_forced_cuts(&run->output, run->report.totals.forced_cuts, error));
    QS_TRY(qs_data_file_finish(&run->output, error));
    if (world->rank == 0)
        qs_snapshot_remove(&run->snapshot);
    lap(run, QS_PHASE_WRITE);
    return QSEAM_OK;
}

static qseam_status spare_shots(const qs_arena *arena, const decoding *run, qseam_error *error) {
    QS_TRY(qs_arena_status(arena, error));
    return qs_output_spares(run->snapshot.path, run->file.file.path, error);
}

static qseam_status decode_all(qs_arena *arena, decoding *run, const char *path,
                               qseam_error *error) {
    qs_identity identity;
    qs_start start;
    uint64_t digest = 0;
    run->snapshot = (qs_snapshot){.path = qs_snapshot_path(arena, path),
                                  .identity = &identity,
                                  .parts = run->decoder.parts[qs_first_type(&run->load.form)],
                                  .form = &run->decoder.form,
                                  .decoder = &run->decoder};
    QS_TRY(qs_team_agree(run->groups.world, spare_shots(arena, run, error), error));
    QS_TRY(qs_inputs_digest(&run->inputs, &run->groups, &digest, error));
    QS_TRY(qs_identify_run(arena, &run->groups, &run->load, digest, &identity, error));
    QS_EACH_TYPE (pauli, &run->load.form)
        qs_doubt_blank_shots(&run->groups, &run->file.syndromes[pauli], run->inputs.lit[pauli],
                             &run->file.warnings);
    qs_workload_doubt(&run->load, &run->file.warnings);
    QS_TRY(say_warnings(run, error));
    QS_TRY(qs_find_start(&run->groups, &run->load, &run->snapshot, path, &start, error));
    lap(run, QS_PHASE_READ);
    run->report.totals = start.checkpoint;
    run->report.resumed_at = start.checkpoint.done;
    run->saved = start.unfinished;
    run->report.resumed_layers =
        qs_unfinished_from(run->saved, start.checkpoint.done) * run->saved.layers_done;
    QS_TRY(decode_rest(arena, run, path, start.state, error));
    QS_EACH_TYPE (pauli, &run->load.form) {
        const qs_table *syndromes = &run->file.syndromes[pauli];
        uint64_t impossible = run->report.totals.each[pauli].impossible;
        if (!qs_doubt_certainty(&run->load, syndromes, impossible, &run->file.warnings))
            qs_doubt_bit_order(syndromes, impossible, &run->file.warnings);
    }
    if (run->report.totals.forced_cuts)
        qs_warn(&run->file.warnings, "%" PRIu64 " time%s, " QS_FORCED_CUT_WARNING,
                run->report.totals.forced_cuts, run->report.totals.forced_cuts == 1 ? "" : "s");
    return say_warnings(run, error);
}

qseam_status qs_decode_job(qs_subject subject, qs_decoder_options options, const char *shots_path,
                           const char *result_path, const qseam_job *job, qs_team *world,
                           char **report, qseam_error *error) {
    QS_SCRATCH(arena);
    double start_time = qs_now() - job->seconds_before;
    uint64_t sent_before = world->bytes_sent;
    decoding run = {options,
                    .report = {&run.groups, .load = &run.load, .warnings = &run.file.warnings},
                    .mark = start_time};
    QS_TRY(qs_team_agree(world, qs_output_spares(result_path, shots_path, error), error));
    QS_TRY(prepare(&arena, subject, shots_path, job, world, &run, error));
    QS_TRY(qs_team_agree(
        world, world->rank == 0 ? check_output(&run, result_path, error) : QSEAM_OK, error));
    lap(&run, QS_PHASE_SETUP);
    QS_TRY(decode_all(&arena, &run, result_path, error));

    for (qs_activity activity = 0; activity < QS_ACTIVITIES; activity++)
        run.report.seconds[activity] = run.decoder.totals.seconds[activity];
    run.report.seconds[QS_PHASE_TOTAL] = qs_now() - start_time;
    run.report.bytes_sent =
        world->bytes_sent - sent_before + (run.groups.count > 1 ? run.groups.own->bytes_sent : 0);
    run.report.exchanges = run.decoder.totals.exchanges;
    run.report.bytes_exchanged = run.decoder.totals.bytes_exchanged;
    return report ? qs_report_to_json(&run.report, report, error) : QSEAM_OK;
}
