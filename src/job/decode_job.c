#include "job/decode_job.h"

#include "base/choice.h"
#include "base/clock.h"
#include "job/doubts.h"
#include "job/lane.h"
#include "job/report.h"
#include "job/resume.h"
#include "store/replacing.h"
#include "store/shots_file.h"

#include <inttypes.h>
#include <omp.h>

typedef struct decoding {
    qs_decoder_options options;
    qs_decoder_options type_options[QS_PAULIS]; /* they differ in whether there are erasures */
    qs_workload load;
    qs_crew crew;
    qs_shots_file input;
    qs_data_file output;
    qs_lane lanes[QS_PAULIS];
    qs_lit_shots lit[QS_PAULIS];
    qs_report report;
    qs_checkpoint fresh; /* this rank's counts since the last round */
    size_t warnings_said;
    double mark, saved_at;
} decoding;

#define EACH_TYPE(pauli, run)                                                                      \
    for (qs_pauli pauli = 0; (pauli) < QS_PAULIS; (pauli)++)                                       \
        if ((run)->load.types[pauli])

static void lap(decoding *run, qs_phase phase) {
    qs_lap(&run->mark, &run->report.seconds[phase]);
}

/* Reads a lane's tables, or only adds them to their digests if those are given. */
enum { INPUTS = 3 };
static qseam_status read_inputs(decoding *run, qs_pauli pauli, uint64_t first, size_t count,
                                uint64_t *digests, qseam_error *error) {
    const qs_lane *lane = &run->lanes[pauli];
    const qs_subdomain *subdomain = &lane->station.subdomain;
    const qs_table *tables[INPUTS] = {&run->input.syndromes[pauli], &run->input.erasures[pauli],
                                      &run->input.observables[pauli]};
    const qs_window windows[INPUTS] = {
        {subdomain->team, &subdomain->syndrome, first, count, lane->batch.syndromes},
        {subdomain->team, &subdomain->qubits, first, count, lane->batch.erasures},
        {subdomain->team, NULL, first, count, lane->truth}};
    for (unsigned i = 0; i < INPUTS; i++)
        if (tables[i]->path)
            QS_TRY(digests ? qs_table_digest(tables[i], windows[i], &digests[i], error)
                           : qs_table_read(tables[i], windows[i], error));
    if (digests && !tables[0]->checksums.id)
        qs_lit_shots_add(&run->lit[pauli], windows[0]);
    return QSEAM_OK;
}

/* `move` is qs_table_write or qs_table_read. */
static qseam_status move_outputs(const decoding *run, qs_pauli pauli, uint64_t first, size_t count,
                                 qseam_status (*move)(const qs_table *, qs_window, qseam_error *),
                                 qseam_error *error) {
    const qs_batch *batch = &run->lanes[pauli].batch;
    const qs_subdomain *subdomain = &run->lanes[pauli].station.subdomain;
    const qs_window windows[] = {
        [QS_PREDICTIONS] = {subdomain->team, NULL, first, count, batch->predictions},
        [QS_CORRECTIONS] = {subdomain->team, &subdomain->qubits, first, count, batch->corrections},
        [QS_STATUS] = {subdomain->team, NULL, first, count, {batch->outcomes, 1}}};
    for (qs_content content = 0; content < QS_COUNT(windows); content++)
        if (run->output.tables[pauli][content].path)
            QS_TRY(move(&run->output.tables[pauli][content], windows[content], error));
    return QSEAM_OK;
}

static void add_tally(qs_tally *total, qs_tally more) {
    total->failures += more.failures;
    total->gave_up += more.gave_up;
    total->impossible += more.impossible;
}

static void count_shot(decoding *run, size_t shot) {
    qs_tally sum = {0};
    EACH_TYPE (pauli, run) {
        const qs_lane *lane = &run->lanes[pauli];
        qs_tally one = {run->report.has_truth[pauli] && qs_lane_failed(lane, shot),
                        lane->batch.outcomes[shot] == QS_GAVE_UP,
                        lane->batch.outcomes[shot] == QS_IMPOSSIBLE};
        add_tally(&run->fresh.each[pauli], one);
        add_tally(&sum, one);
    }
    add_tally(&run->fresh.either,
              (qs_tally){sum.failures > 0, sum.gave_up > 0, sum.impossible > 0});
}

static qseam_status decode_batch(void *context, uint64_t first, size_t count, qseam_error *error) {
    decoding *run = context;
    run->mark = qs_now();
    EACH_TYPE (pauli, run) {
        qs_lane *lane = &run->lanes[pauli];
        lane->batch.shots = count;
        QS_TRY(read_inputs(run, pauli, first, count, NULL, error));
        lap(run, QS_PHASE_READ);
        QS_TRY(qs_decode(&lane->decoder, &lane->batch, error));
        lap(run, QS_PHASE_DECODE);
    }
    for (size_t shot = 0; shot < count && run->crew.group->rank == 0; shot++)
        count_shot(run, shot);
    EACH_TYPE (pauli, run) {
        if (run->crew.job->verify) {
            QS_TRY(qs_lane_verify(&run->lanes[pauli], first, error));
            lap(run, QS_PHASE_VERIFY);
        }
        QS_TRY(move_outputs(run, pauli, first, count, qs_table_write, error));
        lap(run, QS_PHASE_WRITE);
    }
    return QSEAM_OK;
}

