#include "api/rows.h"

#include <inttypes.h>

qseam_status qs_choose_batch(qs_team *team, const qs_workload *load, uint64_t shots,
                             qs_batch_form *form, qseam_error *error) {
    QS_SCRATCH(scratch);
    qseam_job job = QSEAM_JOB_DEFAULTS;
    job.ranks_per_shot = team->size;
    job.batch = shots;
    qs_groups groups;
    QS_TRY(qs_groups_form(&scratch, team, &job, load, &groups, error));
    *form = groups.form;
    return QSEAM_OK;
}

static bool holds_last_byte(const qs_slice *slice) {
    const qs_spans *reads = &slice->reads;
    const struct qs_span *last = reads->count ? &reads->spans[reads->count - 1] : NULL;
    return last && last->in_row + last->bytes == qs_bytes_for(slice->row_bits);
}

qseam_status qs_require_zero_padding(const char *name, const qs_slice *slice, const uint8_t *whole,
                                     uint64_t shots, uint64_t layers, qseam_error *error) {
    size_t stride = qs_bytes_for(slice->row_bits);
    unsigned used = slice->row_bits % 8;
    if (!whole || !used || !holds_last_byte(slice))
        return QSEAM_OK;
    for (uint64_t row = 0; row < shots * layers; row++)
        if (whole[row * stride + stride - 1] >> used)
            return QS_BAD_INPUT(error,
                                "the %s of shot %" PRIu64 " have a one in the padding after their "
                                "%" PRIu64 " bits; expected the lowest bit of each byte first",
                                name, row / layers, slice->row_bits);
    return QSEAM_OK;
}

void qs_take_slices(const qs_slice *slice, const uint8_t *whole, qs_stretch stretch, qs_rows rows) {
    size_t stride = qs_bytes_for(slice->row_bits);
    for (size_t shot = 0; whole && shot < stretch.count; shot++) {
        for (size_t i = 0; i < slice->reads.count; i++) {
            struct qs_span span = slice->reads.spans[i];
            memcpy(qs_row(rows, shot) + span.in_slice,
                   whole + (stretch.first + shot) * stride + span.in_row, span.bytes);
        }
    }
}

void qs_give_slices(const qs_slice *slice, qs_team *team, qs_rows rows, qs_stretch stretch,
                    uint8_t *whole) {
    if (!whole)
        return;
    size_t stride = qs_bytes_for(slice->row_bits);
    uint8_t *target = whole + stretch.first * stride;
    if (team->size > 1)
        memset(target, 0, stretch.count * stride);
    for (size_t shot = 0; shot < stretch.count; shot++) {
        for (size_t i = 0; i < slice->reads.count; i++) {
            struct qs_span span = slice->reads.spans[i];
            memcpy(target + shot * stride + span.in_row, qs_row(rows, shot) + span.in_slice,
                   span.bytes);
        }
    }
    qs_team_reduce(team, QS_XOR_BYTES, target, stretch.count * stride);
}

void qs_give_rows(qs_rows rows, qs_stretch stretch, uint8_t *whole) {
    if (whole)
        memcpy(whole + stretch.first * rows.stride, rows.data, stretch.count * rows.stride);
}

qseam_status qs_require_no_stop(qs_team *team, const qseam_batch *batch, uint64_t done,
                                qseam_error *error) {
    if (qs_team_any(team, batch->stop && *batch->stop))
        return QS_FAILED(error, "stopped after %" PRIu64 " of %" PRIu64 " shots", done,
                         batch->shots);
    return QSEAM_OK;
}
