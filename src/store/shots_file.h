/* Finding the tables of a shots file, whoever wrote it. */
#ifndef QS_STORE_SHOTS_FILE_H
#define QS_STORE_SHOTS_FILE_H

#include "store/data_file.h"
#include "store/priors.h"

/* Where to look. A NULL path means the usual one, if the file has it. */
typedef struct qs_shots_query {
    const char *syndromes[QS_PAULIS], *erasures;
    qs_layout layout;
    bool priors; /* they are read beside syndromes too, and not only beside layers */
} qs_shots_query;

typedef struct qs_shots_file {
    qs_h5 file;
    uint64_t shots;
    uint64_t layers; /* 0 without a layer axis */
    /* With layers, or for a stored model, `syndromes` holds detectors or else measurements. */
    bool measurements[QS_PAULIS];
    qs_table syndromes[QS_PAULIS], observables[QS_PAULIS], erasures[QS_PAULIS];
    qs_priors priors[QS_PAULIS];
    qs_warnings warnings; /* of data that is absent, or will not be read */
} qs_shots_file;

/* Collective, and so is freeing the arena. */
qseam_status qs_shots_file_open(qs_arena *arena, qs_team *team, qs_subject subject,
                                const char *path, const qs_shots_query *query, qs_shots_file *shots,
                                qseam_error *error);

/* Local. Fails if writing `path` would touch another file that holds some of the shots. */
qseam_status qs_shots_spare_sources(const qs_shots_file *shots, const char *path,
                                    qseam_error *error);

/* Local. The dimensions of an array of numbers, up to 3. It is 0 for anything else. */
int qs_dimensions_of(const qs_h5 *file, const char *path);

/* Whether this is the last name in the path. */
bool qs_is_named(const char *path, const char *name);

/* Local. Where a file keeps one type's syndromes, or NULL. */
const char *qs_shots_usual_path(const qs_h5 *file, qs_pauli pauli);

/* The full path of a name in the same group as a dataset, or NULL without memory. */
const char *qs_path_beside(qs_arena *arena, const char *dataset, const char *name);

#endif
