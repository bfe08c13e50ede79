#include "api/arguments.h"
#include "api/rows.h"
#include "job/station.h"
#include "staged/measure.h"

static void give(const qs_subdomain *subdomain, const qs_shots *shots, qs_stretch stretch,
                 const qseam_batch *batch) {
    qs_give_slices(&subdomain->syndrome, subdomain->team, shots->syndromes, stretch,
                   batch->syndromes);
    qs_give_slices(&subdomain->qubits, subdomain->team, shots->flips, stretch, batch->flips);
    qs_give_slices(&subdomain->qubits, subdomain->team, shots->erasures, stretch, batch->erasures);
    qs_give_rows(shots->observables, stretch, batch->logicals);
}

static qseam_status sample(const qs_code *code, const qs_noise *noise, qs_pauli pauli,
                           uint64_t first_shot, const qseam_batch *batch, qseam_error *error) {
    QS_SCRATCH(arena);
    qs_team alone = qs_team_of_one();
    qs_workload load = {code, qs_min(batch->shots, QS_MAX_BATCH), .check_rows = 1,
                        .qubit_rows = (unsigned)!!batch->flips + !!batch->erasures};
    load.types[pauli] = true;
    size_t most = 0;
    qs_station station;
    QS_TRY(qs_shots_at_once(&alone, &load, &most, error));
    QS_TRY(qs_station_init(&arena, code, pauli, &alone, &station, error));

    const qs_subdomain *subdomain = &station.subdomain;
    qs_shots shots = {.syndromes = qs_slice_rows(&arena, &subdomain->syndrome, most),
                      .observables = qs_rows_new(&arena, most, subdomain->sector->logicals->rows)};
    if (batch->flips)
        shots.flips = qs_slice_rows(&arena, &subdomain->qubits, most);
    if (batch->erasures)
        shots.erasures = qs_slice_rows(&arena, &subdomain->qubits, most);
    qs_region_bits region_bits;
    QS_TRY(qs_region_bits_init(&arena, subdomain, most, &region_bits, error));
    for (uint64_t done = 0; done < batch->shots; done += shots.count) {
        QS_TRY(qs_require_no_stop(&alone, batch, done, error));
        shots.count = qs_min(most, batch->shots - done);
        qs_sample(&region_bits, noise, first_shot + done, &shots);
        give(subdomain, &shots, (qs_stretch){done, shots.count}, batch);
    }
    return QSEAM_OK;
}

qseam_status qseam_sample(const qseam_code *code, const qseam_noise *noise, qseam_errors errors,
                          uint64_t first_shot, const qseam_batch *batch, qseam_error *error) {
    QS_ALLOW_NULL(error);
    QS_REQUIRE(code, error);
    QS_REQUIRE(batch, error);
    qs_noise model;
    qs_pauli pauli;
    qseam_batch whole_batch;
    QS_TRY(qs_noise_from(noise, &model, error));
    QS_TRY(qs_pauli_from(errors, &pauli, error));
    QS_TRY(qs_batch_from(batch, &whole_batch, error));
    if (!qs_channel_has(model.channel, pauli))
        return QS_BAD_INPUT(error, "the noise '%s' has no %c errors to sample",
                            qs_channel_names[model.channel], "XZ"[pauli]);
    return sample(&code->code, &model, pauli, first_shot, &whole_batch, error);
}
