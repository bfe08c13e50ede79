#include "cli/rates.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

enum { RATE_WIDTH = 31 };

typedef struct rate {
    double estimate, low, high;
} rate;

/* Wilson's 95% interval, which stays honest with few errors or none. */
static rate block_rate(qs_stats stats) {
    const double z = 1.959963984540054;
    double shots = (double)stats.shots, errors = (double)stats.errors;
    double centre = errors + z * z / 2, scale = shots + z * z;
    double margin = z * sqrt(errors * (shots - errors) / shots + z * z / 4);
    return (rate){errors / shots, stats.errors ? (centre - margin) / scale : 0,
                  stats.errors < stats.shots ? (centre + margin) / scale : 1};
}

/* The rate at which k independent logical qubits would give the block's. */
static double each_of(double block, uint32_t k) {
    return k > 1 && block > 0 ? -expm1(log1p(-block) / k) : block;
}

static rate logical_rate(qs_stats stats, const qs_code *code) {
    rate block = block_rate(stats);
    uint32_t k = code->scaffold.lx.rows;
    return (rate){each_of(block.estimate, k), each_of(block.low, k), each_of(block.high, k)};
}

void qs_print_rates_header(int name_width) {
    printf("%-*s %5s %8s %8s  %-7s %10s %8s  %-*s%s\n", name_width, "scaffold", "L", "p", "erasure",
           "decoder", "shots", "errors", RATE_WIDTH, "block rate (95%)", "per logical qubit (95%)");
}

static int print_rate(rate r) {
    return printf("%.3g (%.3g, %.3g)", r.estimate, r.low, r.high);
}

void qs_print_rates(const qs_experiment *experiment, qs_stats total, int name_width) {
    printf("%-*s %5u %8g %8g  %-7s %10" PRIu64 " %8" PRIu64 "  ", name_width, experiment->scaffold,
           experiment->code->L, experiment->noise.p, experiment->noise.erasure,
           qs_decoder_names[experiment->options.kind], total.shots, total.errors);
    int width = print_rate(block_rate(total));
    printf("%*s", width < RATE_WIDTH ? RATE_WIDTH - width : 1, "");
    print_rate(logical_rate(total, experiment->code));
    putchar('\n');
    fflush(stdout);
}

static json_t *rate_to_json(rate r) {
    return json_pack("{sf sf sf}", "estimate", r.estimate, "low", r.low, "high", r.high);
}

json_t *qs_rates_to_json(const qs_experiment *experiment, const qs_findings *findings) {
    qs_stats total = findings->total;
    return json_pack(
        "{ss sI sI sf sf ss sI sI sI sI so so sI s{sf sf}}", "scaffold", experiment->scaffold, "L",
        (json_int_t)experiment->code->L, "qubits", (json_int_t)experiment->code->qubits, "p",
        experiment->noise.p, "erasure", experiment->noise.erasure, "decoder",
        qs_decoder_names[experiment->options.kind], "shots", (json_int_t)total.shots, "errors",
        (json_int_t)total.errors, "gave_up", (json_int_t)total.gave_up, "inverted_regions",
        (json_int_t)total.inverted_regions, "block_rate", rate_to_json(block_rate(total)),
        "logical_rate", rate_to_json(logical_rate(total, experiment->code)), "new_shots",
        (json_int_t)findings->new_shots, "seconds", "sample", findings->sample_seconds, "decode",
        findings->decode_seconds);
}