static qseam_status end_round(void *context, uint64_t done, bool *stop, qseam_error *error) {
    decoding *run = context;
    qs_checkpoint *totals = &run->report.totals;
    run->mark = qs_now();
    double unsaved = run->mark - run->saved_at;
    qs_team_reduce(run->crew.world, QS_MAX_DOUBLE, &unsaved, 1);
    qs_team_reduce(run->crew.world, QS_SUM_UINT64, &run->fresh,
                   sizeof run->fresh / sizeof(uint64_t));
    totals->done = done;
    add_tally(&totals->either, run->fresh.either);
    EACH_TYPE (pauli, run)
        add_tally(&totals->each[pauli], run->fresh.each[pauli]);
    run->fresh = (qs_checkpoint){0};
    if (*stop || done == run->load.shots || unsaved >= run->crew.job->checkpoint_seconds) {
        QS_TRY(qs_checkpoint_save(&run->output, totals, error));
        run->saved_at = run->mark;
    }
    lap(run, QS_PHASE_WRITE);
    return QSEAM_OK;
}

/* Goes through this group's part of the shots before `end`. It adds the inputs to the digests, or
 * without those reads the inputs and outputs, so that their checksums are tested. */
static qseam_status survey(decoding *run, uint64_t end, uint64_t (*digests)[INPUTS],
                           qseam_error *error) {
    const qs_crew *crew = &run->crew;
    uint64_t step = crew->max_shots;
    for (uint64_t first = crew->group_number * step; first < end; first += crew->groups * step) {
        size_t count = qs_min(step, end - first);
        EACH_TYPE (pauli, run) {
            QS_TRY(read_inputs(run, pauli, first, count, digests ? digests[pauli] : NULL, error));
            if (!digests)
                QS_TRY(move_outputs(run, pauli, first, count, qs_table_read, error));
        }
    }
    return QSEAM_OK;
}

static qseam_status identify(qs_arena *arena, decoding *run, qs_identity *identity,
                             qseam_error *error) {
    uint64_t digests[QS_PAULIS][INPUTS] = {0}, digest = 0;
    QS_TRY(qs_team_agree(run->crew.world, survey(run, run->load.shots, digests, error), error));
    for (unsigned i = 0; i < QS_PAULIS * INPUTS; i++)
        digest += (2 * i + 1) * digests[i / INPUTS][i % INPUTS];
    qs_team_reduce(run->crew.world, QS_SUM_UINT64, &digest, 1);
    const qs_decoder_options *options = &run->options;
    const char *belief =
        options->kind == QS_BELIEF
            ? qs_arena_format(arena, " --p %.15g --rounds %u", options->p, options->rounds)
            : "";
    identity->inputs =
        qs_arena_format(arena, "%" PRIu64 " shots, digest %016" PRIx64, run->load.shots, digest);
    identity->options = qs_arena_format(
        arena, "--decoder %s%s --patch %s --outer %s%s%s", qs_decoder_names[options->kind],
        belief ? belief : "", qs_patch_names[options->patch], qs_outer_names[options->outer],
        run->crew.job->flips ? " --corrections" : "", run->crew.job->verify ? " --verify" : "");
    return qs_team_agree(run->crew.world, qs_arena_status(arena, error), error);
}

static qseam_status prepare(qs_arena *arena, const qs_code *code, const char *path,
                            const qseam_job *job, qs_team *world, decoding *run,
                            qseam_error *error) {
    qs_decoder_options *options = &run->options;
    qs_shots_query query = {{job->x_syndromes, job->z_syndromes}, job->erasures, QS_LAYOUT_AUTO};
    QS_TRY(qs_choose("layout", qs_layout_names, job->layout, &query.layout, error));
    QS_TRY(qs_shots_file_open(arena, world, code, path, &query, &run->input, error));
    if (options->kind == QS_BELIEF)
        QS_TRY(
            qs_team_agree(world, qs_shots_flip_rate(&run->input.file, &options->p, error), error));
    options->erasures =
        run->input.erasures[QS_X_ERRORS].path || run->input.erasures[QS_Z_ERRORS].path;
    options->corrections = job->flips || job->verify;
    run->load = (qs_workload){code, run->input.shots, .check_rows = 1U + job->verify,
                              .qubit_rows = (unsigned)options->erasures + options->corrections,
                              .decoder = options};
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        run->load.types[pauli] = run->input.syndromes[pauli].path;
        run->report.has_truth[pauli] = run->input.observables[pauli].path;
    }
    QS_TRY(qs_crew_form(arena, world, job, &run->load, &run->crew, error));
    options->max_shots = run->crew.max_shots;
    if (options->threads > (uint32_t)omp_get_num_procs())
        qs_crew_say(&run->crew,
                    "%u threads will share %d core(s); under mpirun, try --map-by slot:PE=%u or "
                    "--bind-to none",
                    options->threads, omp_get_num_procs(), options->threads);
    EACH_TYPE (pauli, run) {
        qs_decoder_options *own = &run->type_options[pauli];
        *own = *options;
        own->erasures = run->input.erasures[pauli].path;
        QS_TRY(qs_team_agree(
            world,
            qs_lane_init(arena, code, pauli, run->crew.group, own, &run->lanes[pauli], error),
            error));
    }
    return QSEAM_OK;
}

