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

/* Collective. Opens the shots, takes from them what the options do not say of the noise, and
 * completes the options. The workload points at those, and its subject has any circuit. */
qseam_status qs_open_shots_to_decode(qs_arena *arena, qs_subject subject, const char *path,
                                     const qseam_job *job, qs_team *world,
                                     qs_decoder_options *options, qs_shots_file *file,
                                     qs_workload *load, qseam_error *error);

/* Local. Fails unless the file has the shot that --shot names. */
qseam_status qs_require_shot(const qs_shots_file *file, uint64_t shot, qseam_error *error);

/* Local. Reads one shot's flips. If the file has none, *flips stays as it is. */
qseam_status qs_read_flips(qs_arena *arena, const qs_shots_file *file, qs_subject subject,
                           qs_pauli pauli, uint64_t shot, qs_rows *flips, qseam_error *error);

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
