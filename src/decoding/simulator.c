#include "decoding/simulator.h"

#include <math.h>

qseam_status qs_simulator_init(qs_arena *arena, qs_decoder *decoder, const qs_noise *noise,
                               qs_simulator *simulator, qseam_error *error) {
    *simulator = (qs_simulator){.decoder = decoder};
    QS_EACH_TYPE (pauli, &decoder->form)
        simulator->truth[pauli] = qs_rows_new(
            arena, decoder->form.max_shots, qs_subject_observables(decoder->parts[pauli]->subject));
    return qs_shot_sampler_new(arena, decoder->parts, noise, &decoder->form, &simulator->sampler,
                               error);
}

qseam_status qs_simulator_sample(const qs_simulator *simulator, uint64_t first, size_t count,
                                 qs_layer_range layers, qseam_error *error) {
    qs_shots shots[QS_PAULIS];
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        shots[pauli] = (qs_shots){.count = count,
                                  .syndromes = simulator->decoder->batches[pauli].syndromes,
                                  .observables = simulator->truth[pauli],
                                  .erasures = simulator->decoder->batches[pauli].erasures};
    return qs_sample_shots(simulator->sampler, first, layers, shots, error);
}

qs_judgement qs_judge_shot(const qs_simulator *simulator, size_t shot) {
    qs_judgement judgement = {.confidence = INFINITY};
    QS_EACH_PREDICTED_TYPE (pauli, simulator->decoder->subject, &simulator->decoder->form) {
        const qs_batch *batch = &simulator->decoder->batches[pauli];
        judgement.failed |= qs_shot_failed(batch, simulator->truth[pauli], shot);
        judgement.gave_up |= batch->outcomes[shot] == QS_GAVE_UP;
        judgement.confidence = fminf(judgement.confidence, batch->confidence[shot]);
    }
    return judgement;
}
