#include "study/estimate.h"
#include "cli/facts.h"
#include "cli/flags.h"
#include "cli/sweep_table.h"

#include <inttypes.h>
#include <stdio.h>

static const qs_flag flags[] = {
    {"--json", NULL, QS_SWITCH, .help = "print rates, doubts and times in JSON"}, {0}};

static void print_header(const qs_sweep *sweep) {
    qs_print_point_header(sweep);
    printf(" %10s %8s", "decodes", "lightest");
    qs_print_rates_header(sweep);
}

static void print_point(const qs_estimation *estimation, const qs_point *point,
                        const qs_estimate_row *row) {
    const qs_conclusion *c = &row->conclusion;
    qs_print_point(&estimation->sweep, point);
    printf(" %10" PRIu64 " %8s", c->decodes,
           row->lightest ? qs_digits_of((double)row->lightest->count, 15).text : "-");
    qs_print_rates(&estimation->sweep, point,
                   (qs_rate){.estimate = c->rate, .low = c->low, .high = c->high});
    if (c->doubt != QS_CONVERGED)
        printf("    not converged: %s\n", qs_doubt_phrases[c->doubt]);
    fflush(stdout);
}

static qseam_status run(const qs_call *call, qseam_error *error) {
    bool speaks = call->ranks->rank == 0, as_json = qs_given(call, "--json");
    qseam_job job;
    qs_estimation estimation;
    QS_TRY(qs_job_of(call, &job, error));
    QS_TRY(qs_estimation_start(call, &job, &estimation, error));
    if (speaks && !as_json) {
        print_header(&estimation.sweep);
        estimation.show = print_point;
    }
    json_auto_t *report = NULL;
    QS_TRY(qs_estimation_run(&estimation, &report, error));
    return qs_team_agree(
        call->ranks,
        speaks && as_json ? qs_print_facts(json_incref(report), true, error) : QSEAM_OK, error);
}

const qs_command qs_estimate_command = {
    .name = "estimate",
    .summary = "estimate failure rates that are too low to sample",
    .details = "Takes the codes, noise and decoders of `simulate`. At each point it samples\n"
               "failures where more noise makes them common, and follows them as it lowers the\n"
               "noise. Independent populations of failures give the interval. A point that says\n"
               "`not converged` may be far off. `lightest` is the fewest faults seen to fail.\n\n"
               "Ranks and threads take different populations. Without --max-seconds, the result\n"
               "depends on the seed alone. Run again with the same output, even after a kill,\n"
               "the command goes on from the populations in the folder FILE.state.",
    .progress_unit = "parts",
    .examples = "qseam estimate --scaffold toric:5 -L 1 --p 1e-3,1e-4 --decoder global\n"
                "mpirun -n 2 qseam estimate --scaffold surface:3 -L 3 --p 0.001 --precision 0.5 "
                "-o rates.csv --failures lightest.h5",
    .flag_lists = {qs_sweep_flags, qs_estimate_flags, flags, QS_SWEEP_FLAG_LISTS},
    .collective = true,
    .run = run};
