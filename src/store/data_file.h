/* What shots files and result files have in common, and how they are written.
 *
 * Rank 0 makes the whole structure and reserves its space. After that ranks only fill in rows, so
 * a killed job leaves a file that opens, and a full disk shows at the start. */
#ifndef QS_STORE_DATA_FILE_H
#define QS_STORE_DATA_FILE_H

#include "model/batch.h"
#include "model/subject.h"
#include "store/transfer.h"

#define QS_SHOTS_FORMAT "qseam-shots"
#define QS_RESULT_FORMAT "qseam-result"

/* A sparse matrix that some shots files have: a row for each shot, with its faults in the graph. */
#define QS_FAULTS_GROUP "/faults"

typedef enum qs_content {
    QS_SYNDROMES,
    QS_OBSERVABLES,
    QS_FLIPS,
    QS_ERASURES, /* the same table for both types of error */
    QS_PREDICTIONS,
    QS_CORRECTIONS,
    QS_DETECTORS,
    QS_MEASUREMENTS,
    QS_STATUS,
    QS_CONFIDENCE, /* a float a shot, which is NaN until it is written */
    QS_WEIGHTS,    /* likewise */
    QS_CONTENTS
} qs_content;

static inline bool qs_may_have_layers(qs_content content) {
    return content == QS_DETECTORS || content == QS_MEASUREMENTS || content == QS_ERASURES;
}

/* Such as "/x_errors/syndromes". */
const char *qs_content_path(qs_content content, qs_pauli pauli);

/* The same for a code. A stored model's tables lie in the root, as "/detectors" does. */
const char *qs_content_path_for(qs_subject subject, qs_content content, qs_pauli pauli);

qs_index qs_content_bits(qs_subject subject, qs_content content, qs_pauli pauli);

typedef struct qs_blueprint {
    const char *format;
    qs_subject subject;
    uint64_t shots;
    bool holds[QS_PAULIS][QS_CONTENTS]; /* list erasures under one type only */

    /* Adds attributes and small datasets. It may be NULL. */
    qseam_status (*annotate)(const qs_h5 *file, const void *context, qseam_error *error);
    const void *context;

    uint64_t layers;    /* of the tables that may have layers, or 0 for no such axis */
    double other_bytes; /* of large datasets that `annotate` adds */
} qs_blueprint;

/* That of a shots file, without `annotate`. It has flips if the form has corrections. */
qs_blueprint qs_blueprint_of_shots(qs_subject subject, const qs_batch_form *form, uint64_t shots);

typedef struct qs_data_file {
    qs_team *team;
    qs_output *output;
    qs_arena *handles;
    qs_h5 file;
    qs_table tables[QS_PAULIS][QS_CONTENTS];
} qs_data_file;

/* All of these are collective, and so is freeing the arena, which removes an unfinished file
 * unless `output->keep` is set on rank 0. */

typedef enum qs_file_state { QS_FILE_NEW, QS_FILE_PARTIAL, QS_FILE_FINISHED } qs_file_state;

/* Makes "PATH.partial", or opens what the same blueprint made. A finished file is only read. */
qseam_status qs_data_file_start(qs_arena *arena, qs_team *team, const char *path,
                                const qs_blueprint *blueprint, qs_file_state state,
                                qs_data_file *data, qseam_error *error);

/* Waits until the disk holds every rank's writes. */
qseam_status qs_data_file_sync(const qs_data_file *data, qseam_error *error);

/* Closes the file and gives it its name. */
qseam_status qs_data_file_finish(qs_data_file *data, qseam_error *error);

#endif