static qseam_status check_output(const decoding *run, const char *path, qseam_error *error) {
    QS_TRY(qs_shots_spare_sources(&run->input, path, error));
    return qs_may_replace(path, QS_RESULT_FORMAT, run->crew.job->force, error);
}

/* Says the warnings that have not been said yet. */
static qseam_status say_warnings(decoding *run, qseam_error *error) {
    const qs_warnings *warnings = &run->input.warnings;
    qs_say_warnings(&run->crew, warnings, run->warnings_said);
    run->warnings_said = warnings->count;
    return qs_team_agree(run->crew.world, qs_arena_status(warnings->arena, error), error);
}

static qseam_status decode_rest(qs_arena *arena, decoding *run, const qs_identity *identity,
                                const char *path, qs_stage_of_file stage, qseam_error *error) {
    uint64_t shots = run->load.shots, done = run->report.totals.done;
    qs_blueprint blueprint = {QS_RESULT_FORMAT, run->load.code, shots,
                              .annotate = qs_identity_write, identity};
    EACH_TYPE (pauli, run) {
        blueprint.holds[pauli][QS_PREDICTIONS] = blueprint.holds[pauli][QS_STATUS] = true;
        blueprint.holds[pauli][QS_CORRECTIONS] = run->crew.job->flips;
    }
    QS_TRY(
        qs_data_file_start(arena, run->crew.world, path, &blueprint, stage, &run->output, error));
    lap(run, QS_PHASE_WRITE);
    QS_TRY(qs_team_agree(run->crew.world, survey(run, done, NULL, error), error));
    lap(run, QS_PHASE_READ);
    if (stage == QS_FILE_FINISHED)
        return QSEAM_OK;
    run->saved_at = run->mark;
    QS_TRY(qs_crew_run(&run->crew, &(qs_work){run, decode_batch, end_round}, &done, shots, error));
    if (done < shots)
        return QS_FAILED(error,
                         "stopped after %" PRIu64 " of %" PRIu64
                         " shots, which are saved in %s; add --resume to continue",
                         done, shots, run->output.output->partial);
    QS_TRY(qs_data_file_finish(&run->output, error));
    lap(run, QS_PHASE_WRITE);
    return QSEAM_OK;
}

qseam_status qs_decode_job(const qs_code *code, qs_decoder_options options, const char *shots_path,
                           const char *result_path, const qseam_job *job, qs_team *world,
                           char **report, qseam_error *error) {
    QS_SCRATCH(arena);
    double start_time = qs_now();
    uint64_t sent_before = world->bytes_sent;
    decoding run = {options,
                    .report = {&run.crew, .load = &run.load, .warnings = &run.input.warnings},
                    .mark = start_time};
    QS_TRY(qs_team_agree(world, qs_output_spares(result_path, shots_path, error), error));
    QS_TRY(prepare(&arena, code, shots_path, job, world, &run, error));
    QS_TRY(qs_team_agree(
        world, world->rank == 0 ? check_output(&run, result_path, error) : QSEAM_OK, error));
    lap(&run, QS_PHASE_SETUP);

    qs_identity identity;
    qs_start start;
    QS_TRY(identify(&arena, &run, &identity, error));
    EACH_TYPE (pauli, &run)
        qs_doubt_blank_shots(&run.crew, &run.input.syndromes[pauli], run.lit[pauli],
                             &run.input.warnings);
    QS_TRY(say_warnings(&run, error));
    QS_TRY(qs_find_start(&run.crew, &run.load, &identity, result_path, &start, error));
    lap(&run, QS_PHASE_READ);
    run.report.totals = start.checkpoint;
    run.report.resumed_at = start.checkpoint.done;
    QS_TRY(decode_rest(&arena, &run, &identity, result_path, start.stage, error));
    EACH_TYPE (pauli, &run)
        qs_doubt_bit_order(&run.input.syndromes[pauli], run.report.totals.each[pauli].impossible,
                           &run.input.warnings);
    QS_TRY(say_warnings(&run, error));

    EACH_TYPE (pauli, &run)
        for (qs_stage stage = 0; stage < QS_STAGES; stage++)
            run.report.seconds[stage] += run.lanes[pauli].decoder.seconds[stage];
    run.report.seconds[QS_PHASE_TOTAL] = qs_now() - start_time;
    run.report.bytes_sent =
        world->bytes_sent - sent_before + (run.crew.groups > 1 ? run.crew.group->bytes_sent : 0);
    return report ? qs_report_to_json(&run.report, report, error) : QSEAM_OK;
}
