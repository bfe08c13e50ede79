/* A code's noise is drawn where its qubits are owned. The errors of a circuit or a model are shared
 * out by number, so the ranks add theirs up in whole rows, and each then takes its slice. */
#include "noise/shot_sampler.h"

#include "base/plain_locale.h"
#include "noise/circuit_noise.h"
#include "noise/model_noise.h"

#include <inttypes.h>

struct qs_shot_sampler {
    qs_batch_form form;
    const qs_parts *parts;

    qs_shot_source *of_code[QS_PAULIS];
    qs_circuit circuit;
    qs_circuit_sampler *of_circuit;
    qs_model_sampler *of_model;

    /* A team of one samples straight into the shots, and lacks these. */
    qs_rows whole_detectors[QS_PAULIS], whole_flips;
    uint8_t *discarded; /* a row for what a circuit's noise does outside the layers at hand */
};

qs_batch_form qs_form_of_sampling(qs_subject subject, const qs_noise *noise) {
    if (subject.circuit)
        return (qs_batch_form){.types = {true, true}, .layers = noise->cycles + 1};
    return subject.code ? qs_form_of_noise(noise) : (qs_batch_form){.types = {true}, .layers = 1};
}

qseam_status qs_add_circuit_of_noise(qs_arena *arena, const char *style, const qs_noise *noise,
                                     qs_subject *subject, qseam_error *error) {
    qs_pauli kept = QS_X_ERRORS;
    if (!style)
        return QSEAM_OK;
    QS_TRY(qs_kept_by_circuit(noise->channel, &kept, error));
    if (noise->erasure > 0)
        return QS_BAD_INPUT(error, "a circuit has no erasures; leave out erasure or circuit");
    if (noise->q != noise->p)
        return QS_BAD_INPUT(error, "a circuit takes no q; its measurements err at p, or as a rate "
                                   "such as measure=5 says");
    QS_TRY(qs_add_circuit(arena, style, kept, noise->p, subject, error));
    return qs_check_cycles(noise->cycles, error);
}

const char *qs_describe_sampling(qs_arena *arena, qs_subject subject, const qs_noise *noise) {
    QS_PLAIN_LOCALE(locale);
    return qs_arena_format(
        arena, "%s, seed %" PRIu64 ", %s at %.17g, erasure %.17g, %" PRIu64 " cycles at %.17g %s",
        qs_subject_id(subject), noise->seed, qs_channel_names[noise->channel], noise->p,
        noise->erasure, noise->cycles, noise->q,
        subject.circuit ? qs_name_of_style(&subject.circuit->style).text : "");
}

/* The rows that this rank's errors go into. */
static qs_rows rows_to_fill(qs_rows whole, qs_rows slices) {
    return whole.data && slices.data ? whole : slices;
}

/* Collective. Adds all ranks' whole rows to the slices, and clears them. */
static void hand_out(qs_team *team, const qs_slice *slice, qs_rows whole, qs_rows slices,
                     size_t count) {
    if (!whole.data || !slices.data)
        return;
    qs_team_reduce(team, QS_XOR_BYTES, whole.data, count * whole.stride);
    for (size_t row = 0; row < count; row++)
        qs_runs_scatter(&slice->own, qs_row(slices, row), qs_row(whole, row));
    qs_rows_clear(whole, count);
}

static void start_type(qs_layer_range layers, const qs_shots *shots) {
    qs_rows_clear(shots->syndromes, shots->count * layers.count);
    if (layers.first == 0) {
        qs_rows_clear(shots->flips, shots->count);
        qs_rows_clear(shots->observables, shots->count);
    }
}

static void finish_type(const qs_shot_sampler *sampler, qs_pauli pauli, qs_layer_range layers,
                        const qs_shots *shots) {
    const qs_parts *parts = sampler->parts;
    hand_out(parts->team, &parts->detectors[pauli], sampler->whole_detectors[pauli],
             shots->syndromes, shots->count * layers.count);
    if (qs_subject_predicts(parts->subject, pauli))
        hand_out(parts->team, &parts->faults, sampler->whole_flips, shots->flips, shots->count);
}

/* The cycle before the range is drawn again, for what it does to the range's first layer. */
static void sample_circuit_shot(const qs_shot_sampler *sampler, uint64_t number,
                                qs_layer_range layers, const qs_shots shots[QS_PAULIS],
                                size_t shot) {
    const qs_circuit *circuit = &sampler->circuit;
    const qs_shots *kept = &shots[circuit->experiment.kept];
    const qs_team *team = sampler->parts->team;
    uint64_t end = layers.first + layers.count;
    for (uint64_t cycle = layers.first - (layers.first > 0); cycle < end; cycle++) {
        qs_cycle_rows rows = {.observables = sampler->discarded};
        if (cycle >= layers.first) {
            rows.observables = qs_row(kept->observables, shot);
            rows.flips = qs_row(rows_to_fill(sampler->whole_flips, kept->flips), shot);
        }
        for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
            qs_rows all = rows_to_fill(sampler->whole_detectors[pauli], shots[pauli].syndromes);
            for (uint64_t layer = cycle; layer < cycle + 2; layer++)
                rows.detectors[pauli][layer - cycle] =
                    layer >= layers.first && layer < end &&
                            qs_has_detectors(circuit, sampler->form.layers - 1, pauli, layer)
                        ? qs_row(all, shot * layers.count + layer - layers.first)
                        : sampler->discarded;
        }
        qs_sample_cycle(sampler->of_circuit, (qs_draw){.shot = number, .layer = cycle}, team->rank,
                        team->size, &rows);
    }
}

