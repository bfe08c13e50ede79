#include "job/lane.h"

#include "staged/measure.h"

#include <inttypes.h>

qseam_status qs_lane_init(qs_arena *arena, const qs_code *code, qs_pauli pauli, qs_team *group,
                          const qs_decoder_options *options, qs_lane *lane, qseam_error *error) {
    const qs_subdomain *subdomain = &lane->station.subdomain;
    size_t shots = options->max_shots;
    QS_TRY(qs_station_init(arena, code, pauli, group, &lane->station, error));
    lane->truth = qs_rows_new(arena, shots, subdomain->sector->logicals->rows);
    lane->batch =
        (qs_batch){.syndromes = qs_slice_rows(arena, &subdomain->syndrome, shots),
                   .predictions = qs_rows_new(arena, shots, subdomain->sector->logicals->rows),
                   .outcomes = qs_rows_new(arena, shots, 8).data};
    if (options->erasures)
        lane->batch.erasures = qs_slice_rows(arena, &subdomain->qubits, shots);
    if (options->corrections)
        lane->batch.corrections = qs_slice_rows(arena, &subdomain->qubits, shots);
    qseam_status status = qs_arena_status(arena, error);
    return qs_team_agree(
        group, status ? status : qs_decoder_init(arena, subdomain, options, &lane->decoder, error),
        error);
}

bool qs_lane_failed(const qs_lane *lane, size_t shot) {
    return lane->batch.outcomes[shot] != QS_SOLVED ||
           memcmp(qs_row(lane->batch.predictions, shot), qs_row(lane->truth, shot),
                  lane->truth.stride) != 0;
}

static bool same_where_written(const qs_slice *slice, const uint8_t *a, const uint8_t *b) {
    for (size_t i = 0; i < slice->writes.count; i++) {
        struct qs_span span = slice->writes.spans[i];
        if (memcmp(a + span.in_slice, b + span.in_slice, span.bytes) != 0)
            return false;
    }
    return true;
}

qseam_status qs_lane_verify(qs_lane *lane, uint64_t first_shot, qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_subdomain *subdomain = &lane->station.subdomain;
    const qs_batch *batch = &lane->batch;
    qs_shots measured = {.count = batch->shots,
                         .syndromes = qs_slice_rows(&scratch, &subdomain->syndrome, batch->shots),
                         .observables = lane->truth,
                         .flips = batch->corrections};
    QS_TRY(qs_team_agree(subdomain->team, qs_arena_status(&scratch, error), error));
    qs_measure(&lane->decoder.region_bits, &measured);
    QS_TRY(qs_slice_merge(&subdomain->syndrome, subdomain->team, measured.syndromes, batch->shots,
                          error));
    qseam_status status = QSEAM_OK;
    for (size_t shot = 0; shot < batch->shots && status == QSEAM_OK; shot++)
        if (batch->outcomes[shot] == QS_SOLVED &&
            (qs_lane_failed(lane, shot) ||
             !same_where_written(&subdomain->syndrome, qs_row(batch->syndromes, shot),
                                 qs_row(measured.syndromes, shot))))
            status = QS_FAILED(error,
                               "the correction of shot %" PRIu64 " fails verification; this is a "
                               "fault in qseam or in the hardware",
                               first_shot + shot);
    return qs_team_agree(subdomain->team, status, error);
}
