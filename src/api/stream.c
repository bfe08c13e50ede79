/* Shots whose layers arrive a few at a time. */
#include "api/arguments.h"
#include "api/batches.h"
#include "job/agreement.h"

#include <inttypes.h>
#include <stdlib.h>

enum { LAYERS_AT_ONCE = 16 };

struct qseam_stream {
    const qseam_decoder *source;
    qs_arena arena;
    qs_decoder *decoder; /* NULL before the first layer */
    uint64_t layers;     /* of the current shots so far */
};

qseam_status qseam_stream_new(const qseam_decoder *decoder, qseam_stream **stream,
                              qseam_error *error) {
    QS_ALLOW_NULL(error);
    QS_REQUIRE(stream, error);
    *stream = NULL;
    QS_REQUIRE(decoder, error);
    qseam_stream *made = calloc(1, sizeof *made);
    qseam_status status =
        qs_team_agree(decoder->team, made ? QSEAM_OK : QS_FAILED(error, "out of memory"), error);
    if (!made || status != QSEAM_OK) {
        free(made);
        return status;
    }
    made->source = decoder;
    *stream = made;
    return QSEAM_OK;
}

static void reset(qseam_stream *stream) {
    qs_arena_free(&stream->arena);
    *stream = (qseam_stream){.source = stream->source};
}

/* Any later layer may have erasures, and the last may ask for any output. */
static qseam_status build(qseam_stream *stream, const qs_given_batches *given, qseam_error *error) {
    const qseam_decoder *source = stream->source;
    qs_decoder_options options = source->options;
    const qs_periodic_model *model = source->subject.periodic;
    qs_workload load = {.subject = model ? qs_subject_in_layers(model) : source->subject,
                        .shots = given->shots,
                        .form = given->form,
                        .decoder = &options};
    qs_batch_form form;
    load.form.layers = model ? qs_layers_of_model(model) : QS_ANY_LAYERS;
    load.form.max_layers = qs_min(load.form.layers, LAYERS_AT_ONCE);
    load.form.corrections = load.form.confidence = load.form.weights = true;
    QS_EACH_TYPE (pauli, &load.form)
        load.form.erasures[pauli] = !qs_kind_of(load.subject)->has_chances;
    reset(stream);
    if (given->shots < 1 || given->shots > QS_MAX_BATCH)
        return QS_BAD_INPUT(error,
                            "a stream takes from 1 to %d shots at once, and the batch has %" PRIu64,
                            QS_MAX_BATCH, given->shots);
    QS_TRY(qs_complete_options(&options, load.subject, &load.form, error));
    QS_TRY(qs_choose_batch(source->team, &load, given->shots, &form, error));
    qs_decoder *decoder = QS_NEW(&stream->arena, qs_decoder, 1);
    QS_TRY(qs_team_agree(source->team, qs_arena_status(&stream->arena, error), error));
    QS_TRY(qs_decoder_init(&stream->arena, load.subject, &options, &form, source->team, decoder,
                           error));
    stream->decoder = decoder;
    qs_pass_on_warnings((qseam_decoder *)source, &load);
    return QSEAM_OK;
}

/* What keeps the stream's decoder from taking these batches, or NULL. */
static const char *misfit(const qseam_stream *stream, const qs_given_batches *given) {
    const qs_batch_form *form = &stream->decoder->form;
    if (given->shots != form->max_shots)
        return "have another number of shots";
    QS_EACH_TYPE (pauli, form) {
        if (given->form.measurements[pauli] != form->measurements[pauli])
            return "mix detectors and measurements";
        if (stream->layers ? given->form.priors[pauli] != QS_NO_PRIORS
                           : given->form.priors[pauli] != form->priors[pauli])
            return "bring priors";
    }
    return NULL;
}

static qseam_status decode_layers(qseam_stream *stream, const qs_given_batches *given, bool is_last,
                                  qseam_error *error) {
    qs_stretch shots = {0, given->shots};
    qs_take_priors(stream->decoder, given, shots);
    for (qs_stretch layers = {0}; layers.first < given->layers; layers.first += layers.count) {
        layers.count = qs_min(stream->decoder->form.max_layers, given->layers - layers.first);
        qs_layer_range range = {stream->layers, layers.count,
                                is_last && layers.first + layers.count == given->layers};
        QS_TRY(qs_require_no_stop(stream->source->team, given->first, 0, error));
        qs_take_layers(stream->decoder, given, shots, layers);
        QS_TRY(qs_decode_taken(stream->decoder, given, shots, range, error));
        stream->layers = range.is_last ? 0 : stream->layers + layers.count;
    }
    return is_last ? qs_give_results(stream->decoder, given, shots, error) : QSEAM_OK;
}

