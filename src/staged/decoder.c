#include "staged/decoder.h"

#include "base/clock.h"

const char *const qs_patch_names[] = {"union-find", "min-weight", NULL};

qs_staged_options qs_staged_defaults(void) {
    return (qs_staged_options){.outer = QS_OUTER_BPOSD,
                               .rounds = 10,
                               .isa = qs_isa_widest(),
                               .threads = 1,
                               .max_shots = 1};
}

/* At L = 1 the code is its scaffold. An outer decoder that passes messages itself then does
 * worse after the pre-pass, which has made it sure of some wrong flips. */
static bool prepass_helps(const qs_sector *sector, qs_outer_kind outer) {
    return sector->m > 0 || (outer != QS_OUTER_BPOSD && outer != QS_OUTER_GLOBAL);
}

qseam_status qs_staged_init(qs_arena *arena, const qs_subdomain *subdomain,
                            const qs_staged_options *options, qs_staged_decoder *decoder,
                            qseam_error *error) {
    *decoder = (qs_staged_decoder){
        .options = *options,
        .inverted = qs_rows_new(arena, options->max_shots, subdomain->sector->regions)};
    decoder->options.with_prepass &= prepass_helps(subdomain->sector, options->outer);
    options = &decoder->options;
    QS_TRY(qs_region_bits_init(arena, subdomain, options->max_shots, &decoder->region_bits, error));
    if (options->with_prepass)
        QS_TRY(qs_prepass_new(arena, &decoder->region_bits, options, &decoder->prepass, error));
    QS_TRY(qs_patch_stage_new(arena, &decoder->region_bits, options, &decoder->patches, error));
    QS_TRY(qs_region_stage_init(arena, &decoder->region_bits, options, &decoder->regions, error));
    qs_outer_setup setup = {subdomain->sector,
                            subdomain->owners,
                            subdomain->team,
                            options->max_shots,
                            decoder->regions.confidences.data != NULL,
                            options->isa};
    return qs_outer_init(arena, options->outer, &setup, &decoder->outer, error);
}

static void load_region_bits(const qs_region_bits *region_bits, const qs_batch *batch) {
    qs_region_bits_clear(region_bits, batch->shots);
    for (size_t shot = 0; shot < batch->shots; shot++) {
        const uint8_t *syndrome = qs_row(batch->syndromes, shot);
        qs_runs_gather(&region_bits->subdomain->u_checks, qs_row(region_bits->parities, shot),
                       syndrome);
        qs_runs_gather(&region_bits->subdomain->arm_checks, qs_row(region_bits->arms, shot),
                       syndrome);
    }
}

/* Border patches go first, so that their pushes travel while the inner ones are decoded. A rank
 * that has failed still takes part in the exchanges. */
static qseam_status decode_range(qs_staged_decoder *decoder, qs_shot_range range,
                                 qseam_status status, double *mark, qseam_error *error) {
    double *seconds = decoder->seconds;
    if (decoder->prepass) {
        qs_prepass_run(decoder->prepass, range);
        qs_lap(mark, &seconds[QS_STAGE_PREPASS]);
        qs_prepass_guess(decoder->prepass, range);
    }
    if (status == QSEAM_OK)
        status = qs_patch_stage_run(decoder->patches, QS_BORDER_PATCHES, range, error);
    qs_send_pushes(&decoder->region_bits, range.first, range.count);
    if (status == QSEAM_OK)
        status = qs_patch_stage_run(decoder->patches, QS_INNER_PATCHES, range, error);
    qs_lap(mark, &seconds[QS_STAGE_PATCHES]);
    qs_receive_pushes(&decoder->region_bits, range.first, range.count);
    qs_lap(mark, &seconds[QS_STAGE_EXCHANGE]);
    qs_region_stage_run(&decoder->regions, range);
    qs_lap(mark, &seconds[QS_STAGE_REGIONS]);
    return status;
}

qseam_status qs_staged_decode(qs_staged_decoder *decoder, const qs_batch *batch,
                              qseam_error *error) {
    const qs_region_bits *region_bits = &decoder->region_bits;
    double mark = qs_now(), *seconds = decoder->seconds;
    qs_rows_clear(batch->corrections, batch->shots);
    load_region_bits(region_bits, batch);
    qs_lap(&mark, &seconds[QS_STAGE_REGIONS]);

    qseam_status status = QSEAM_OK;
    size_t most = decoder->prepass ? decoder->prepass->propagation.net.lanes : batch->shots;
    for (size_t first = 0; first < batch->shots; first += most) {
        qs_shot_range range = {batch, first, qs_min(most, batch->shots - first), decoder->prepass};
        status = decode_range(decoder, range, status, &mark, error);
    }
    QS_TRY(qs_team_agree(region_bits->subdomain->team, status, error));
    qs_lap(&mark, &seconds[QS_STAGE_EXCHANGE]);

    qs_outer_batch scaffold = {batch->shots, region_bits->parities, decoder->regions.confidences,
                               decoder->inverted, batch->outcomes};
    QS_TRY(decoder->outer.decode(decoder->outer.state, &scaffold, error));
    qs_lap(&mark, &seconds[QS_STAGE_OUTER]);

    decoder->inverted_regions +=
        qs_region_stage_finish(&decoder->regions, batch, decoder->inverted);
    qs_lap(&mark, &seconds[QS_STAGE_REGIONS]);
    qs_flipped_logicals(region_bits, batch->shots, batch->predictions);
    qs_lap(&mark, &seconds[QS_STAGE_EXCHANGE]);
    return QSEAM_OK;
}
