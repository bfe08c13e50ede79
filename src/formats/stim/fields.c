#include "formats/stim/fields.h"

#include <inttypes.h>

enum { BATCH_BYTES = 1 << 20, MOST_BATCH_GIB = 2 };

bool qs_converts_type(const qs_conversion *job, qs_pauli pauli) {
    if (job->subject.circuit && job->content == QS_DETECTORS)
        return true;
    bool is_second = pauli == QS_Z_ERRORS && qs_channel_has(job->channel, QS_X_ERRORS);
    return qs_channel_has(job->channel, pauli) && !(is_second && job->content == QS_ERASURES);
}

static bool has_field(const qs_conversion *job, qs_content content, qs_pauli pauli) {
    return qs_converts_type(job, pauli) &&
           (content == QS_DETECTORS || qs_subject_predicts(job->subject, pauli));
}

static qs_index bits_a_layer(const qs_conversion *job, qs_content content) {
    qs_index bits = 0;
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        bits += has_field(job, content, pauli) ? qs_content_bits(job->subject, content, pauli) : 0;
    return bits;
}

static void add_fields(const qs_conversion *job, qs_content content, uint64_t layers,
                       qs_shot_fields *found) {
    qs_index first = found->shape.bits, step = bits_a_layer(job, content), lacking = 0;
    const qs_memory_experiment *circuit = job->subject.circuit;
    if (circuit && content == QS_DETECTORS)
        lacking = qs_subject_detectors(job->subject, !circuit->kept);
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        if (!has_field(job, content, pauli))
            continue;
        qs_index bits = qs_content_bits(job->subject, content, pauli);
        found->fields[found->count++] =
            (qs_shot_field){.content = content,
                            .pauli = pauli,
                            .layers = layers,
                            .bits = bits,
                            .first_bit = first,
                            .layer_step = step,
                            .lacking = lacking,
                            .is_lacking = !qs_subject_predicts(job->subject, pauli)};
        first += bits;
    }
    found->shape.bits += layers * step - 2 * lacking;
}

/* What the format dets puts before the number of a bit. */
static char letter_of(qs_content content) {
    if (content == QS_SYNDROMES || content == QS_DETECTORS)
        return 'D';
    return content == QS_OBSERVABLES || content == QS_PREDICTIONS ? 'L' : 'M';
}

qseam_status qs_find_fields(const qs_conversion *job, qs_shot_fields *found, qseam_error *error) {
    enum { ROW_OVERHEAD = 8 }; /* the bytes of a table's row that checksums take in memory */
    uint64_t layers = qs_max(1, job->layers), group = job->format == QS_PTB64 ? QS_PTB64_GROUP : 1;
    qs_index layer_bits = bits_a_layer(job, job->content);
    double shot_bytes = (double)layers * (double)(qs_bytes_for(layer_bits) + ROW_OVERHEAD);
    if (layers > 1 && shot_bytes * (double)group > MOST_BATCH_GIB * 0x1p30)
        return QS_BAD_INPUT(
            error,
            "a shot of %" PRIu64 " layers of %" PRIu64 " bits is too long for "
            "Stim's formats: converting holds %s in memory, and the limit is %d GiB",
            layers, layer_bits, group > 1 ? "64 shots" : "a whole shot", MOST_BATCH_GIB);
    if (job->subject.circuit && job->content == QS_DETECTORS)
        QS_TRY(qs_check_cycles(layers - 1, error));
    *found = (qs_shot_fields){.shape = {job->format, .letter = letter_of(job->content)}};
    add_fields(job, job->content, layers, found);
    if (job->appended) {
        add_fields(job, QS_OBSERVABLES, 1, found);
        found->shape.appended = bits_a_layer(job, QS_OBSERVABLES);
    }
    size_t bytes = (size_t)shot_bytes + qs_bytes_for(found->shape.appended);
    found->batch = group * qs_ceil_div(BATCH_BYTES, group * bytes);
    return QSEAM_OK;
}

/* Where a row of the field starts in Stim's row. Returns how many bits it has there. */
static qs_index find_row(const qs_shot_field *field, size_t row, qs_index *start) {
    uint64_t layer = row % field->layers;
    bool is_short = field->lacking && (layer == 0 || layer + 1 == field->layers);
    *start = (is_short ? 0 : field->first_bit) + layer * field->layer_step -
             (layer ? field->lacking : 0);
    return is_short && field->is_lacking ? 0 : field->bits;
}

void qs_take_field(const qs_shot_field *field, qs_rows table, qs_rows stim, size_t shots) {
    for (size_t row = 0; row < shots * field->layers; row++) {
        qs_index start = 0, bits = find_row(field, row, &start);
        qs_bits_xor(qs_row(table, row), 0, qs_row(stim, row / field->layers), start, bits);
    }
}

void qs_put_field(const qs_shot_field *field, qs_rows stim, qs_rows table, size_t shots) {
    for (size_t row = 0; row < shots * field->layers; row++) {
        qs_index start = 0, bits = find_row(field, row, &start);
        qs_bits_xor(qs_row(stim, row / field->layers), start, qs_row(table, row), 0, bits);
    }
}
