#include "api/arguments.h"
#include "api/batches.h"
#include "base/clock.h"
#include "job/agreement.h"

/* Inner decoders up to this size are kept side by side, so that calls of different forms can
 * alternate. */
enum { KEPT_DECODER_BYTES = 1 << 26 };

/* If the caller may stop a batch, it is decoded a stretch of shots at a time, with a look at `stop`
 * in between. Stretches double in length until one takes this long. */
static const double stretch_seconds = 0.04;

static void drop(qs_built_decoder *built) {
    qs_arena_free(&built->arena);
    built->decoder = NULL;
}

static void drop_all(void *handle) {
    qseam_decoder *decoder = handle;
    for (size_t i = 0; i < QS_COUNT(decoder->built); i++)
        drop(&decoder->built[i]);
}

static bool same_form(const qs_batch_form *a, const qs_batch_form *b) {
    bool same = a->corrections == b->corrections && a->confidence == b->confidence &&
                a->weights == b->weights && a->layered == b->layered && a->layers == b->layers;
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        same &= a->erasures[pauli] == b->erasures[pauli] && a->priors[pauli] == b->priors[pauli] &&
                a->measurements[pauli] == b->measurements[pauli];
    return same;
}

static qseam_status build(qseam_decoder *decoder, const qs_workload *load, qs_built_decoder *built,
                          qseam_error *error) {
    qs_batch_form form;
    drop(built);
    if (qs_workload_bytes(load, decoder->team->size) > KEPT_DECODER_BYTES)
        drop_all(decoder);
    QS_TRY(qs_choose_batch(decoder->team, load, 0, &form, error));
    qs_decoder *inner = QS_NEW(&built->arena, qs_decoder, 1);
    QS_TRY(qs_team_agree(decoder->team, qs_arena_status(&built->arena, error), error));
    QS_TRY(qs_decoder_init(&built->arena, decoder->subject, load->decoder, &form, decoder->team,
                           inner, error));
    built->decoder = inner;
    return QSEAM_OK;
}

static void say_new_warnings(const qseam_decoder *decoder, size_t first) {
    for (size_t i = first; i < decoder->warnings.count; i++) {
        qseam_error line;
        qs_error_set(&line, QS_WARNING_PREFIX "%s", decoder->warnings.lines[i].message);
        if (decoder->notice && decoder->team->rank == 0)
            decoder->notice(decoder->context, line.message);
    }
}

void qs_pass_on_warnings(qseam_decoder *decoder, const qs_workload *load) {
    size_t said = decoder->warnings.count;
    qs_warn_of_ignored(load->decoder, QS_DECODER_BIT(load->decoder->kind),
                       qs_scope_of(load->subject, load->form.layers), &decoder->warnings);
    qs_workload_doubt(load, &decoder->warnings);
    say_new_warnings(decoder, said);
}

void qs_warn_of_forced_cuts(qseam_decoder *decoder, const qs_decoder *inner) {
    size_t said = decoder->warnings.count;
    if (inner->totals.forced_cuts)
        qs_warn(&decoder->warnings, QS_FORCED_CUT_WARNING);
    say_new_warnings(decoder, said);
}

/* Finds the inner decoder for batches of this form, or builds one in place of the oldest. */
static qseam_status find_built(qseam_decoder *decoder, const qs_batch_form *form, uint64_t shots,
                               qs_built_decoder **found, qseam_error *error) {
    for (size_t i = 0; i < QS_COUNT(decoder->built); i++) {
        const qs_built_decoder *built = *found = &decoder->built[i];
        if (built->decoder && same_form(&built->decoder->form, form) &&
            built->one_by_one == (shots < built->shape.least_shots_together))
            return QSEAM_OK;
    }
    qs_decoder_options options = decoder->options;
    QS_TRY(qs_complete_options(&options, decoder->subject, form, error));
    qs_workload load = {.subject = decoder->subject, .form = *form, .decoder = &options};
    qs_built_decoder *built = *found =
        &decoder->built[decoder->builds++ % QS_COUNT(decoder->built)];
    built->shape = qs_workload_shape(&load);
    built->one_by_one = shots < built->shape.least_shots_together;
    built->is_used = false;
    load.shots = built->one_by_one ? 1 : QS_MAX_BATCH;
    return build(decoder, &load, built, error);
}

static qseam_status configure(qs_arena *arena, qseam_decoder *decoder, const qseam_method *method,
                              qseam_error *error) {
    if ((unsigned)decoder->errors > QSEAM_BOTH_ERRORS)
        return QS_BAD_INPUT(
            error,
            "the type of error is %d; expected QSEAM_X_ERRORS, QSEAM_Z_ERRORS or QSEAM_BOTH_ERRORS",
            (int)decoder->errors);
    qseam_method whole;
    QS_TRY(qs_method_from(method, &whole, error));
    decoder->notice = whole.notice;
    decoder->context = whole.context;
    QS_TRY(qs_options_of_method(&whole, &decoder->options, error));
    QS_TRY(qs_add_circuit_of_options(arena, &decoder->options, &decoder->subject, error));
    if (decoder->subject.circuit && decoder->errors != QSEAM_BOTH_ERRORS)
        return QS_BAD_INPUT(error, "a circuit's decoder is for both types of error; the method's "
                                   "noise, x or z, says which of them it predicts");
    return qs_choose_decoder(
        &(qs_decoder_options){.kind = decoder->options.kind, .given = decoder->options.given},
        decoder->subject, &(qs_batch_form){0}, error);
}

/* Builds an inner decoder now, so that a bad method is refused when the handle is made. A decoder
 * that can take a code's priors has to wait, since its batches may yet bring what its method lacks.
 */