/* A model says how many layers its shots have, and how much of the last is empty. */
static qseam_status require_fit_of_model(const qseam_stream *stream, const qs_given_batches *given,
                                         bool is_last, qseam_error *error) {
    const qs_periodic_model *model = stream->source->subject.periodic;
    const qseam_batch *batch = given->first;
    uint64_t layers = qs_layers_of_model(model), come = stream->layers + given->layers;
    if (batch->priors || batch->erasures || batch->measurements)
        return QS_BAD_INPUT(error, "a model's stream takes only detectors; decode whole shots for "
                                   "priors or erasures");
    if (is_last ? come != layers : come >= layers)
        return QS_BAD_INPUT(error,
                            "the model has %" PRIu64 " layers, of which the last must finish the "
                            "stream, but these would %s layer %" PRIu64,
                            layers, is_last ? "finish it with" : "push", come);
    qs_index width = model->detectors_a_layer, used = model->detectors - (layers - 1) * width;
    for (uint64_t shot = 1; is_last && batch->syndromes && shot <= given->shots; shot++)
        for (qs_index bit = used; bit < width; bit++)
            if (qs_bit(batch->syndromes + (shot * given->layers - 1) * qs_bytes_for(width), bit))
                return QS_BAD_INPUT(
                    error, "the last layer has a one after the model's %" PRIu64 " detectors",
                    model->detectors);
    return QSEAM_OK;
}

static qseam_status require_fit(const qseam_stream *stream, const qs_given_batches *given,
                                bool is_last, qseam_error *error) {
    qs_subject subject = stream->source->subject;
    if (subject.circuit && is_last)
        return qs_check_cycles(stream->layers + given->layers - 1, error);
    return subject.periodic ? require_fit_of_model(stream, given, is_last, error) : QSEAM_OK;
}

static qseam_status feed(qseam_stream *stream, const qseam_batch *batch, bool is_last,
                         qseam_error *error) {
    QS_REQUIRE(stream, error);
    qs_given_batches given;
    QS_TRY(qs_read_batches(stream->source, batch, &given, error));
    const qs_argument ending = {"whether the shots end", is_last};
    QS_TRY(qs_require_same(stream->source->team, &ending, 1, error));
    QS_TRY(qs_team_agree(stream->source->team, require_fit(stream, &given, is_last, error), error));
    const char *fault = stream->decoder ? misfit(stream, &given) : NULL;
    if (fault && stream->layers)
        return QS_BAD_INPUT(error, "the later layers of a stream's shots cannot %s", fault);
    if (fault || !stream->decoder)
        QS_TRY(build(stream, &given, error));
    QS_TRY(qs_validate_batches(stream->decoder, &given, error));
    qseam_status status = decode_layers(stream, &given, is_last, error);
    if (status != QSEAM_OK)
        reset(stream);
    else
        qs_warn_of_forced_cuts((qseam_decoder *)stream->source, stream->decoder);
    return status;
}

qseam_status qseam_stream_push(qseam_stream *stream, const qseam_batch *batch, qseam_error *error) {
    QS_ALLOW_NULL(error);
    return feed(stream, batch, false, error);
}

qseam_status qseam_stream_finish(qseam_stream *stream, const qseam_batch *batch,
                                 qseam_error *error) {
    QS_ALLOW_NULL(error);
    return feed(stream, batch, true, error);
}

uint64_t qseam_stream_layers(const qseam_stream *stream) {
    return stream ? stream->layers : 0;
}

qseam_status qseam_stream_committed(const qseam_stream *stream, uint64_t *layers, uint8_t *logicals,
                                    qseam_error *error) {
    QS_ALLOW_NULL(error);
    QS_REQUIRE(stream, error);
    if (stream->layers == 0)
        return QS_BAD_INPUT(error, "the stream has no layers, so nothing is committed yet");
    const qs_decoder *decoder = stream->decoder;
    qs_stretch shots = {.count = decoder->form.max_shots};
    for (size_t shot = 0; shot < shots.count && layers; shot++)
        layers[shot] = qs_committed_layers(decoder, shot);
    QS_EACH_TYPE (pauli, &decoder->form) {
        qs_rows predictions = decoder->batches[pauli].predictions;
        qs_give_rows(predictions, shots, logicals);
        logicals = logicals ? logicals + shots.count * predictions.stride : NULL;
    }
    return QSEAM_OK;
}

void qseam_stream_free(qseam_stream *stream) {
    if (stream)
        qs_arena_free(&stream->arena);
    free(stream);
}
