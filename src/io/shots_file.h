/* Finding the tables of a shots file, whoever wrote it. */
#ifndef QS_IO_SHOTS_FILE_H
#define QS_IO_SHOTS_FILE_H

#include "io/data_file.h"
#include "noise/noise.h"

/* Where to look. A NULL path means the usual one, if the file has it. */
typedef struct qs_shots_query {
    const char *syndromes[QS_PAULIS], *erasures;
    qs_layout layout;
} qs_shots_query;

typedef struct qs_shots_file {
    qs_h5 file;
    uint64_t shots;
    qs_table syndromes[QS_PAULIS], observables[QS_PAULIS], erasures;
} qs_shots_file;

/* Collective, and so is freeing the arena. */
qseam_status qs_shots_file_open(qs_arena *arena, qs_team *team, const qs_code *code,
                                const char *path, const qs_shots_query *query, qs_shots_file *shots,
                                qseam_error *error);

/* Local. The noise that a file records, as a qs_blueprint's `annotate`, and back. Where the file
 * does not say, the channel comes out as QS_NOISE_X and p as negative. */
qseam_status qs_noise_write(const qs_h5 *file, const void *noise, qseam_error *error);
qseam_status qs_noise_read(const qs_h5 *file, qs_noise *noise, qseam_error *error);

#endif
