#include "study/simulate.h"
#include "cli/facts.h"
#include "cli/flags.h"
#include "study/rates.h"

#include <inttypes.h>
#include <stdio.h>

static const qs_flag flags[] = {
    {"--json", NULL, QS_SWITCH, .help = "print rates and times in JSON"}, {0}};

enum { RATE_WIDTH = 31 };

static int name_width(const qs_sweep *sweep) {
    return (int)qs_max(sweep->longest_name, sizeof "scaffold");
}

/* The table has columns for cycles and discards only in a sweep that has those. */
static void print_header(const qs_sweep *sweep) {
    printf("%-*s %5s %8s %8s", name_width(sweep), "scaffold", "L", "p", "erasure");
    if (sweep->has_cycles)
        printf(" %7s %8s", "cycles", "q");
    printf("  %-7s %10s %8s", "decoder", "shots", "errors");
    if (sweep->wants_confidence)
        printf(" %8s", "discards");
    printf("  %-*s", RATE_WIDTH, "block rate (95%)");
    if (sweep->has_cycles)
        printf("%-*s", RATE_WIDTH, "per cycle (95%)");
    puts("per logical qubit (95%)");
}

static void print_rate(qs_rate r, bool is_last) {
    int width = printf("%.3g (%.3g, %.3g)", r.estimate, r.low, r.high);
    printf("%*s", is_last ? 0 : width < RATE_WIDTH ? RATE_WIDTH - width : 1, "");
}

static void print_point(const qs_simulation *simulation, const qs_point *point, qs_stats total) {
    const qs_sweep *sweep = &simulation->sweep;
    qs_rate block = qs_block_rate(total);
    const qs_noise *noise = &point->noise;
    printf("%-*s %5u %8g %8g", name_width(sweep), point->name, point->subject.code->L, noise->p,
           noise->erasure);
    if (sweep->has_cycles)
        printf(" %7" PRIu64 " %8g", noise->cycles, noise->cycles ? noise->q : 0);
    printf("  %-7s %10" PRIu64 " %8" PRIu64, qs_decoder_names[point->options.kind], total.shots,
           total.errors);
    if (sweep->wants_confidence)
        printf(" %8" PRIu64, total.discards);
    printf("  ");
    print_rate(block, false);
    if (sweep->has_cycles)
        print_rate(qs_rate_of_each(block, noise->cycles), false);
    print_rate(qs_rate_of_each(block, qs_subject_observables(point->subject)), true);
    putchar('\n');
    fflush(stdout);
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
    .groups = {qs_sweep_flags, qs_simulate_flags, flags, QS_SWEEP_GROUPS},
    .collective = true,
    .run = run};
