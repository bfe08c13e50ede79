#include "global/held_layers.h"

#include "global/islands.h"

#define ERASED_LAYER (UINT64_C(1) << 36)

void qs_allocate_held_layers(qs_arena *arena, qs_held_layers *held) {
    const qs_batch_form *form = &held->form;
    size_t rows = form->max_shots * held->plan.capacity;
    QS_EACH_TYPE (pauli, form) {
        held->pending[pauli] = qs_slice_rows(arena, &held->parts->detectors[pauli], rows);
        if (held->plan.history && form->layers > 1)
            held->explained[pauli] = qs_slice_rows(arena, &held->parts->detectors[pauli], rows);
        if (form->erasures[pauli])
            held->erasures[pauli] = qs_slice_rows(arena, &held->parts->faults, rows);
    }
    held->lit_so_far = (uint64_t *)qs_rows_new(arena, rows, 64).data;
    held->progress =
        (qs_shot_progress *)qs_rows_new(arena, form->max_shots, 8 * sizeof *held->progress).data;
    held->counts =
        QS_NEW(arena, uint64_t, form->max_shots * qs_min(held->plan.capacity, form->max_layers));
}

void qs_start_held_shots(qs_held_layers *held, size_t shots) {
    QS_EACH_TYPE (pauli, &held->form) {
        qs_rows_clear(held->pending[pauli], shots * held->plan.capacity);
        qs_rows_clear(held->explained[pauli], shots * held->plan.capacity);
        qs_rows_clear(held->erasures[pauli], shots * held->plan.capacity);
    }
    for (size_t shot = 0; shot < shots; shot++)
        held->progress[shot] = (qs_shot_progress){.buffer = held->plan.quiet.buffer};
}

/* ---- Adding layers */

/* Of `used` rows, drops the first few, and leaves as many blank ones at the end. */
static void slide(qs_rows rows, size_t dropped, size_t used) {
    if (!rows.data)
        return;
    memmove(rows.data, qs_row(rows, dropped), (used - dropped) * rows.stride);
    qs_rows_clear(qs_rows_from(rows, used - dropped), dropped);
}

/* Keeps the row before the cut too, for its count. Returns how many layers there is room for. */
static uint64_t make_room(qs_held_layers *held, size_t shot) {
    qs_shot_progress *progress = &held->progress[shot];
    uint64_t first = progress->cut - qs_min(progress->cut, qs_max(1, held->plan.history));
    size_t start = shot * held->plan.capacity, span = held->graph->span;
    if (first > progress->first) {
        size_t dropped = first - progress->first, used = held->come + span - progress->first;
        QS_EACH_TYPE (pauli, &held->form) {
            slide(qs_rows_from(held->pending[pauli], start), dropped, used);
            slide(qs_rows_from(held->explained[pauli], start), dropped, used);
            slide(qs_rows_from(held->erasures[pauli], start), dropped, used);
        }
        slide((qs_rows){.data = (uint8_t *)(held->lit_so_far + start), .stride = sizeof(uint64_t)},
              dropped, used);
        progress->first = first;
    }
    return progress->first + held->plan.capacity - span - held->come;
}

/* A slice's first and last bytes of each block may hold other ranks' bits as well. */
static uint64_t count_own_bits(const qs_slice *slice, const uint8_t *row) {
    uint64_t count = 0;
    for (const struct qs_run *run = slice->own.runs; run < slice->own.runs + slice->own.count;
         run++)
        count += qs_bits_count(row, run->in_slice, run->bits);
    return count;
}

static uint64_t count_lit(const qs_held_layers *held, const qs_batch batches[QS_PAULIS],
                          size_t row) {
    uint64_t count = 0;
    QS_EACH_TYPE (pauli, &held->form) {
        const uint8_t *erased = qs_row(batches[pauli].erasures, row);
        count +=
            count_own_bits(&held->parts->detectors[pauli], qs_row(batches[pauli].syndromes, row));
        if (erased && count_own_bits(&held->parts->faults, erased))
            count += ERASED_LAYER;
    }
    return count;
}

/* Collective. The layers start at row `from` of the first shot's `rows_a_shot`. */
static void count_layers(qs_held_layers *held, const qs_batch batches[QS_PAULIS], size_t from,
                         size_t rows_a_shot, size_t count) {
    size_t shots = batches[qs_first_type(&held->form)].shots;
    for (size_t shot = 0; shot < shots; shot++)
        for (size_t i = 0; i < count; i++)
            held->counts[shot * count + i] =
                count_lit(held, batches, shot * rows_a_shot + from + i);
    qs_team_reduce(held->parts->team, QS_SUM_UINT64, held->counts, shots * count);
    for (size_t shot = 0; shot < shots; shot++) {
        uint64_t *so_far = held->lit_so_far + qs_held_row(held, shot, held->come);
        uint64_t total = held->come ? so_far[-1] : 0;
        for (size_t i = 0; i < count; i++)
            so_far[i] = total += qs_min(held->counts[shot * count + i], ERASED_LAYER);
    }
}

