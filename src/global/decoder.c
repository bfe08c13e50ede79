/* This file cuts shots into windows, and the workers decode those. */
#include "global/decoder.h"

#include <float.h>

qseam_status qs_global_init(qs_arena *arena, const qs_parts *parts,
                            const qs_global_options *options, const qs_batch_form *form,
                            qs_global_decoder *decoder, qseam_error *error) {
    qs_global_plan plan = qs_plan_global(parts->subject, options, form, parts->team->size);
    /* Even with no buffer, a window flips detectors of the layer after it. */
    *decoder = (qs_global_decoder){.parts = parts,
                                   .options = *options,
                                   .form = *form,
                                   .waiting = {.rows_a_shot = plan.lanes.layers.count + (size_t)1}};
    qs_waiting_layers *waiting = &decoder->waiting;
    size_t rows = form->max_shots * waiting->rows_a_shot;
    QS_EACH_TYPE (pauli, form) {
        if (plan.keeps_layers)
            waiting->detectors[pauli] = qs_slice_rows(arena, &parts->detectors[pauli], rows);
        if (plan.keeps_layers && form->erasures[pauli])
            waiting->erasures[pauli] = qs_slice_rows(arena, &parts->faults, rows);
    }
    QS_TRY(qs_team_agree(
        parts->team, qs_small_shots_new(arena, parts, options, form, &decoder->small_shots, error),
        error));
    if (qs_is_small_shot(parts->subject, options, form->layers))
        return qs_prepare_small_shots(decoder->small_shots, (uint32_t)form->layers, error);
    return qs_workers_init(arena, parts, options, form, &decoder->workers, error);
}

/* Collective. Only rank 0 is left with the predictions of small shots, as if its faults made them.
 */
static qseam_status run_task(qs_global_decoder *decoder, const qs_window_task *task,
                             qseam_error *error) {
    if (task->follows_another || task->layers.open_top ||
        !qs_is_small_shot(decoder->parts->subject, &decoder->options, task->layers.count))
        return qs_workers_run(&decoder->workers, task, error);
    QS_TRY(qs_decode_small_shots(decoder->small_shots, task->observed, task->layers.count,
                                 task->batches, error));
    QS_EACH_TYPE (pauli, &decoder->form)
        if (decoder->parts->team->rank > 0)
            qs_rows_clear(task->batches[pauli].predictions, task->shots);
    return QSEAM_OK;
}

static size_t shots_in(const qs_global_decoder *decoder, const qs_batch batches[QS_PAULIS]) {
    return batches[qs_first_type(&decoder->form)].shots;
}

static void start_shots(qs_global_decoder *decoder, const qs_batch batches[QS_PAULIS]) {
    const qs_waiting_layers *waiting = &decoder->waiting;
    qs_workers_forget_priors(&decoder->workers);
    QS_EACH_TYPE (pauli, &decoder->form) {
        const qs_batch *batch = &batches[pauli];
        qs_rows_clear(batch->predictions, batch->shots);
        qs_rows_clear(batch->corrections, batch->shots);
        qs_rows_clear(waiting->detectors[pauli], batch->shots * waiting->rows_a_shot);
        qs_rows_clear(waiting->erasures[pauli], batch->shots * waiting->rows_a_shot);
        for (size_t shot = 0; shot < batch->shots; shot++) {
            batch->outcomes[shot] = QS_SOLVED;
            batch->confidence[shot] = FLT_MAX;
            if (batch->weights)
                batch->weights[shot] = 0;
        }
    }
}

static qseam_status decode_whole_shots(qs_global_decoder *decoder,
                                       const qs_batch batches[QS_PAULIS], uint32_t layers,
                                       qseam_error *error) {
    qs_window_task task = {
        batches, shots_in(decoder, batches), {.count = layers}, .committed = layers};
    QS_EACH_TYPE (pauli, &decoder->form)
        task.observed[pauli] = (qs_observed){batches[pauli].syndromes, batches[pauli].erasures,
                                             layers, batches[pauli].priors};
    return run_task(decoder, &task, error);
}

/* How many layers are waiting once this many have come. */
static size_t layers_waiting(qs_windows windows, uint64_t come) {
    uint64_t full = (uint64_t)windows.window + windows.buffer;
    return come < full ? come : windows.buffer + (come - full) % windows.window;
}

