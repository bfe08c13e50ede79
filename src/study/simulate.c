#include "study/simulate.h"

#include "base/clock.h"
#include "store/output.h"
#include "store/replacing.h"
#include "study/discarding.h"
#include "study/rates.h"

#include <errno.h>
#include <unistd.h>

const qs_flag qs_simulate_flags[] = {
    {"--discard", "LIST", QS_TEXT,
     .help = "fractions of the shots to discard, of which global is least sure; each is a point, "
             "and 0 keeps all"},
    {"--min-confidence", "LIST", QS_TEXT,
     .help = "or confidences below which to discard a shot; with --effort high, the log of the "
             "odds that it is right"},
    {"--max-shots", "N", QS_WHOLE, .required = true, .least = 1, .most = 1e15,
     .help = "end a point at this many shots, counting those in the output"},
    {"--max-errors", "E", QS_WHOLE, .least = 1, .most = 1e15,
     .help = "or soon after this many have failed"},
    {"--output", "FILE", QS_OUTPUT, .alias = "-o", .help = "the CSV file to write or continue"},
    {"--checkpoint", "SECONDS", QS_REAL, .most = 1e9, .fallback = "10",
     .help = "the time between rows while a point runs, and between snapshots of a long shot"},
    {0}};

static qseam_status add_selection(qs_experiment *experiment, qs_selection selection,
                                  qseam_error *error) {
    if (selection.discard > 0 && selection.discard < QS_LEAST_DISCARD)
        return QS_BAD_INPUT(error, "--discard is %g; expected 0, or at least %g", selection.discard,
                            QS_LEAST_DISCARD);
    for (size_t i = 0; i < experiment->selection_count; i++)
        if (experiment->selections[i].discard == selection.discard &&
            experiment->selections[i].least_confidence == selection.least_confidence)
            return QSEAM_OK; /* its rows would count the same shots twice */
    if (experiment->selection_count == QS_MOST_SELECTIONS)
        return QS_BAD_INPUT(error, "--discard and --min-confidence take at most %d values",
                            QS_MOST_SELECTIONS);
    experiment->selections[experiment->selection_count++] = selection;
    return QSEAM_OK;
}

static qseam_status read_experiment(const qs_call *call, qs_experiment *experiment,
                                    qseam_error *error) {
    static const qs_flag fraction = {"--discard", .kind = QS_REAL, .most = 0.99},
                         confidence = {"--min-confidence", .kind = QS_REAL, .least = -1e30,
                                       .most = 1e30};
    *experiment = (qs_experiment){
        .output = qs_text(call, "--output"),
        .max_shots = qs_whole(call, "--max-shots"),
        .max_errors = qs_given(call, "--max-errors") ? qs_whole(call, "--max-errors") : UINT64_MAX};
    bool by_fraction = qs_given(call, fraction.name),
         by_confidence = qs_given(call, confidence.name);
    if (by_fraction && by_confidence)
        return QS_BAD_INPUT(error, "give --discard or --min-confidence, and not both");
    if (!by_fraction && !by_confidence)
        return add_selection(experiment, (qs_selection){.least_confidence = -INFINITY}, error);
    qs_value_list list;
    QS_TRY(qs_values_of(call, by_fraction ? &fraction : &confidence, &list, error));
    for (size_t i = 0; i < list.count; i++) {
        double value = qs_number_at(&list, i);
        QS_TRY(add_selection(experiment,
                             (qs_selection){.least_confidence = by_fraction ? -INFINITY : value,
                                            .discard = by_fraction ? value : 0},
                             error));
    }
    return QSEAM_OK;
}

static qseam_status open_output(const qs_call *call, qs_simulation *simulation,
                                qseam_error *error) {
    const qseam_job *job = &simulation->job;
    const char *path = qs_text(call, "--output");
    if (!path || call->ranks->rank > 0)
        return QSEAM_OK;
    QS_TRY(qs_spare_inputs(call, path, error));
    /* Statistics are continued even with --force. Only a file of another kind is emptied. */
    qseam_status status = qs_may_replace(path, QS_STATISTICS_FORMAT, false, error);
    if (status != QSEAM_OK && !(status == QSEAM_BAD_INPUT && job->force))
        return status;
    if (status != QSEAM_OK && truncate(path, 0) != 0)
        return qs_output_failure(path, errno, error);
    bool torn = false;
    QS_TRY(qs_stats_file_open(call->arena, path, &simulation->file, &torn, error));
    if (torn && job->notice)
        job->notice(job->context, "removed the unfinished last line of the output");
    return QSEAM_OK;
}

