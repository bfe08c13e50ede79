#include "api/agreement.h"
#include "api/arguments.h"
#include "api/rows.h"
#include "base/clock.h"
#include "job/lane.h"

/* Lanes up to this size are kept side by side, so that calls of different kinds can alternate. */
enum { KEPT_LANE_BYTES = 1 << 26 };

/* A lane is built for batches with or without erasures, and with or without corrections. The
 * pre-pass pays for 16 shots at once however few it gets, so a few shots have lanes of their own.
 */
enum { WITH_ERASURES = 1, WITH_CORRECTIONS = 2, ONE_BY_ONE = 4, KINDS = 8 };
enum { FEW_SHOTS = 3 };

/* A batch that may be stopped goes in stretches that grow until they take this long. */
static const double stretch_seconds = 0.04;
enum { BELIEF_SHOTS_AT_ONCE = 16 };

struct qseam_decoder {
    qs_arena arena;
    const qs_code *code;
    qs_pauli pauli;
    qs_decoder_options options;
    qs_team alone, *team;
    qs_arena arenas[KINDS];
    qs_lane *lanes[KINDS]; /* NULL until a batch needs it */
};

static void drop_lane(qseam_decoder *decoder, unsigned kind) {
    qs_arena_free(&decoder->arenas[kind]);
    decoder->lanes[kind] = NULL;
}

static void drop_lanes(void *decoder) {
    for (unsigned kind = 0; kind < KINDS; kind++)
        drop_lane(decoder, kind);
}

static qseam_status build_lane(qseam_decoder *decoder, unsigned kind, qseam_error *error) {
    qs_decoder_options options = decoder->options;
    options.erasures = kind & WITH_ERASURES;
    options.corrections = kind & WITH_CORRECTIONS;
    qs_workload load = {decoder->code, kind & ONE_BY_ONE ? 1 : QS_MAX_BATCH, .check_rows = 1,
                        .qubit_rows = (unsigned)options.erasures + options.corrections,
                        .decoder = &options};
    load.types[decoder->pauli] = true;
    if (qs_workload_bytes(&load, decoder->team->size) > KEPT_LANE_BYTES)
        drop_lanes(decoder);
    QS_TRY(qs_shots_at_once(decoder->team, &load, &options.max_shots, error));

    qs_arena *arena = &decoder->arenas[kind];
    qs_lane *lane = decoder->lanes[kind] = QS_NEW(arena, qs_lane, 1);
    QS_TRY(qs_team_agree(decoder->team, qs_arena_status(arena, error), error));
    return qs_lane_init(arena, decoder->code, decoder->pauli, decoder->team, &options, lane, error);
}

static qseam_status configure(qseam_decoder *decoder, const qseam_code *code, qseam_errors errors,
                              const qseam_method *method, qseam_error *error) {
    QS_REQUIRE(code, error);
    decoder->code = &code->code;
    QS_TRY(qs_pauli_from(errors, &decoder->pauli, error));
    QS_TRY(qs_options_from(method, &decoder->options, error));
    if (decoder->options.kind == QS_BELIEF && decoder->options.p < 0)
        return QS_BAD_INPUT(error, "the belief decoder needs an error rate; give it as p");
    return QSEAM_OK;
}

qseam_status qseam_decoder_new(const qseam_code *code, qseam_errors errors,
                               const qseam_method *method, qseam_team *team,
                               qseam_decoder **decoder, qseam_error *error) {
    QS_ALLOW_NULL(error);
    QS_REQUIRE(decoder, error);
    *decoder = NULL;
    QS_SCRATCH(arena);
    qs_team alone = qs_team_of_one(), *ranks = team ? team->ranks : &alone;
    qseam_decoder *made = qs_arena_resource(&arena, sizeof *made, drop_lanes);
    qseam_status status = qs_arena_status(&arena, error);
    QS_TRY(qs_team_agree(ranks, status ? status : configure(made, code, errors, method, error),
                         error));
    QS_TRY(qs_require_same(ranks, &(qs_argument){"the type of error", made->pauli}, 1, error));
    QS_TRY(qs_require_same_problem(ranks, made->code, &made->options, error));
    made->alone = alone;
    made->team = team ? team->ranks : &made->alone;
    QS_TRY(build_lane(made, 0, error));
    made->arena = arena;
    arena = (qs_arena){0};
    *decoder = made;
    return QSEAM_OK;
}

