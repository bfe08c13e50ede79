#include "decoding/simulator.h"

#include <math.h>

qseam_status qs_simulator_init(qs_arena *arena, qs_decoder *decoder, const qs_noise *noise,
                               qs_simulator *simulator, qseam_error *error) {
    *simulator = (qs_simulator){.decoder = decoder};
    QS_EACH_TYPE (pauli, &decoder->form) {
        const qs_parts *parts = decoder->parts[pauli];
        simulator->truth[pauli] =
            qs_rows_new(arena, decoder->form.max_shots, qs_subject_observables(parts->subject));
        QS_TRY(qs_shot_source_new(arena, parts, noise, &decoder->form, pauli,
                                  &simulator->sources[pauli], error));
    }
    return QSEAM_OK;
}

qseam_status qs_simulator_sample(const qs_simulator *simulator, uint64_t first, size_t count,
                                 qs_layer_range layers, qseam_error *error) {
    QS_EACH_TYPE (pauli, &simulator->decoder->form) {
        const qs_batch *batch = &simulator->decoder->batches[pauli];
        QS_TRY(qs_sample(simulator->sources[pauli], first, layers,
                         &(qs_shots){count, batch->syndromes, simulator->truth[pauli],
                                     .erasures = batch->erasures},
                         error));
    }
    return QSEAM_OK;
}

qs_judgement qs_judge_shot(const qs_simulator *simulator, size_t shot) {
    qs_judgement judgement = {.confidence = INFINITY};
    QS_EACH_TYPE (pauli, &simulator->decoder->form) {
        const qs_batch *batch = &simulator->decoder->batches[pauli];
        judgement.failed |= qs_shot_failed(batch, simulator->truth[pauli], shot);
        judgement.gave_up |= batch->outcomes[shot] == QS_GAVE_UP;
        judgement.confidence = fminf(judgement.confidence, batch->confidence[shot]);
    }
    return judgement;
}