qseam_status qs_simulation_start(const qs_call *call, const qseam_job *job,
                                 qs_simulation *simulation, qseam_error *error) {
    *simulation = (qs_simulation){.job = *job, .start = qs_now()};
    simulation->job.checkpoint_seconds = qs_real(call, "--checkpoint");
    qs_experiment *experiment = &simulation->experiment;
    QS_TRY(qs_team_agree(call->ranks, read_experiment(call, experiment, error), error));
    bool discards = false;
    for (size_t i = 0; i < experiment->selection_count; i++)
        discards |= qs_selection_discards(experiment->selections[i]);
    QS_TRY(qs_sweep_plan(call, &simulation->job, discards, &simulation->sweep, error));
    return qs_team_agree(call->ranks, open_output(call, simulation, error), error);
}

/* Returns nonzero if memory runs out. */
static int add_point(json_t *points, const qs_point *point, qs_selection selection,
                     const qs_findings *findings) {
    qs_stats total = findings->total;
    qs_rate block = qs_block_rate(total);
    json_t *facts = qs_point_summary(point);
    int failed = json_object_update_new(
        facts,
        json_pack("{sI sI sI sI so so sI s{sf sf}}", "shots", (json_int_t)total.shots, "errors",
                  (json_int_t)total.errors, "gave_up", (json_int_t)total.gave_up,
                  "inverted_regions", (json_int_t)total.inverted_regions, "block_rate",
                  qs_rate_to_json(block), "logical_rate",
                  qs_rate_to_json(qs_rate_of_each(block, qs_subject_observables(point->subject))),
                  "new_shots", (json_int_t)findings->new_shots, "seconds", "sample",
                  findings->sample_seconds, "decode", findings->decode_seconds));
    if (point->noise.cycles)
        failed |= json_object_set_new(facts, "cycle_rate",
                                      qs_rate_to_json(qs_rate_of_each(block, point->noise.cycles)));
    if (point->form.confidence)
        failed |= json_object_update_new(
            facts, json_pack("{sI so?}", "discards", (json_int_t)total.discards, "min_confidence",
                             json_real(findings->least_confidence)));
    if (selection.discard > 0)
        failed |= json_object_set_new(facts, "discard", json_real(selection.discard));
    return failed | json_array_append_new(points, facts);
}

typedef struct progress {
    const qs_simulation *simulation;
    json_t *points;
} progress;

static qseam_status run_point(void *context, const qs_point *point, const qseam_job *job,
                              qseam_error *error) {
    const progress *so_far = context;
    const qs_simulation *simulation = so_far->simulation;
    const qs_experiment *experiment = &simulation->experiment;
    qs_team *world = simulation->sweep.call->ranks;
    qs_findings findings[QS_MOST_SELECTIONS];
    QS_TRY(qs_run_experiment(experiment, point, simulation->file, job, world, findings, error));
    int failed = 0;
    for (size_t i = 0; i < experiment->selection_count; i++) {
        failed |= add_point(so_far->points, point, experiment->selections[i], &findings[i]);
        if (simulation->show && world->rank == 0)
            simulation->show(simulation, point, findings[i].total);
    }
    return qs_team_agree(world, failed ? QS_FAILED(error, "out of memory") : QSEAM_OK, error);
}

qseam_status qs_simulation_run(const qs_simulation *simulation, json_t **report,
                               qseam_error *error) {
    json_auto_t *points = json_array();
    QS_TRY(qs_sweep_visit(&simulation->sweep, run_point,
                          &(progress){.simulation = simulation, .points = points}, error));
    return qs_report_sweep(&simulation->sweep, points, simulation->start, report, error);
}