static void sample_circuit(qs_shot_sampler *sampler, uint64_t first_shot, qs_layer_range layers,
                           const qs_shots shots[QS_PAULIS]) {
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        start_type(layers, &shots[pauli]);
    for (size_t shot = 0; shot < shots->count; shot++)
        sample_circuit_shot(sampler, first_shot + shot, layers, shots, shot);
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        finish_type(sampler, pauli, layers, &shots[pauli]);
}

static void sample_model(qs_shot_sampler *sampler, uint64_t first_shot, qs_layer_range layers,
                         const qs_shots shots[QS_PAULIS]) {
    const qs_team *team = sampler->parts->team;
    qs_rows detectors = rows_to_fill(sampler->whole_detectors[QS_X_ERRORS], shots->syndromes);
    qs_rows errors = rows_to_fill(sampler->whole_flips, shots->flips);
    start_type(layers, shots);
    for (size_t shot = 0; shot < shots->count; shot++)
        qs_sample_model(sampler->of_model, first_shot + shot, team->rank, team->size,
                        (qs_model_rows){.detectors = qs_row(detectors, shot),
                                        .observables = qs_row(shots->observables, shot),
                                        .errors = qs_row(errors, shot)});
    finish_type(sampler, QS_X_ERRORS, layers, shots);
}

static qseam_status prepare_circuit(qs_arena *arena, const qs_noise *noise,
                                    qs_shot_sampler *sampler, qseam_error *error) {
    qs_subject subject = sampler->parts->subject;
    QS_TRY(qs_circuit_init(arena, subject.code, subject.circuit, &sampler->circuit, error));
    sampler->discarded =
        qs_rows_new(arena, 1, sampler->circuit.checks + qs_subject_observables(subject)).data;
    return qs_circuit_sampler_new(arena, &sampler->circuit, noise->cycles, noise->seed,
                                  &sampler->of_circuit, error);
}

qseam_status qs_shot_sampler_new(qs_arena *arena, const qs_parts *const parts[QS_PAULIS],
                                 const qs_noise *noise, const qs_batch_form *form,
                                 qs_shot_sampler **made, qseam_error *error) {
    qs_shot_sampler *sampler = *made = QS_NEW(arena, qs_shot_sampler, 1);
    QS_TRY(qs_arena_status(arena, error));
    sampler->form = *form;
    sampler->parts = parts[qs_first_type(form)];
    qs_subject subject = sampler->parts->subject;
    if (!qs_kind_of(subject)->has_chances) {
        QS_EACH_TYPE (pauli, form)
            QS_TRY(qs_shot_source_new(arena, parts[pauli], noise, form, pauli,
                                      &sampler->of_code[pauli], error));
        return QSEAM_OK;
    }
    if (sampler->parts->team->size > 1) {
        QS_EACH_TYPE (pauli, form)
            sampler->whole_detectors[pauli] = qs_rows_new(arena, form->max_shots * form->max_layers,
                                                          qs_subject_detectors(subject, pauli));
        if (form->corrections)
            sampler->whole_flips = qs_rows_new(arena, form->max_shots, qs_subject_faults(subject));
    }
    return subject.circuit
               ? prepare_circuit(arena, noise, sampler, error)
               : qs_model_sampler_new(arena, subject, noise->seed, &sampler->of_model, error);
}

/* Each rank adds the observables of its own errors, and rank 0 also those of the layers before. */
qseam_status qs_sample_shots(qs_shot_sampler *sampler, uint64_t first_shot, qs_layer_range layers,
                             const qs_shots shots[QS_PAULIS], qseam_error *error) {
    qs_team *team = sampler->parts->team;
    QS_EACH_TYPE (pauli, &sampler->form) {
        if (team->rank > 0)
            qs_rows_clear(shots[pauli].observables, shots[pauli].count);
        if (sampler->of_code[pauli])
            QS_TRY(qs_sample(sampler->of_code[pauli], first_shot, layers, &shots[pauli], error));
    }
    if (sampler->of_circuit)
        sample_circuit(sampler, first_shot, layers, shots);
    if (sampler->of_model)
        sample_model(sampler, first_shot, layers, shots);
    QS_EACH_TYPE (pauli, &sampler->form)
        if (!sampler->of_code[pauli] || !layers.is_last)
            qs_team_reduce(team, QS_XOR_BYTES, shots[pauli].observables.data,
                           shots[pauli].count * shots[pauli].observables.stride);
    return QSEAM_OK;
}