static qseam_status validate_rows(const qs_subdomain *subdomain, const qseam_batch *batch,
                                  qseam_error *error) {
    if (!batch->syndromes && batch->shots && subdomain->syndrome.row_bits)
        return QS_BAD_INPUT(error, "the batch has no syndromes");
    QS_TRY(qs_require_zero_padding("syndromes", &subdomain->syndrome, batch->syndromes,
                                   batch->shots, error));
    return qs_require_zero_padding("erasures", &subdomain->qubits, batch->erasures, batch->shots,
                                   error);
}

/* If only other ranks want the corrections, `spare` has room for them while they are combined. */
static qseam_status decode_stretch(qs_lane *lane, const qseam_batch *batch, qs_stretch stretch,
                                   uint8_t *spare, qseam_error *error) {
    const qs_subdomain *subdomain = &lane->station.subdomain;
    qs_batch *inner = &lane->batch;
    inner->shots = stretch.count;
    qs_take_slices(&subdomain->syndrome, batch->syndromes, stretch, inner->syndromes);
    qs_take_slices(&subdomain->qubits, batch->erasures, stretch, inner->erasures);
    QS_TRY(qs_decode(&lane->decoder, inner, error));
    qs_give_rows(inner->predictions, stretch, batch->logicals);
    qs_give_rows((qs_rows){inner->outcomes, 1}, stretch, batch->status);
    if (batch->flips)
        qs_give_slices(&subdomain->qubits, subdomain->team, inner->corrections, stretch,
                       batch->flips);
    else
        qs_give_slices(&subdomain->qubits, subdomain->team, inner->corrections,
                       (qs_stretch){0, stretch.count}, spare);
    return QSEAM_OK;
}

static qseam_status decode_on_lane(qs_lane *lane, const qseam_batch *batch, qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_subdomain *subdomain = &lane->station.subdomain;
    const qs_decoder_options *options = &lane->decoder.options;
    size_t most = qs_min(options->max_shots, batch->shots);
    uint8_t *spare = options->corrections && !batch->flips
                         ? qs_arena_alloc(&scratch, most, qs_bytes_for(subdomain->qubits.row_bits))
                         : NULL;
    qseam_status status = qs_arena_status(&scratch, error);
    QS_TRY(qs_team_agree(subdomain->team, status ? status : validate_rows(subdomain, batch, error),
                         error));
    bool may_stop = qs_team_any(subdomain->team, batch->stop);
    size_t count = !may_stop ? most : options->kind == QS_BELIEF ? BELIEF_SHOTS_AT_ONCE : 1;
    for (qs_stretch stretch = {0}; stretch.first < batch->shots; stretch.first += stretch.count) {
        stretch.count = qs_min(qs_min(count, most), batch->shots - stretch.first);
        double start = may_stop ? qs_now() : 0;
        if (may_stop)
            QS_TRY(qs_require_no_stop(subdomain->team, batch, stretch.first, error));
        QS_TRY(decode_stretch(lane, batch, stretch, spare, error));
        if (may_stop && !qs_team_any(subdomain->team, qs_now() - start > stretch_seconds))
            count = 2 * stretch.count;
    }
    return QSEAM_OK;
}

static qseam_status read_batch(const qseam_batch *batch, qseam_batch *whole, qseam_error *error) {
    QS_REQUIRE(batch, error);
    return qs_batch_from(batch, whole, error);
}

qseam_status qseam_decode(qseam_decoder *decoder, const qseam_batch *batch, qseam_error *error) {
    QS_ALLOW_NULL(error);
    QS_REQUIRE(decoder, error);
    qseam_batch whole_batch = QSEAM_BATCH_DEFAULTS;
    QS_TRY(qs_team_agree(decoder->team, read_batch(batch, &whole_batch, error), error));
    const qs_argument arguments[] = {{"the number of shots", whole_batch.shots},
                                     {"whether there are erasures", whole_batch.erasures != NULL}};
    QS_TRY(qs_require_same(decoder->team, arguments, QS_COUNT(arguments), error));
    unsigned kind = (whole_batch.erasures ? WITH_ERASURES : 0) |
                    (qs_team_any(decoder->team, whole_batch.flips) ? WITH_CORRECTIONS : 0);
    if (decoder->options.kind == QS_BELIEF && whole_batch.shots <= FEW_SHOTS)
        kind |= ONE_BY_ONE;
    qseam_status status = decoder->lanes[kind] ? QSEAM_OK : build_lane(decoder, kind, error);
    if (status == QSEAM_OK)
        status = decode_on_lane(decoder->lanes[kind], &whole_batch, error);
    /* A lane that stopped midway is in no state for the next batch. */
    if (status != QSEAM_OK)
        drop_lane(decoder, kind);
    return status;
}

void qseam_decoder_free(qseam_decoder *decoder) {
    if (decoder)
        qs_arena_free(&(qs_arena){.newest = decoder->arena.newest});
}
