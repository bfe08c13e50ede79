#include "decoding/decoder.h"

#include "decoding/operations.h"

const qs_operations *qs_operations_of(const qs_decoder_options *options) {
    static const qs_operations *const all[QS_DECODERS] = {[QS_STAGED] = &qs_staged_operations,
                                                          [QS_BELIEF] = &qs_belief_operations,
                                                          [QS_GLOBAL] = &qs_global_operations};
    return all[options->kind];
}

const qs_operations *qs_operations_for(const qs_workload *load) {
    qs_subject subject = load->subject;
    const qs_batch_form *form = &load->form;
    const qs_operations *own = qs_operations_of(load->decoder);
    if (!subject.circuit &&
        (!subject.periodic || qs_has_priors(form) || form->erasures[QS_X_ERRORS]))
        return own;
    uint64_t most = qs_most_layers_unrolled(subject, load->decoder);
    if (subject.in_layers && form->layers > most && subject.periodic->has_likely_errors)
        return &qs_likely_errors_operations;
    if (subject.circuit || subject.in_layers)
        return form->layers <= most || (form->layers == QS_ANY_LAYERS && most > 0)
                   ? &qs_unrolled_operations
                   : own;
    return qs_layers_of_model(subject.periodic) <= most ? own : &qs_in_layers_operations;
}

const qs_abilities *qs_abilities_of(const qs_decoder_options *options) {
    return &qs_operations_of(options)->can;
}

/* ---- Choosing a decoder */

/* The first of the form's demands that a decoder cannot meet, or NULL. */
static const char *unmet_demand(qs_decoder_kind kind, qs_subject subject,
                                const qs_batch_form *form) {
    const qs_abilities *can = qs_abilities_of(&(qs_decoder_options){.kind = kind});
    if (!subject.code && !can->models)
        return "decode a detector error model or a check matrix";
    if (subject.code && subject.code->family != QS_SUBDIVIDED && !can->any_geometry)
        return "decode a layer code";
    if (subject.circuit && !can->models)
        return "decode circuit noise";
    if (qs_comes_in_layers(form) && !can->layers)
        return "decode the layers of noisy cycles";
    if (form->confidence && !can->confidence)
        return "say how sure it is of a shot";
    if (form->weights && !can->weights)
        return "weigh its corrections";
    return qs_has_priors(form) && !can->priors ? "use priors" : NULL;
}

qseam_status qs_choose_decoder(qs_decoder_options *options, qs_subject subject,
                               const qs_batch_form *form, qseam_error *error) {
    const char *demand = unmet_demand(options->kind, subject, form);
    if (!demand)
        return QSEAM_OK;
    qs_decoder_kind able = 0;
    while (able + 1 < QS_DECODERS && unmet_demand(able, subject, form))
        able++;
    /* Asking for one more output must not change the answers, so only the shots decide. */
    const qs_batch_form shots = {.layered = qs_comes_in_layers(form)};
    if (QS_GIVEN(options, kind) || !unmet_demand(options->kind, subject, &shots))
        return QS_BAD_INPUT(error, "the %s decoder cannot %s; choose the decoder %s",
                            qs_decoder_names[options->kind], demand, qs_decoder_names[able]);
    options->kind = able;
    return QSEAM_OK;
}

qseam_status qs_complete_options(qs_decoder_options *options, qs_subject subject,
                                 const qs_batch_form *form, qseam_error *error) {
    QS_TRY(qs_choose_decoder(options, subject, form, error));
    if (options->channel != QS_NOISE_DEPOLARIZING && !subject.circuit)
        options->channel = QS_NOISE_X;
    return qs_operations_of(options)->complete(options, subject, form, error);
}

qseam_status qs_add_circuit_of_options(qs_arena *arena, const qs_decoder_options *options,
                                       qs_subject *subject, qseam_error *error) {
    qs_pauli kept = QS_X_ERRORS;
    if (!subject->code || !*options->circuit)
        return QSEAM_OK;
    QS_TRY(qs_kept_by_circuit(options->channel, &kept, error));
    if (options->p < 0)
        return QS_BAD_INPUT(error,
                            "a circuit's rates are multiples of an error rate; give it as p");
    return qs_add_circuit(arena, options->circuit, kept, options->p, subject, error);
}

