/* Small shots of a circuit, or of a model that is given in layers, are decoded whole. This joins
 * each shot's layers into one row, for an inner decoder of the stored model that has all their
 * faults. A team shares out its shots, and splits none.
 *
 * A stream's length is not known at first. So its layers are held until they end, or are too many.
 * In that case they go to a decoder with windows, as do all that follow. */
#include "decoding/operations.h"
#include "model/unroll.h"
#include "partition/split.h"
#include "sum_product/lanes.h"

/* The most faults of a circuit that is unrolled. Under high noise its islands would span the shot,
 * and sum-product over all faults is both quicker and better, so it is worth more memory. */
enum { MOST_FAULTS = 1 << 21, MOST_NOISY_FAULTS = 1 << 24 };
static const double faults_a_link = 3.6;

typedef struct unrolling {
    qs_parts parts;
    qs_team alone;
    uint64_t most_layers;
    qs_rows held[QS_PAULIS]; /* absent if all layers come at once */
    size_t held_a_shot;
    qs_decoder windowed; /* only for a stream */
    bool is_windowed;    /* the stream's current shots have gone to that */

    /* For shots of `layers` layers. All of this is in `arena`. */
    qs_arena *arena;
    uint64_t layers;
    qs_graph graph;
    const qs_index *fault_of; /* each error of a circuit's stored model */
    qs_stored_model stored;
    qs_decoder_options options;
    qs_decoder inner;
    qs_rows rows, corrections; /* whole, for each shot */
} unrolling;

/* Whether about a tenth of the detectors is lit, or more. The factors count the locations that can
 * light one inside a square, each by the share of its errors that do. */
static bool is_noisy(const qs_memory_experiment *circuit) {
    static const double locations[QS_RATES] = {
        [QS_GATE] = 14, [QS_RESET] = 2, [QS_MEASURE] = 2, [QS_IDLE] = 16, [QS_WAIT] = 8};
    double errors = 0;
    for (qs_circuit_rate rate = 0; rate < QS_RATES; rate++)
        errors += locations[rate] * circuit->style.rates[rate] * circuit->p;
    return errors > 0.09;
}

uint64_t qs_most_layers_unrolled(qs_subject subject, const qs_decoder_options *options) {
    uint64_t in_view = options->window < 0 ? UINT64_MAX - 1
                                           : (uint64_t)options->window + (uint64_t)options->buffer;
    if (!subject.circuit)
        return subject.periodic->period.left_out ? 0 : in_view;
    double faults_a_cycle = faults_a_link * (double)qs_max(1, qs_subject_links(subject));
    uint64_t cycles =
        (uint64_t)((is_noisy(subject.circuit) ? MOST_NOISY_FAULTS : MOST_FAULTS) / faults_a_cycle);
    return cycles ? qs_min(in_view, cycles + 1) : 0;
}

static qs_batch_form inner_form(const qs_batch_form *form, uint32_t ranks) {
    return (qs_batch_form){.types = {true},
                           .corrections = form->corrections,
                           .confidence = form->confidence,
                           .weights = form->weights,
                           .layers = 1,
                           .max_shots = qs_ceil_div(form->max_shots, ranks),
                           .max_layers = 1};
}

static qseam_status build_inner(const qs_decoder *decoder, uint64_t layers, qseam_error *error) {
    unrolling *state = decoder->state;
    qs_subject subject = state->parts.subject;
    qs_batch_form form = inner_form(&decoder->form, state->parts.team->size);
    qs_arena_free(state->arena);
    state->layers = 0;
    if (subject.circuit) {
        QS_TRY(qs_subject_graph(state->arena, subject, (qs_code_noise){.layers = layers},
                                &state->graph, error));
        QS_TRY(
            qs_unroll_graph(state->arena, &state->graph, &state->stored, &state->fault_of, error));
    } else {
        state->stored = subject.periodic->shortened;
        state->graph.detectors_a_layer = subject.periodic->detectors_a_layer;
    }
    qs_subject whole = {.stored = &state->stored};
    state->options = decoder->options;
    state->options.window = state->options.buffer = -1;
    QS_TRY(qs_complete_options(&state->options, whole, &form, error));
    state->rows =
        qs_rows_new(state->arena, decoder->form.max_shots, layers * state->graph.detectors_a_layer);
    if (form.corrections)
        state->corrections =
            qs_rows_new(state->arena, decoder->form.max_shots, qs_subject_faults(subject));
    QS_TRY(qs_decoder_init(state->arena, whole, &state->options, &form, &state->alone,
                           &state->inner, error));
    state->layers = layers;
    return QSEAM_OK;
}