/* XORs `count` consecutive rows into as many others, if there are any. */
static void add_rows(qs_rows target, size_t to, qs_rows source, size_t from, size_t count) {
    if (target.data)
        qs_bits_xor(qs_row(target, to), 0, qs_row(source, from), 0, 8 * count * target.stride);
}

void qs_add_layers(qs_held_layers *held, const qs_batch batches[QS_PAULIS], qs_layer_range layers) {
    size_t shots = batches[qs_first_type(&held->form)].shots, done = held->come - layers.first;
    size_t count = layers.count - done;
    for (size_t shot = 0; shot < shots; shot++)
        count = qs_min(count, make_room(held, shot));
    QS_EACH_TYPE (pauli, &held->form) {
        for (size_t shot = 0; shot < shots; shot++) {
            size_t to = qs_held_row(held, shot, held->come), from = shot * layers.count + done;
            add_rows(held->pending[pauli], to, batches[pauli].syndromes, from, count);
            add_rows(held->erasures[pauli], to, batches[pauli].erasures, from, count);
        }
    }
    if (held->can_be_quiet)
        count_layers(held, batches, done, layers.count, count);
    held->come += count;
    held->ended = layers.is_last && done + count == layers.count;
}

/* ---- Choosing a view */

static uint64_t lit_between(const qs_held_layers *held, size_t shot, uint64_t first, uint64_t end) {
    return held->lit_so_far[qs_held_row(held, shot, end - 1)] -
           (first ? held->lit_so_far[qs_held_row(held, shot, first - 1)] : 0);
}

/* The view with this window and buffer, or the last if the shot ends within it. */
static qs_view view_from(const qs_held_layers *held, qs_view_kind kind, uint64_t cut,
                         uint64_t window, uint64_t buffer) {
    uint64_t top = cut + window + buffer;
    if (held->ended && top >= held->come)
        return (qs_view){
            .kind = kind, .cut = cut, .next_cut = held->come, .top = held->come, .is_last = true};
    return (qs_view){.kind = top <= held->come ? kind : QS_NO_VIEW,
                     .cut = cut,
                     .next_cut = cut + window,
                     .top = top};
}

/* It leaves out the layers by which the buffer has grown, since a stream's may grow later than a
 * file's. But those must have no erasures. */
static bool is_quiet(const qs_held_layers *held, size_t shot, qs_view view) {
    qs_windows quiet = held->plan.quiet;
    uint64_t end = qs_min(view.top, view.cut + quiet.window + quiet.buffer);
    return !held->can_be_busy || (lit_between(held, shot, view.cut, view.top) < ERASED_LAYER &&
                                  qs_is_quiet(held->graph, lit_between(held, shot, view.cut, end),
                                              (end - view.cut) * held->graph->detectors_a_layer));
}

/* The window makes room for a buffer that has grown, so that a view's memory stays about the same.
 * Where views can be busy, the cuts decide which are, and must not move. */
static uint64_t quiet_window(const qs_held_layers *held, const qs_shot_progress *progress) {
    qs_windows usual = held->plan.quiet;
    return usual.window - (held->can_be_busy ? 0
                                             : qs_min(progress->buffer - usual.buffer,
                                                      held->plan.window_to_spare));
}

qs_view qs_next_view(const qs_held_layers *held, size_t shot) {
    const qs_window_plan *plan = &held->plan;
    const qs_shot_progress *progress = &held->progress[shot];
    qs_view quiet = {.kind = QS_NO_VIEW, .next_cut = progress->cut};
    if (progress->cut == held->come)
        return quiet;
    for (uint64_t i = 0; i < plan->windows_at_once && held->can_be_quiet && !quiet.is_last; i++) {
        qs_view next = view_from(held, QS_QUIET_VIEW, quiet.next_cut, quiet_window(held, progress),
                                 progress->buffer);
        if (next.kind == QS_NO_VIEW)
            return next;
        if (!is_quiet(held, shot, next))
            break;
        quiet = next;
    }
    qs_view view = quiet.kind != QS_NO_VIEW ? quiet
                                            : view_from(held, QS_BUSY_VIEW, progress->cut,
                                                        plan->busy.window, plan->busy.buffer);
    view.cut = progress->cut;
    if (view.kind != QS_NO_VIEW && held->can_be_quiet) {
        view.lit = lit_between(held, shot, view.cut, view.top);
        view.has_erasures = view.lit >= ERASED_LAYER;
    }
    return view;
}
