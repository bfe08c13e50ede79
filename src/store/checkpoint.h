/* How far a result file has come, and which run it belongs to. */
#ifndef QS_STORE_CHECKPOINT_H
#define QS_STORE_CHECKPOINT_H

#include "options/options.h"
#include "store/data_file.h"

/* Counts of shots. With both types of error, a shot counts once if it applies to either type. */
typedef struct qs_tally {
    uint64_t failures, gave_up, impossible;
} qs_tally;

/* The dataset /checkpoint holds these numbers in order, and then their hash. */
typedef struct qs_checkpoint {
    uint64_t done; /* all shots before this one are on disk */
    qs_tally either, each[QS_PAULIS];
    uint64_t forced_cuts; /* earlier releases left this out */
} qs_checkpoint;

/* In a run's options, this comes before the revision of a decoder that has one. */
#define QS_REVISION_MARK " # revision "

/* A run may continue another only if its options and inputs are equal. */
typedef struct qs_identity {
    const char *options; /* all that decide the result, as they would be typed */
    const char *inputs;  /* a digest of the shots */
    /* These become attributes of their own. */
    const qs_decoder_options *decoder;
    qs_scope scope;
    uint64_t cycles;
} qs_identity;

/* Local. A qs_blueprint's `annotate`, for a qs_identity. */
qseam_status qs_identity_write(const qs_h5 *file, const void *identity, qseam_error *error);

/* Local. Fails unless the result file belongs to the same run. One that `is_finished` may be from
 * another revision of the decoder, since nothing will be added to it. */
qseam_status qs_checkpoint_load(const qs_h5 *file, qs_subject subject, const qs_identity *identity,
                                bool is_finished, qs_checkpoint *checkpoint, qseam_error *error);

/* Collective. From then on a run that fails keeps its unfinished file. */
qseam_status qs_checkpoint_save(const qs_data_file *data, const qs_checkpoint *checkpoint,
                                qseam_error *error);

/* Collective. Sets the attribute `forced_cuts`, which is 0 while the file is unfinished. */
qseam_status qs_record_forced_cuts(const qs_data_file *data, uint64_t count, qseam_error *error);

#endif
