#include "global/window_plan.h"

/* A layer of up to this many detectors is narrow. Its views have few islands, which say little
 * about the tallest that may come, so its buffer starts larger. */
enum { NARROW_LAYER = 1 << 13, NARROW_BUFFER = 32, WIDE_BUFFER = 16 };

/* The buffer may grow to that of busy views, within these bounds. */
enum { LOWEST_CAP = 64, HIGHEST_CAP = 256 };

/* The buffer is grown twice, which a long window makes up for. But a stream lags by both. */
enum { NARROW_WINDOW = 64, WIDE_WINDOW = 96 };

/* Narrow layers are taken several windows at a time, up to this many detectors. That leaves each
 * rank enough work when they split the layers. A stream should not lag so far behind. */
enum { DETECTORS_AT_ONCE = 1 << 22 };

qs_window_plan qs_plan_windows(const qs_graph *graph, uint64_t layers,
                               const qs_global_options *options, uint64_t place) {
    uint64_t width = qs_max(1, graph->detectors_a_layer), span = qs_max(1, graph->span);
    bool is_narrow = width <= NARROW_LAYER;
    qs_window_plan plan = {.busy = options->windows,
                           .quiet = options->windows,
                           .largest_buffer = options->windows.buffer,
                           .windows_at_once = 1,
                           .place = place};
    if (options->chooses_buffer) {
        plan.quiet.buffer = (uint32_t)((is_narrow ? NARROW_BUFFER : WIDE_BUFFER) * span + place);
        plan.largest_buffer =
            qs_min(qs_max(plan.busy.buffer, LOWEST_CAP), HIGHEST_CAP) * span + place;
    }
    if (options->chooses_window)
        plan.quiet.window = (uint32_t)((is_narrow ? NARROW_WINDOW : WIDE_WINDOW) * span);
    if (options->chooses_window && options->chooses_buffer && layers != QS_ANY_LAYERS)
        plan.windows_at_once = qs_max(1, DETECTORS_AT_ONCE / width / plan.quiet.window);
    if (options->chooses_window && !is_narrow && !place && plan.windows_at_once == 1)
        plan.window_to_spare = plan.quiet.window / 2;
    /* An earlier place that overlaps a new one has its seed up to two extents below the cut, and
     * sees one extent further. The islands there must be whole. */
    if (place)
        plan.history = 3 * place + QS_LAYERS_A_BLOCK + WIDE_BUFFER * span;
    uint64_t view = qs_max((uint64_t)plan.busy.window + plan.busy.buffer,
                           plan.windows_at_once * plan.quiet.window + plan.largest_buffer);
    /* What is committed may flip detectors above the top. */
    plan.capacity = qs_min(layers, plan.history + view + 1) + graph->span;
    return plan;
}