void qs_match_resources(qs_team *team, qs_decoder_options *options) {
    if (QS_GIVEN(options, kind) && !qs_abilities_of(options)->needs_equal_ranks)
        return;
    uint64_t least[] = {(uint64_t)options->threads, options->isa};
    qs_team_reduce(team, QS_MIN_UINT64, least, QS_COUNT(least));
    options->threads = (int64_t)least[0];
    options->isa = (qs_isa)least[1];
}

/* The two types inform each other through sum-product, so without rounds they are decoded apart. */
bool qs_decodes_jointly(const qs_decoder_options *options, const qs_batch_form *form) {
    return qs_abilities_of(options)->both_types_jointly &&
           options->channel == QS_NOISE_DEPOLARIZING && qs_type_count(form) == QS_PAULIS &&
           options->rounds > 0;
}

/* ---- Decoding */

static void allocate_batch(qs_arena *arena, qs_decoder *decoder, qs_pauli pauli) {
    const qs_batch_form *form = &decoder->form;
    const qs_parts *parts = decoder->parts[pauli];
    size_t shots = form->max_shots, rows = shots * form->max_layers,
           faults = 8 * parts->faults.bytes;
    qs_batch *batch = &decoder->batches[pauli];
    *batch =
        (qs_batch){.syndromes = qs_slice_rows(arena, &parts->detectors[pauli], rows),
                   .predictions = qs_rows_new(arena, shots, qs_subject_observables(parts->subject)),
                   .outcomes = qs_rows_new(arena, shots, 8).data,
                   .confidence = (float *)qs_rows_new(arena, shots, 8 * sizeof(float)).data};
    if (form->weights)
        batch->weights = (float *)qs_rows_new(arena, shots, 8 * sizeof(float)).data;
    if (form->erasures[pauli])
        batch->erasures = qs_slice_rows(arena, &parts->faults, rows);
    if (form->corrections)
        batch->corrections = qs_slice_rows(arena, &parts->faults, shots);
    if (form->priors[pauli] == QS_COMMON_PRIORS)
        batch->priors = (qs_chances){QS_NEW(arena, float, faults), 0};
    if (form->priors[pauli] == QS_PRIORS_BY_SHOT)
        batch->priors = (qs_chances){qs_arena_alloc(arena, shots, faults * sizeof(float)), faults};
    if (form->layers > 1)
        decoder->net_syndromes[pauli] = qs_slice_rows(arena, &parts->detectors[pauli], shots);
}

/* Erasures and priors speak of a model's errors as its file lists them. */
static qseam_status list_each_error(qs_arena *arena, qs_subject *subject, qseam_error *error) {
    const qs_stored_model *whole = subject->stored;
    if (subject->circuit)
        return QS_BAD_INPUT(error, "priors and erasures cannot be used with circuit noise; export "
                                   "the circuit, and decode its error model from Stim");
    if (subject->code)
        return QSEAM_OK;
    if (subject->periodic)
        QS_TRY(qs_unroll_model(arena, subject->periodic, "decoding with priors or erasures", &whole,
                               error));
    *subject = (qs_subject){0};
    return qs_unmerge(arena, whole, &subject->stored, error);
}

qseam_status qs_decoder_init(qs_arena *arena, qs_subject subject, const qs_decoder_options *options,
                             const qs_batch_form *form, qs_team *team, qs_decoder *decoder,
                             qseam_error *error) {
    if (qs_has_priors(form) || form->erasures[QS_X_ERRORS] || form->erasures[QS_Z_ERRORS])
        QS_TRY(qs_team_agree(team, list_each_error(arena, &subject, error), error));
    const qs_workload load = {.subject = subject, .form = *form, .decoder = options};
    *decoder = (qs_decoder){.subject = subject,
                            .operations = qs_operations_for(&load),
                            .options = *options,
                            .form = *form};
    QS_TRY(decoder->operations->init(arena, subject, team, decoder, error));
    QS_EACH_TYPE (pauli, form)
        allocate_batch(arena, decoder, pauli);
    return qs_team_agree(team, qs_arena_status(arena, error), error);
}