static qseam_status init(qs_arena *arena, qs_subject subject, qs_team *team, qs_decoder *decoder,
                         qseam_error *error) {
    const qs_batch_form *form = &decoder->form;
    unrolling *state = decoder->state = QS_NEW(arena, unrolling, 1);
    qs_arena *for_inner = qs_arena_child(arena);
    QS_TRY(qs_team_agree(team, qs_arena_status(arena, error), error));
    state->arena = for_inner;
    state->alone = qs_team_of_one();
    state->most_layers = qs_min(form->layers, qs_most_layers_unrolled(subject, &decoder->options));
    if (form->layers == QS_ANY_LAYERS) {
        state->windowed =
            (qs_decoder){.subject = subject, .options = decoder->options, .form = *form};
        QS_TRY(qs_operations_of(&decoder->options)
                   ->init(arena, subject, team, &state->windowed, error));
        state->parts = *state->windowed.parts[QS_X_ERRORS];
    } else {
        QS_TRY(qs_choose_parts(arena, subject, team, 1, &state->parts, error));
        QS_TRY(qs_team_agree(team, build_inner(decoder, form->layers, error), error));
    }
    state->held_a_shot = state->most_layers + form->max_layers;
    QS_EACH_TYPE (pauli, form) {
        decoder->parts[pauli] = &state->parts;
        if (form->max_layers < form->layers || subject.in_layers)
            state->held[pauli] = qs_slice_rows(arena, &state->parts.detectors[pauli],
                                               form->max_shots * state->held_a_shot);
    }
    return QSEAM_OK;
}

static void copy_rows(qs_rows to, size_t first_to, qs_rows from, size_t first_from, size_t count) {
    if (to.data)
        memcpy(qs_row(to, first_to), qs_row(from, first_from), count * to.stride);
}

/* ---- Whole shots */

static void join_layers(const qs_decoder *decoder, size_t shots) {
    const unrolling *state = decoder->state;
    qs_index first_of_type = 0;
    qs_rows_clear(state->rows, shots);
    QS_EACH_TYPE (pauli, &decoder->form) {
        const qs_slice *slice = &state->parts.detectors[pauli];
        bool is_held = state->held[pauli].data;
        qs_rows given = is_held ? state->held[pauli] : decoder->batches[pauli].syndromes;
        size_t a_shot = is_held ? state->held_a_shot : state->layers;
        for (size_t shot = 0; shot < shots; shot++)
            for (size_t t = 0; t < state->layers; t++)
                for (const struct qs_run *run = slice->own.runs;
                     run < slice->own.runs + slice->own.count; run++)
                    qs_bits_xor(qs_row(state->rows, shot),
                                t * state->graph.detectors_a_layer + first_of_type + run->in_frame,
                                qs_row(given, shot * a_shot + t), run->in_slice, run->bits);
        first_of_type += slice->row_bits;
    }
    qs_team_reduce(state->parts.team, QS_XOR_BYTES, state->rows.data, shots * state->rows.stride);
}

static void translate_correction(const unrolling *state, const uint8_t *errors, uint8_t *bits) {
    QS_EACH_BIT (e, errors, 0, state->stored.errors) {
        qs_typed_bit found[QS_MOST_CORRECTION_BITS] = {{.bit = e}};
        uint32_t count =
            state->fault_of
                ? state->graph.operations->correction_bits(&state->graph, state->fault_of[e], found)
                : 1;
        while (count-- > 0)
            qs_bit_flip(bits, found[count].bit);
    }
}

/* Collective. Each rank has the rows of its own shots, and gets those of all. */
static void share_rows(qs_team *team, qs_rows all, size_t shots, qs_rows own, size_t first,
                       size_t count) {
    if (!all.data)
        return;
    qs_rows_clear(all, shots);
    copy_rows(all, first, own, 0, count);
    qs_team_reduce(team, QS_XOR_BYTES, all.data, shots * all.stride);
}

static void share_outputs(const unrolling *state, const qs_batch *batch, size_t first,
                          size_t count) {
    qs_team *team = state->parts.team;
    const qs_batch *own = &state->inner.batches[QS_X_ERRORS];
    const qs_rows pairs[][2] = {
        {batch->predictions, own->predictions},
        {{.data = batch->outcomes, .stride = 1}, {.data = own->outcomes, .stride = 1}},
        {qs_float_rows(batch->confidence), qs_float_rows(own->confidence)},
        {qs_float_rows(batch->weights), qs_float_rows(own->weights)}};
    for (size_t i = 0; i < QS_COUNT(pairs); i++)
        share_rows(team, pairs[i][0], batch->shots, pairs[i][1], first, count);
    if (!batch->corrections.data)
        return;
    qs_rows_clear(state->corrections, batch->shots);
    for (size_t shot = 0; shot < count; shot++)
        translate_correction(state, qs_row(own->corrections, shot),
                             qs_row(state->corrections, first + shot));
    qs_team_reduce(team, QS_XOR_BYTES, state->corrections.data,
                   batch->shots * state->corrections.stride);
    qs_rows_clear(batch->corrections, batch->shots);
    for (size_t shot = 0; shot < batch->shots; shot++)
        qs_runs_scatter(&state->parts.faults.own, qs_row(batch->corrections, shot),
                        qs_row(state->corrections, shot));
}