/* XORs `count` consecutive rows into as many others, if there are any. */
static void add_rows(qs_rows target, size_t to, qs_rows source, size_t from, size_t count) {
    if (target.data)
        qs_bits_xor(qs_row(target, to), 0, qs_row(source, from), 0, 8 * count * target.stride);
}

/* Drops the first `count` rows of each shot, and adds as many blank ones. */
static void slide(qs_rows rows, size_t shots, size_t rows_a_shot, size_t count) {
    for (size_t shot = 0; shot < shots && rows.data; shot++) {
        uint8_t *first = qs_row(rows, shot * rows_a_shot);
        size_t kept = (rows_a_shot - count) * rows.stride;
        memmove(first, first + count * rows.stride, kept);
        memset(first + kept, 0, count * rows.stride);
    }
}

static qseam_status decode_window(qs_global_decoder *decoder, const qs_batch batches[QS_PAULIS],
                                  qs_layers layers, bool follows_another, qseam_error *error) {
    const qs_waiting_layers *waiting = &decoder->waiting;
    qs_window_task task = {batches, shots_in(decoder, batches), layers,
                           layers.open_top ? decoder->options.windows.window : layers.count,
                           .follows_another = follows_another};
    QS_EACH_TYPE (pauli, &decoder->form)
        task.observed[pauli] = (qs_observed){waiting->detectors[pauli], waiting->erasures[pauli],
                                             waiting->rows_a_shot, batches[pauli].priors};
    QS_TRY(run_task(decoder, &task, error));
    QS_EACH_TYPE (pauli, &decoder->form) {
        slide(waiting->detectors[pauli], task.shots, waiting->rows_a_shot, task.committed);
        slide(waiting->erasures[pauli], task.shots, waiting->rows_a_shot, task.committed);
    }
    return QSEAM_OK;
}

static qseam_status decode_in_windows(qs_global_decoder *decoder, const qs_batch batches[QS_PAULIS],
                                      qs_layer_range layers, qseam_error *error) {
    const qs_waiting_layers *waiting = &decoder->waiting;
    uint64_t full = (uint64_t)decoder->options.windows.window + decoder->options.windows.buffer;
    for (size_t done = 0; done < layers.count;) {
        size_t held = layers_waiting(decoder->options.windows, layers.first + done);
        size_t count = qs_min(full - held, layers.count - done);
        QS_EACH_TYPE (pauli, &decoder->form) {
            for (size_t shot = 0; shot < batches[pauli].shots; shot++) {
                size_t to = shot * waiting->rows_a_shot + held, from = shot * layers.count + done;
                add_rows(waiting->detectors[pauli], to, batches[pauli].syndromes, from, count);
                add_rows(waiting->erasures[pauli], to, batches[pauli].erasures, from, count);
            }
        }
        done += count;
        qs_layers in_view = {(uint32_t)(held + count), !layers.is_last || done < layers.count};
        if (in_view.count == full || !in_view.open_top)
            QS_TRY(decode_window(decoder, batches, in_view, layers.first + done > full, error));
    }
    return QSEAM_OK;
}

qseam_status qs_global_decode(qs_global_decoder *decoder, const qs_batch batches[QS_PAULIS],
                              qs_layer_range layers, qseam_error *error) {
    qs_team *team = decoder->parts->team;
    if (layers.first == 0)
        start_shots(decoder, batches);
    /* Each rank adds what its own faults predict, and rank 0 also what was predicted before. */
    QS_EACH_TYPE (pauli, &decoder->form)
        if (team->rank > 0)
            qs_rows_clear(batches[pauli].predictions, batches[pauli].shots);
    bool is_whole = layers.first == 0 && layers.is_last &&
                    qs_layers_in_view(decoder->options.windows, layers.count) == layers.count;
    QS_TRY(is_whole ? decode_whole_shots(decoder, batches, (uint32_t)layers.count, error)
                    : decode_in_windows(decoder, batches, layers, error));
    QS_EACH_TYPE (pauli, &decoder->form)
        qs_team_reduce(team, QS_XOR_BYTES, batches[pauli].predictions.data,
                       batches[pauli].shots * batches[pauli].predictions.stride);
    return QSEAM_OK;
}