static qseam_status build_for_plain_shots(qseam_decoder *decoder, qseam_error *error) {
    qs_batch_form form = {
        .types = {decoder->errors != QSEAM_Z_ERRORS, decoder->errors != QSEAM_X_ERRORS},
        .layers = 1};
    qs_built_decoder *built = NULL;
    if (decoder->subject.code && qs_abilities_of(&decoder->options)->priors)
        return QSEAM_OK;
    return find_built(decoder, &form, QS_MAX_BATCH, &built, error);
}

/* `status` is a failure if this rank's code or model is NULL. All ranks then fail together. */
static qseam_status new_decoder(qseam_status status, qs_subject subject, qseam_errors errors,
                                const qseam_method *method, qseam_team *team,
                                qseam_decoder **decoder, qseam_error *error) {
    QS_REQUIRE(decoder, error);
    *decoder = NULL;
    QS_SCRATCH(arena);
    qs_team alone = qs_team_of_one(), *ranks = team ? team->ranks : &alone;
    qseam_decoder *made = qs_arena_resource(&arena, sizeof *made, drop_all);
    status = status ? status : qs_arena_status(&arena, error);
    if (status == QSEAM_OK) {
        *made = (qseam_decoder){
            .subject = subject, errors, .alone = alone, team ? ranks : &made->alone};
        status = configure(&arena, made, method, error);
    }
    QS_TRY(qs_team_agree(ranks, status, error));
    QS_TRY(qs_require_same(ranks, &(qs_argument){"the type of error", errors}, 1, error));
    QS_TRY(qs_require_same_problem(ranks, subject, &made->options, error));
    qs_match_resources(ranks, &made->options);
    QS_TRY(build_for_plain_shots(made, error));
    made->arena = arena;
    arena = (qs_arena){0};
    made->warnings.arena = &made->arena;
    /* Without a named decoder, what is ignored depends on the shots. */
    if (QS_GIVEN(&made->options, kind))
        qs_warn_of_ignored(&made->options, QS_DECODER_BIT(made->options.kind),
                           QS_FOR_CODES | QS_FOR_MODELS, &made->warnings);
    say_new_warnings(made, 0);
    *decoder = made;
    return QSEAM_OK;
}

qseam_status qseam_decoder_new(const qseam_code *code, qseam_errors errors,
                               const qseam_method *method, qseam_team *team,
                               qseam_decoder **decoder, qseam_error *error) {
    QS_ALLOW_NULL(error);
    return new_decoder(QS_PRESENT(code, error), (qs_subject){.code = code ? &code->code : NULL},
                       errors, method, team, decoder, error);
}

qseam_status qseam_model_decoder_new(const qseam_model *model, const qseam_method *method,
                                     qseam_team *team, qseam_decoder **decoder,
                                     qseam_error *error) {
    QS_ALLOW_NULL(error);
    return new_decoder(QS_PRESENT(model, error),
                       model ? qs_subject_of_model(&model->model) : (qs_subject){0}, QSEAM_X_ERRORS,
                       method, team, decoder, error);
}

static qseam_status decode_stretch(qs_decoder *inner, qs_team *team, const qs_given_batches *given,
                                   qs_stretch shots, bool may_stop, qseam_error *error) {
    qs_take_priors(inner, given, shots);
    for (uint64_t done = 0; done < given->layers; done += inner->form.max_layers) {
        qs_layer_range layers = qs_next_layers(&inner->form, done);
        if (may_stop)
            QS_TRY(qs_require_no_stop(team, given->first, shots.first, error));
        qs_take_layers(inner, given, shots, (qs_stretch){done, layers.count});
        QS_TRY(qs_decode_taken(inner, given, shots, layers, error));
    }
    return qs_give_results(inner, given, shots, error);
}

static qseam_status decode_stretches(const qs_built_decoder *built, qs_team *team,
                                     const qs_given_batches *given, qseam_error *error) {
    size_t most = built->decoder->form.max_shots;
    bool may_stop = qs_team_any(team, given->first->stop);
    size_t count = !may_stop                           ? most
                   : built->shape.least_shots_together ? built->shape.batch_unit
                                                       : 1;
    for (qs_stretch shots = {0}; shots.first < given->shots; shots.first += shots.count) {
        shots.count = qs_min(qs_min(count, most), given->shots - shots.first);
        double start = may_stop ? qs_now() : 0;
        QS_TRY(decode_stretch(built->decoder, team, given, shots, may_stop, error));
        if (may_stop && !qs_team_any(team, qs_now() - start > stretch_seconds))
            count = 2 * shots.count;
    }
    return QSEAM_OK;
}

qseam_status qseam_decode(qseam_decoder *decoder, const qseam_batch *batch, qseam_error *error) {
    QS_ALLOW_NULL(error);
    QS_REQUIRE(decoder, error);
    qs_given_batches given;
    qs_built_decoder *built = NULL;
    QS_TRY(qs_read_batches(decoder, batch, &given, error));
    QS_TRY(find_built(decoder, &given.form, given.shots, &built, error));
    QS_TRY(qs_validate_batches(built->decoder, &given, error));
    if (!built->is_used)
        qs_pass_on_warnings(decoder, &(qs_workload){.subject = decoder->subject,
                                                    .form = given.form,
                                                    .decoder = &built->decoder->options});
    built->is_used = true;
    qseam_status status = decode_stretches(built, decoder->team, &given, error);
    /* A decoder that stopped midway is in no state for the next batch. */
    if (status != QSEAM_OK)
        drop(built);
    else
        qs_warn_of_forced_cuts(decoder, built->decoder);
    return status;
}

void qseam_decoder_free(qseam_decoder *decoder) {
    if (decoder)
        qs_arena_free(&(qs_arena){.newest = decoder->arena.newest});
}