/* A detector is an outcome XOR the one before it, so the detectors add up to the latest outcome. */
static void follow_layers(const qs_decoder *decoder, qs_pauli pauli, qs_layer_range layers) {
    const qs_batch *batch = &decoder->batches[pauli];
    qs_rows net = decoder->net_syndromes[pauli];
    if (layers.first == 0)
        qs_rows_clear(net, batch->shots);
    for (size_t shot = 0; shot < batch->shots; shot++) {
        for (size_t layer = 0; layer < layers.count; layer++) {
            uint8_t *row = qs_row(batch->syndromes, shot * layers.count + layer);
            if (decoder->form.measurements[pauli])
                qs_bits_xor(row, 0, qs_row(net, shot), 0, 8 * net.stride);
            qs_bits_xor(qs_row(net, shot), 0, row, 0, 8 * net.stride);
        }
    }
}

qseam_status qs_decode(qs_decoder *decoder, size_t shots, qs_layer_range layers,
                       qseam_error *error) {
    QS_EACH_TYPE (pauli, &decoder->form) {
        decoder->batches[pauli].shots = shots;
        if (decoder->net_syndromes[pauli].data)
            follow_layers(decoder, pauli, layers);
    }
    const qs_team *team = decoder->parts[qs_first_type(&decoder->form)]->team;
    uint64_t other_exchanges = team->exchanges - decoder->totals.exchanges;
    uint64_t other_bytes = team->bytes_sent - decoder->totals.bytes_exchanged;
    QS_TRY(decoder->operations->decode(decoder, layers, error));
    decoder->totals.exchanges = team->exchanges - other_exchanges;
    decoder->totals.bytes_exchanged = team->bytes_sent - other_bytes;
    /* A joint correction has one weight. It goes with the X errors, so that the types' add up. */
    if (layers.is_last && qs_decodes_jointly(&decoder->options, &decoder->form) &&
        !decoder->parts[QS_X_ERRORS]->subject.circuit)
        qs_rows_clear(qs_float_rows(decoder->batches[QS_Z_ERRORS].weights), shots);
    return QSEAM_OK;
}

qseam_status qs_pass_on(qs_decoder *outer, qs_decoder *inner, qs_layer_range layers,
                        qseam_error *error) {
    memcpy(inner->batches, outer->batches, sizeof inner->batches);
    QS_TRY(qs_operations_of(&inner->options)->decode(inner, layers, error));
    outer->totals = inner->totals;
    return QSEAM_OK;
}

uint64_t qs_committed_layers(const qs_decoder *decoder, size_t shot) {
    return decoder->operations->committed_layers(decoder, shot);
}

size_t qs_list_kept_rows(const qs_decoder *decoder, qs_kept_rows kept[QS_MOST_KEPT_ROWS]) {
    size_t count = 0;
    QS_EACH_TYPE (pauli, &decoder->form) {
        const qs_batch *batch = &decoder->batches[pauli];
        const qs_parts *parts = decoder->parts[pauli];
        const qs_slice *faults = &parts->faults, *detectors = &parts->detectors[pauli];
        const qs_kept_rows outputs[] = {
            {NULL, qs_subject_observables(parts->subject), 1, batch->predictions},
            {NULL, 8, 1, {batch->outcomes, 1}},
            {NULL, 8 * sizeof(float), 1, qs_float_rows(batch->confidence)},
            {NULL, 8 * sizeof(float), 1, qs_float_rows(batch->weights)},
            {faults, faults->row_bits, 1, batch->corrections},
            {detectors, detectors->row_bits, 1, decoder->net_syndromes[pauli]}};
        for (size_t i = 0; i < QS_COUNT(outputs); i++)
            if (outputs[i].rows.data)
                kept[count++] = outputs[i];
        if (decoder->operations->list_kept_rows)
            count += decoder->operations->list_kept_rows(decoder, pauli, kept + count);
    }
    return count;
}