static qseam_status decode_whole(qs_decoder *decoder, uint64_t layers, qseam_error *error) {
    unrolling *state = decoder->state;
    qs_team *team = state->parts.team;
    qs_batch *own = &state->inner.batches[QS_X_ERRORS];
    size_t shots = decoder->batches[QS_X_ERRORS].shots, each = qs_ceil_div(shots, team->size);
    size_t first = qs_min(shots, team->rank * each), count = qs_min(each, shots - first);
    if (layers != state->layers)
        QS_TRY(qs_team_agree(team, build_inner(decoder, layers, error), error));
    join_layers(decoder, shots);
    for (size_t shot = 0; shot < count; shot++)
        memcpy(qs_row(own->syndromes, shot), qs_row(state->rows, first + shot),
               own->syndromes.stride);
    own->stop = decoder->batches[QS_X_ERRORS].stop;
    QS_TRY(qs_team_agree(
        team, count ? qs_decode(&state->inner, count, qs_all_layers(1), error) : QSEAM_OK, error));
    QS_EACH_PREDICTED_TYPE (pauli, decoder->subject, &decoder->form)
        share_outputs(state, &decoder->batches[pauli], first, count);
    if (decoder->batches[QS_X_ERRORS].listener)
        QS_EACH_BIT (e, own->corrections.data, 0, state->stored.errors)
            qs_tell_listener(decoder->batches, &state->graph, state->fault_of[e]);
    decoder->totals = state->inner.totals;
    return QSEAM_OK;
}

/* ---- Streams */

static qseam_status pass_on_held(qs_decoder *decoder, uint64_t held, bool ends,
                                 qseam_error *error) {
    unrolling *state = decoder->state;
    for (qs_layer_range layers = {0}; layers.first < held; layers.first += layers.count) {
        layers.count = qs_min(decoder->form.max_layers, held - layers.first);
        layers.is_last = ends && layers.first + layers.count == held;
        QS_EACH_TYPE (pauli, &decoder->form)
            for (size_t shot = 0; shot < decoder->batches[pauli].shots; shot++)
                copy_rows(decoder->batches[pauli].syndromes, shot * layers.count,
                          state->held[pauli], shot * state->held_a_shot + layers.first,
                          layers.count);
        QS_TRY(qs_pass_on(decoder, &state->windowed, layers, error));
    }
    return QSEAM_OK;
}

static qseam_status decode(qs_decoder *decoder, qs_layer_range layers, qseam_error *error) {
    unrolling *state = decoder->state;
    uint64_t come = layers.first + layers.count;
    state->is_windowed = come > state->most_layers;
    QS_EACH_TYPE (pauli, &decoder->form)
        if (layers.first == 0)
            qs_rows_clear(decoder->batches[pauli].predictions, decoder->batches[pauli].shots);
    if (layers.first > state->most_layers)
        return qs_pass_on(decoder, &state->windowed, layers, error);
    QS_EACH_TYPE (pauli, &decoder->form)
        for (size_t shot = 0; shot < decoder->batches[pauli].shots; shot++)
            copy_rows(state->held[pauli], shot * state->held_a_shot + layers.first,
                      decoder->batches[pauli].syndromes, shot * layers.count, layers.count);
    if (come > state->most_layers)
        return pass_on_held(decoder, come, layers.is_last, error);
    return layers.is_last ? decode_whole(decoder, come, error) : QSEAM_OK;
}

static uint64_t committed_layers(const qs_decoder *decoder, size_t shot) {
    const unrolling *state = decoder->state;
    return state->is_windowed
               ? qs_operations_of(&decoder->options)->committed_layers(&state->windowed, shot)
               : 0;
}

/* ---- Costs */

static qs_work_shape shape(const qs_workload *load) {
    uint64_t threads = (uint64_t)load->decoder->threads;
    return (qs_work_shape){.layers_in_view = qs_min(load->form.layers, UINT32_MAX),
                           .meeting_faults = load->shots > 1 ? 1e5 : 1e12,
                           .batch_unit = QS_VECTOR_SLACK * threads,
                           .least_shots_together = threads};
}

static double bytes(const qs_workload *load, uint32_t ranks) {
    enum { LAYER_LINK_BYTES = 1500, STORED_LINK_BYTES = 200 };
    (void)ranks;
    uint64_t layers =
        qs_min(load->form.layers, qs_most_layers_unrolled(load->subject, load->decoder));
    return (load->subject.circuit ? LAYER_LINK_BYTES : STORED_LINK_BYTES) *
           (double)qs_subject_links(load->subject) * (double)layers;
}

static uint64_t longest_batch(const qs_workload *load, uint32_t ranks, uint64_t quick) {
    enum { SLOWER_THAN_A_CODE = 8 };
    uint64_t unit = shape(load).batch_unit * ranks;
    return unit * qs_max(1, quick / SLOWER_THAN_A_CODE / unit);
}

const qs_operations qs_unrolled_operations = {.init = init,
                                              .decode = decode,
                                              .committed_layers = committed_layers,
                                              .shape = shape,
                                              .bytes = bytes,
                                              .longest_batch = longest_batch};
