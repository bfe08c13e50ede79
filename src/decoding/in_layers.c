/* A model's shots come as single rows. For a long model, this cuts them into layers, and gives
 * those to an inner decoder, which works through them in windows. */
#include "decoding/operations.h"
#include "partition/split.h"

/* The inner decoder gets about this many detectors of a shot at once. */
enum { DETECTORS_AT_ONCE = 1 << 18 };

typedef struct cutting {
    qs_parts parts;
    qs_decoder inner;
    qs_rows whole; /* each shot's detectors, padded to whole layers */
    uint8_t *layer;
} cutting;

static qs_workload inner_workload(const qs_workload *load) {
    const qs_periodic_model *model = load->subject.periodic;
    qs_workload inner = *load;
    inner.subject = qs_subject_in_layers(model);
    inner.form.layered = true;
    inner.form.layers = qs_layers_of_model(model);
    inner.form.max_layers =
        qs_min(inner.form.layers, qs_ceil_div(DETECTORS_AT_ONCE, model->detectors_a_layer));
    return inner;
}

static qseam_status init(qs_arena *arena, qs_subject subject, qs_team *team, qs_decoder *decoder,
                         qseam_error *error) {
    const qs_periodic_model *model = subject.periodic;
    qs_workload inner = inner_workload(&(qs_workload){.subject = subject, .form = decoder->form});
    cutting *state = decoder->state = QS_NEW(arena, cutting, 1);
    QS_TRY(qs_team_agree(team, qs_arena_status(arena, error), error));
    decoder->parts[QS_X_ERRORS] = &state->parts;
    state->whole =
        qs_rows_new(arena, decoder->form.max_shots, inner.form.layers * model->detectors_a_layer);
    state->layer = qs_rows_new(arena, 1, model->detectors_a_layer).data;
    QS_TRY(qs_choose_parts(arena, (qs_subject){.periodic = model}, team, 1, &state->parts, error));
    return qs_decoder_init(arena, inner.subject, &decoder->options, &inner.form, team,
                           &state->inner, error);
}

static void cut_layers(const cutting *state, size_t shots, qs_layer_range layers) {
    const qs_slice *slice = &state->inner.parts[QS_X_ERRORS]->detectors[QS_X_ERRORS];
    qs_rows rows = state->inner.batches[QS_X_ERRORS].syndromes;
    qs_rows_clear(rows, shots * layers.count);
    for (size_t shot = 0; shot < shots; shot++) {
        for (size_t t = 0; t < layers.count; t++) {
            memset(state->layer, 0, qs_bytes_for(slice->row_bits));
            qs_bits_xor(state->layer, 0, qs_row(state->whole, shot),
                        (layers.first + t) * slice->row_bits, slice->row_bits);
            qs_runs_scatter(&slice->own, qs_row(rows, shot * layers.count + t), state->layer);
        }
    }
}

static qseam_status decode(qs_decoder *decoder, qs_layer_range one_row, qseam_error *error) {
    (void)one_row;
    cutting *state = decoder->state;
    const qs_batch *batch = &decoder->batches[QS_X_ERRORS];
    qs_batch *inner = &state->inner.batches[QS_X_ERRORS];
    const qs_batch_form *form = &state->inner.form;
    qs_rows_clear(state->whole, batch->shots);
    for (size_t shot = 0; shot < batch->shots; shot++)
        qs_runs_gather(&state->parts.detectors[QS_X_ERRORS].own, qs_row(state->whole, shot),
                       qs_row(batch->syndromes, shot));
    qs_team_reduce(state->parts.team, QS_XOR_BYTES, state->whole.data,
                   batch->shots * state->whole.stride);
    /* The two decoders have the same slice of the errors, so they can share all their outputs. */
    qs_rows layers_at_once = inner->syndromes;
    *inner = *batch;
    inner->syndromes = layers_at_once;
    for (uint64_t done = 0; done < form->layers; done += form->max_layers) {
        cut_layers(state, batch->shots, qs_next_layers(form, done));
        QS_TRY(qs_decode(&state->inner, batch->shots, qs_next_layers(form, done), error));
    }
    decoder->totals = state->inner.totals;
    return QSEAM_OK;
}

static qs_work_shape shape(const qs_workload *load) {
    qs_workload inner = inner_workload(load);
    qs_work_shape found = qs_workload_shape(&inner);
    found.window = 0;
    found.layers_in_view = 1;
    return found;
}

static double bytes(const qs_workload *load, uint32_t ranks) {
    qs_workload inner = inner_workload(load);
    inner.measures = false;
    return qs_workload_bytes(&inner, ranks) - qs_facts_of(load->subject).held_bytes +
           (double)load->subject.periodic->detectors / 8;
}

static uint64_t longest_batch(const qs_workload *load, uint32_t ranks, uint64_t quick) {
    qs_workload inner = inner_workload(load);
    return qs_min(qs_max(quick, (uint64_t)load->decoder->threads),
                  qs_workload_longest_batch(&inner, ranks));
}

const qs_operations qs_in_layers_operations = {
    .init = init, .decode = decode, .shape = shape, .bytes = bytes, .longest_batch = longest_batch};
