#include "study/simulate.h"
#include "cli/facts.h"
#include "cli/flags.h"
#include "cli/sweep_table.h"

#include <inttypes.h>
#include <stdio.h>

static const qs_flag flags[] = {
    {"--json", NULL, QS_SWITCH, .help = "print rates and times in JSON"}, {0}};

/* The table has a column for discards only in a sweep that has those. */
static void print_header(const qs_sweep *sweep) {
    qs_print_point_header(sweep);
    printf(" %10s %8s", "shots", "errors");
    if (sweep->wants_confidence)
        printf(" %8s", "discards");
    qs_print_rates_header(sweep);
}

static void print_point(const qs_simulation *simulation, const qs_point *point, qs_stats total) {
    const qs_sweep *sweep = &simulation->sweep;
    qs_print_point(sweep, point);
    printf(" %10" PRIu64 " %8" PRIu64, total.shots, total.errors);
    if (sweep->wants_confidence)
        printf(" %8" PRIu64, total.discards);
    qs_print_rates(sweep, point, qs_block_rate(total));
}

static qseam_status run(const qs_call *call, qseam_error *error) {
    bool speaks = call->ranks->rank == 0, as_json = qs_given(call, "--json");
    qseam_job job;
    qs_simulation simulation;
    QS_TRY(qs_job_of(call, &job, error));
    QS_TRY(qs_simulation_start(call, &job, &simulation, error));
    if (speaks && !as_json) {
        print_header(&simulation.sweep);
        simulation.show = print_point;
    }
    json_auto_t *report = NULL;
    QS_TRY(qs_simulation_run(&simulation, &report, error));
    return qs_team_agree(
        call->ranks,
        speaks && as_json ? qs_print_facts(json_incref(report), true, error) : QSEAM_OK, error);
}

const qs_command qs_simulate_command = {
    .name = "simulate",
    .summary = "measure failure rates over a sweep of codes and noise",
    .details = "Samples and decodes in memory at every combination of the lists. A LIST has\n"
               "commas between its values, and numbers may come as FIRST:LAST:STEP. The counts\n"
               "for a seed are the same for any ranks, threads and batch.\n\n"
               "The output is a CSV file that `sinter combine` and `sinter plot` read. Run again\n"
               "on the same file, even after a kill or with another seed, the command adds only\n"
               "new shots. Runs whose files will be merged need different seeds.",
    .examples =
        "qseam simulate --scaffold gross -L 5,9 --p 0.05,0.06 --max-shots 1000 -o stats.csv\n"
        "qseam simulate --scaffold toric:3 -L 3,5 --p 0.02 --cycles 2L --max-shots 200\n"
        "mpirun -n 2 qseam simulate --scaffold toric:3,surface:3 -L 5:13:4 --p 0 "
        "--erasure 0.3:0.5:0.05 --max-shots 1e4 --max-errors 100 -o erasure.csv",
    .flag_lists = {qs_sweep_flags, qs_simulate_flags, flags, QS_SWEEP_FLAG_LISTS},
    .collective = true,
    .run = run};
