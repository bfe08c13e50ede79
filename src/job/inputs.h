/* Reading the shots of a decoding job into its decoder's batches. */
#ifndef QS_JOB_INPUTS_H
#define QS_JOB_INPUTS_H

#include "decoding/decoder.h"
#include "job/doubts.h"
#include "store/shots_file.h"

typedef struct qs_inputs {
    const qs_shots_file *file;
    qs_decoder *decoder;
    qs_rows truth[QS_PAULIS];          /* the observables of a batch, on its group's rank 0 */
    qs_range *fault_ranges[QS_PAULIS]; /* the faults in each span of the slice */
    qs_lit_shots lit[QS_PAULIS];       /* as qs_inputs_digest found them */
} qs_inputs;

/* The form of the file's shots, without corrections or the size of a batch. */
qs_batch_form qs_form_of_shots(const qs_shots_file *file);

/* Local. Reads the priors that all shots have in common. */
qseam_status qs_inputs_init(qs_arena *arena, const qs_shots_file *file, qs_decoder *decoder,
                            qs_inputs *inputs, qseam_error *error);

/* Collective over the decoder's team. Reads some layers of a batch, and the rest of what the file
 * has on its shots. */
qseam_status qs_inputs_read(qs_inputs *inputs, qs_range shots, qs_layer_range layers,
                            qseam_error *error);

/* Collective over all ranks. Finds a hash of all the shots, which does not depend on the groups. It
 * refuses bad priors before any time is spent on decoding. */
qseam_status qs_inputs_digest(qs_inputs *inputs, const qs_groups *groups, uint64_t *digest,
                              qseam_error *error);

#endif
