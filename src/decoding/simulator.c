#include "decoding/simulator.h"

#include <math.h>

qseam_status qs_simulator_init(qs_arena *arena, qs_decoder *decoder, const qs_noise *noise,
                               qs_simulator *simulator, qseam_error *error) {
    *simulator = (qs_simulator){.decoder = decoder};
    QS_EACH_TYPE (pauli, &decoder->form)
        simulator->shots[pauli] =
            (qs_shots){.syndromes = decoder->batches[pauli].syndromes,
                       .observables = qs_rows_new(arena, decoder->form.max_shots,
                                                  qs_subject_observables(decoder->subject)),
                       .erasures = decoder->batches[pauli].erasures};
    return qs_shot_sampler_new(arena, decoder->parts, noise, &decoder->form, &simulator->sampler,
                               error);
}

qseam_status qs_simulator_sample(qs_simulator *simulator, uint64_t first, size_t count,
                                 qs_layer_range layers, qseam_error *error) {
    simulator->shots[QS_X_ERRORS].count = simulator->shots[QS_Z_ERRORS].count = count;
    return qs_sample_shots(simulator->sampler, first, layers, simulator->shots, error);
}

qs_judgement qs_judge_shot(const qs_simulator *simulator, size_t shot) {
    qs_judgement judgement = {.confidence = INFINITY};
    QS_EACH_PREDICTED_TYPE (pauli, simulator->decoder->subject, &simulator->decoder->form) {
        const qs_batch *batch = &simulator->decoder->batches[pauli];
        judgement.failed |= qs_shot_failed(batch, simulator->shots[pauli].observables, shot);
        judgement.gave_up |= batch->outcomes[shot] == QS_GAVE_UP;
        judgement.confidence = fminf(judgement.confidence, batch->confidence[shot]);
    }
    return judgement;
}
