/* Moving bit rows between a caller's buffers and a rank's slices. The caller's rows are whole, and
 * lack the QS_BITS_SLACK bytes that base/bits.h needs after a row. */
#ifndef QS_API_ROWS_H
#define QS_API_ROWS_H

#include "base/slice.h"
#include "job/groups.h"

/* Some consecutive shots, layers or rows of a caller's buffer. Nothing is moved to or from a NULL
 * buffer. */
typedef struct qs_stretch {
    uint64_t first;
    size_t count;
} qs_stretch;

/* Collective. The workload's form, with as many shots as the whole team should take at once, or
 * with `shots` if that is not 0. Refuses a workload that cannot fit in memory. */
qseam_status qs_choose_batch(qs_team *team, const qs_workload *load, uint64_t shots,
                             qs_batch_form *form, qseam_error *error);

/* Local. Fails if one of the rows has a one after its last bit, and the slice holds that byte. */
qseam_status qs_require_zero_padding(const char *name, const qs_slice *slice, const uint8_t *whole,
                                     uint64_t shots, uint64_t layers, qseam_error *error);

/* Local. */
void qs_take_slices(const qs_slice *slice, const uint8_t *whole, qs_stretch stretch, qs_rows rows);

/* Collective. Gives every rank the whole rows; `whole` is NULL on all ranks or on none. Other
 * ranks' bits must be zero in `rows`. */
void qs_give_slices(const qs_slice *slice, qs_team *team, qs_rows rows, qs_stretch stretch,
                    uint8_t *whole);

/* Local. For rows that are whole already. */
void qs_give_rows(qs_rows rows, qs_stretch stretch, uint8_t *whole);

/* Collective. Fails if the batch's `stop` is set on some rank. `done` counts the finished shots,
 * for the message. */
qseam_status qs_require_no_stop(qs_team *team, const qseam_batch *batch, uint64_t done,
                                qseam_error *error);

#endif
