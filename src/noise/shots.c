#include "noise/shots.h"

enum { RECENT_BITS = 1 << 17 };

qs_batch_form qs_form_of_noise(const qs_noise *noise) {
    qs_batch_form form = {.layers = noise->cycles + 1};
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        form.types[pauli] = qs_channel_has(noise->channel, pauli);
        form.erasures[pauli] = form.types[pauli] && noise->erasure > 0;
    }
    return form;
}

qs_shots qs_shots_new(qs_arena *arena, const qs_parts *parts, const qs_batch_form *form,
                      qs_pauli pauli) {
    size_t rows = form->max_shots * form->max_layers;
    qs_shots shots = {
        0, qs_slice_rows(arena, &parts->detectors[pauli], rows),
        .observables = qs_rows_new(arena, form->max_shots, qs_subject_observables(parts->subject))};
    if (form->corrections)
        shots.flips = qs_slice_rows(arena, &parts->faults, form->max_shots);
    if (form->erasures[pauli])
        shots.erasures = qs_slice_rows(arena, &parts->faults, rows);
    return shots;
}

qseam_status qs_shot_source_new(qs_arena *arena, const qs_parts *parts, const qs_noise *noise,
                                const qs_batch_form *form, qs_pauli pauli, qs_shot_source **made,
                                qseam_error *error) {
    qs_shot_source *source = *made = QS_NEW(arena, qs_shot_source, 1);
    QS_TRY(qs_arena_status(arena, error));
    const qs_meter *meter = &source->meter;
    source->pauli = pauli;
    qs_sampler_init(&source->qubits, noise, pauli, parts->faults.row_bits);
    qs_sampler_init_measurements(&source->measurements, noise, pauli,
                                 parts->detectors[pauli].row_bits);
    QS_TRY(qs_meter_init(arena, parts, pauli, form->max_shots, form->max_shots * form->max_layers,
                         &source->meter, error));
    qs_index bits = RECENT_BITS;
    for (size_t i = 0; i < meter->block_count; i++)
        bits = qs_max(bits, meter->blocks[i].bits);
    source->recent = qs_rows_new(arena, 1, bits);
    return qs_arena_status(arena, error);
}

static qs_index end_of(const qs_fault_block *block) {
    return block->in_slice + block->bits;
}

/* Draws the own qubits among the slice's bits [from, end) into `recent`. *run is the first of the
 * slice's runs that is not used up. */
static void draw_recent(qs_shot_source *source, qs_draw draw, qs_index from, qs_index end,
                        size_t *run, uint8_t *erasures) {
    const qs_runs *own = &source->meter.parts->faults.own;
    memset(source->recent.data, 0, qs_bytes_for(end - from));
    for (; *run < own->count && own->runs[*run].in_slice < end; ++*run) {
        struct qs_run r = own->runs[*run];
        qs_index first = qs_max(from, r.in_slice), last = qs_min(end, r.in_slice + r.bits);
        qs_sampler_read(&source->qubits, draw, r.in_frame + first - r.in_slice, last - first,
                        (qs_bits_at){source->recent.data, first - from},
                        (qs_bits_at){erasures, first});
        if (last < r.in_slice + r.bits)
            return;
    }
}

static void add_qubit_noise(qs_shot_source *source, qs_draw draw, const qs_shots *shots,
                            qs_reading reading) {
    const qs_meter *meter = &source->meter;
    uint8_t *flips = qs_row(shots->flips, reading.shot);
    for (size_t first = 0, end = 0, run = 0; first < meter->block_count; first = end) {
        qs_index from = meter->blocks[first].in_slice, limit = from + 8 * source->recent.stride;
        while (end < meter->block_count && end_of(&meter->blocks[end]) <= limit)
            end++;
        qs_index until = end_of(&meter->blocks[end - 1]);
        draw_recent(source, draw, from, until, &run, qs_row(shots->erasures, reading.row));
        if (flips)
            qs_bits_xor(flips, from, source->recent.data, 0, until - from);
        qs_meter_add(meter, first, end, source->recent.data, from, reading);
    }
}

/* A wrong outcome lights the check's detector in its own layer and in the next. Either row may be
 * NULL. */
static void add_measurement_noise(qs_shot_source *source, qs_draw draw, uint8_t *own_layer,
                                  uint8_t *next_layer) {
    const qs_runs *own = &source->meter.parts->detectors[source->pauli].own;
    uint8_t *rows[] = {own_layer, next_layer};
    for (size_t i = 0; i < own->count; i++) {
        struct qs_run run = own->runs[i];
        for (qs_index done = 0, bits = 0; done < run.bits; done += bits) {
            /* One block at a time, so that the second row gets the block that was drawn last. */
            bits = qs_min(run.bits - done, QS_NOISE_BLOCK - (run.in_frame + done) % QS_NOISE_BLOCK);
            for (unsigned j = 0; j < QS_COUNT(rows); j++)
                if (rows[j])
                    qs_sampler_read(&source->measurements, draw, run.in_frame + done, bits,
                                    (qs_bits_at){rows[j], run.in_slice + done}, (qs_bits_at){0});
        }
    }
}

static void sample_shot(qs_shot_source *source, uint64_t number, qs_layer_range layers,
                        const qs_shots *shots, size_t shot) {
    size_t first_row = shot * layers.count;
    if (layers.first > 0)
        add_measurement_noise(source, (qs_draw){number, layers.first - 1}, NULL,
                              qs_row(shots->syndromes, first_row));
    for (size_t t = 0; t < layers.count; t++) {
        qs_draw draw = {number, layers.first + t};
        bool has_next = t + 1 < layers.count;
        add_qubit_noise(source, draw, shots, (qs_reading){shots->syndromes, first_row + t, shot});
        if (has_next || !layers.is_last)
            add_measurement_noise(source, draw, qs_row(shots->syndromes, first_row + t),
                                  has_next ? qs_row(shots->syndromes, first_row + t + 1) : NULL);
    }
}

qseam_status qs_sample(qs_shot_source *source, uint64_t first_shot, qs_layer_range layers,
                       const qs_shots *shots, qseam_error *error) {
    size_t rows = shots->count * layers.count;
    qs_rows_clear(shots->syndromes, rows);
    qs_rows_clear(shots->erasures, rows);
    if (layers.first == 0) {
        qs_rows_clear(shots->flips, shots->count);
        qs_rows_clear(shots->observables, shots->count);
    }
    for (size_t shot = 0; shot < shots->count; shot++)
        sample_shot(source, first_shot + shot, layers, shots, shot);
    QS_TRY(qs_meter_finish(&source->meter, shots->syndromes, rows, shots->observables, shots->count,
                           error));
    if (layers.is_last)
        qs_team_reduce(source->meter.parts->team, QS_XOR_BYTES, shots->observables.data,
                       shots->count * shots->observables.stride);
    return QSEAM_OK;
}
