#include "cli/sweep_table.h"

#include "code/geometry.h"

#include <inttypes.h>
#include <stdio.h>

enum { RATE_WIDTH = 31 };

static int name_width(const qs_sweep *sweep) {
    return (int)qs_max(sweep->longest_name, sizeof "scaffold");
}

static int size_width(const qs_sweep *sweep) {
    return (int)qs_max(5, strlen(qs_geometry_of(sweep->family)->size_name));
}

/* There are columns for cycles only in a sweep that has those. */
void qs_print_point_header(const qs_sweep *sweep) {
    if (sweep->models)
        printf("%-*s", name_width(sweep), "model");
    else
        printf("%-*s %*s %8s %8s", name_width(sweep), "scaffold", size_width(sweep),
               qs_geometry_of(sweep->family)->size_name, "p", "erasure");
    if (sweep->has_cycles)
        printf(" %7s %8s", "cycles", "q");
    printf("  %-7s", "decoder");
}

void qs_print_point(const qs_sweep *sweep, const qs_point *point) {
    const qs_noise *noise = &point->noise;
    const qs_memory_experiment *circuit = point->subject.circuit;
    double q = circuit ? circuit->style.rates[QS_MEASURE] * noise->p : noise->q;
    if (sweep->models)
        printf("%-*s", name_width(sweep), point->name);
    else
        printf("%-*s %*" PRId64 " %8g %8g", name_width(sweep), point->name, size_width(sweep),
               qs_shape_of(point->subject.code).size, noise->p, noise->erasure);
    if (sweep->has_cycles)
        printf(" %7" PRIu64 " %8g", noise->cycles, noise->cycles ? q : 0);
    printf("  %-7s", qs_decoder_names[point->options.kind]);
}

void qs_print_rates_header(const qs_sweep *sweep) {
    printf("  %-*s", RATE_WIDTH, "block rate (95%)");
    if (sweep->has_cycles)
        printf("%-*s", RATE_WIDTH, "per cycle (95%)");
    puts("per logical qubit (95%)");
}

static void print_rate(qs_rate r, bool is_last) {
    int width = printf("%.3g (%.3g, %.3g)", r.estimate, r.low, r.high);
    printf("%*s", is_last ? 0 : width < RATE_WIDTH ? RATE_WIDTH - width : 1, "");
}

void qs_print_rates(const qs_sweep *sweep, const qs_point *point, qs_rate block) {
    printf("  ");
    print_rate(block, false);
    if (sweep->has_cycles)
        print_rate(qs_rate_of_each(block, point->noise.cycles), false);
    print_rate(qs_rate_of_each(block, qs_subject_observables(point->subject)), true);
    putchar('\n');
    fflush(stdout);
}
