#include "cli/rates.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

enum { RATE_WIDTH = 31 };

typedef struct rate {
    double estimate, low, high;
} rate;

/* Wilson's 95% interval, which stays honest with few errors or none. It is of the shots that were
 * kept. */
static rate block_rate(qs_stats stats) {
    const double z = 1.959963984540054;
    uint64_t kept = stats.shots - stats.discards;
    if (kept == 0)
        return (rate){0, 0, 1};
    double shots = (double)kept, errors = (double)stats.errors;
    double centre = errors + z * z / 2, scale = shots + z * z;
    double margin = z * sqrt(errors * (shots - errors) / shots + z * z / 4);
    return (rate){errors / shots, stats.errors ? (centre - margin) / scale : 0,
                  stats.errors < kept ? (centre + margin) / scale : 1};
}

/* The failure rate that each of k independent logical qubits, or cycles, would need for the block
 * to fail at its rate. */
static double each_of(double block, uint64_t k) {
    return k > 1 && block > 0 ? -expm1(log1p(-block) / (double)k) : block;
}

static rate each_of_rate(rate block, uint64_t k) {
    return (rate){each_of(block.estimate, k), each_of(block.low, k), each_of(block.high, k)};
}

static rate logical_rate(qs_stats stats, const qs_code *code) {
    return each_of_rate(block_rate(stats), code->scaffold.lx.rows);
}

static rate cycle_rate(qs_stats stats, uint64_t cycles) {
    return each_of_rate(block_rate(stats), cycles);
}

void qs_print_rates_header(qs_rate_columns columns) {
    printf("%-*s %5s %8s %8s", columns.name_width, "scaffold", "L", "p", "erasure");
    if (columns.cycles)
        printf(" %7s %8s", "cycles", "q");
    printf("  %-7s %10s %8s", "decoder", "shots", "errors");
    if (columns.discards)
        printf(" %8s", "discards");
    printf("  %-*s", RATE_WIDTH, "block rate (95%)");
    if (columns.cycles)
        printf("%-*s", RATE_WIDTH, "per cycle (95%)");
    puts("per logical qubit (95%)");
}

static void print_rate(rate r, bool is_last) {
    int width = printf("%.3g (%.3g, %.3g)", r.estimate, r.low, r.high);
    printf("%*s", is_last ? 0 : width < RATE_WIDTH ? RATE_WIDTH - width : 1, "");
}

void qs_print_rates(const qs_experiment *experiment, qs_stats total, qs_rate_columns columns) {
    const qs_noise *noise = &experiment->noise;
    printf("%-*s %5u %8g %8g", columns.name_width, experiment->scaffold, experiment->code->L,
           noise->p, noise->erasure);
    if (columns.cycles)
        printf(" %7" PRIu64 " %8g", noise->cycles, noise->cycles ? noise->q : 0);
    printf("  %-7s %10" PRIu64 " %8" PRIu64, qs_decoder_names[experiment->options.kind],
           total.shots, total.errors);
    if (columns.discards)
        printf(" %8" PRIu64, total.discards);
    printf("  ");
    print_rate(block_rate(total), false);
    if (columns.cycles)
        print_rate(cycle_rate(total, noise->cycles), false);
    print_rate(logical_rate(total, experiment->code), true);
    putchar('\n');
    fflush(stdout);
}

static json_t *rate_to_json(rate r) {
    return json_pack("{sf sf sf}", "estimate", r.estimate, "low", r.low, "high", r.high);
}

json_t *qs_rates_to_json(const qs_experiment *experiment, const qs_findings *findings) {
    qs_stats total = findings->total;
    json_t *point = json_pack(
        "{ss sI sI sf sf ss sI sI sI sI so so sI s{sf sf}}", "scaffold", experiment->scaffold, "L",
        (json_int_t)experiment->code->L, "qubits", (json_int_t)experiment->code->qubits, "p",
        experiment->noise.p, "erasure", experiment->noise.erasure, "decoder",
        qs_decoder_names[experiment->options.kind], "shots", (json_int_t)total.shots, "errors",
        (json_int_t)total.errors, "gave_up", (json_int_t)total.gave_up, "inverted_regions",
        (json_int_t)total.inverted_regions, "block_rate", rate_to_json(block_rate(total)),
        "logical_rate", rate_to_json(logical_rate(total, experiment->code)), "new_shots",
        (json_int_t)findings->new_shots, "seconds", "sample", findings->sample_seconds, "decode",
        findings->decode_seconds);
    int failed = 0;
    if (experiment->noise.cycles)
        failed |= json_object_update_new(
            point,
            json_pack("{sI sf sI sI so}", "cycles", (json_int_t)experiment->noise.cycles, "q",
                      experiment->noise.q, "window", (json_int_t)experiment->options.window,
                      "buffer", (json_int_t)experiment->options.buffer, "cycle_rate",
                      rate_to_json(cycle_rate(total, experiment->noise.cycles))));
    if (qs_experiment_discards(experiment))
        failed |= json_object_update_new(
            point, json_pack("{sI so?}", "discards", (json_int_t)total.discards, "min_confidence",
                             json_real(findings->least_confidence)));
    if (failed)
        json_decref(point);
    return failed ? NULL : point;
}
