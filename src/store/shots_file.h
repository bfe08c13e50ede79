/* Finding the tables of a shots file, whoever wrote it. */
#ifndef QS_STORE_SHOTS_FILE_H
#define QS_STORE_SHOTS_FILE_H

#include "noise/noise.h"
#include "store/data_file.h"

/* Where to look. A NULL path means the usual one, if the file has it. */
typedef struct qs_shots_query {
    const char *syndromes[QS_PAULIS], *erasures;
    qs_layout layout;
} qs_shots_query;

typedef struct qs_shots_file {
    qs_h5 file;
    uint64_t shots;
    qs_table syndromes[QS_PAULIS], observables[QS_PAULIS], erasures[QS_PAULIS];
    qs_warnings warnings; /* of data that is absent, or will not be read */
} qs_shots_file;

/* Collective, and so is freeing the arena. */
qseam_status qs_shots_file_open(qs_arena *arena, qs_team *team, const qs_code *code,
                                const char *path, const qs_shots_query *query, qs_shots_file *shots,
                                qseam_error *error);

/* Local. Fails if writing `path` would touch another file that holds some of the shots. */
qseam_status qs_shots_spare_sources(const qs_shots_file *shots, const char *path,
                                    qseam_error *error);

/* Local. A qs_blueprint's `annotate`, for a qs_noise. */
qseam_status qs_noise_write(const qs_h5 *file, const void *noise, qseam_error *error);

/* Local. Turns an error rate, as `sample` takes it, into that of one type of error under the noise
 * that the file records. A negative rate is first taken from the file. */
qseam_status qs_shots_flip_rate(const qs_h5 *file, double *p, qseam_error *error);

/* Local. Where a file keeps one type's syndromes, or NULL. */
const char *qs_shots_usual_path(const qs_h5 *file, qs_pauli pauli);

/* The full path of a name in the same group as a dataset, or NULL without memory. */
const char *qs_path_beside(qs_arena *arena, const char *dataset, const char *name);

#endif
