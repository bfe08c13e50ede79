#include "store/shots_file.h"

#include <inttypes.h>

static const char *if_present(const qs_h5 *file, const char *path) {
    return qs_h5_has(file, path) ? path : NULL;
}

const char *qs_shots_usual_path(const qs_h5 *file, qs_pauli pauli) {
    const char *path = if_present(file, qs_content_path(QS_SYNDROMES, pauli));
    return !path && pauli == QS_X_ERRORS ? if_present(file, "/syndromes") : path;
}

/* Naming either type's syndromes leaves the other type out. */
static qs_shots_query complete_query(const qs_h5 *file, qs_shots_query query) {
    if (!query.syndromes[QS_X_ERRORS] && !query.syndromes[QS_Z_ERRORS])
        for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
            query.syndromes[pauli] = qs_shots_usual_path(file, pauli);
    if (!query.erasures)
        query.erasures = if_present(file, qs_content_path(QS_ERASURES, QS_X_ERRORS));
    return query;
}

/* The first table that is opened sets the number of shots. */
static qseam_status open_table(qs_arena *arena, qs_shots_file *shots, const char *path,
                               qs_index bits, qs_layout layout, qs_table *table,
                               qseam_error *error) {
    if (!path)
        return QSEAM_OK;
    QS_TRY(qs_table_open(arena, &shots->file, path, bits, layout, table, error));
    if (shots->shots != UINT64_MAX && table->shots != shots->shots)
        return QS_BAD_INPUT(error,
                            "%s: %s has %" PRIu64 " shots, but the first syndromes have %" PRIu64,
                            shots->file.path, path, table->shots, shots->shots);
    shots->shots = table->shots;
    return QSEAM_OK;
}

static const char *truth_beside(qs_arena *arena, const char *syndromes) {
    const char *path = syndromes + strspn(syndromes, "/"), *slash = strrchr(path, '/');
    return qs_arena_format(arena, "/%.*sobservables", slash ? (int)(slash + 1 - path) : 0, path);
}

/* Observables beside both types' syndromes could be either's, and so count for neither. */
static qseam_status open_type(qs_arena *arena, const qs_code *code, const qs_shots_query *query,
                              qs_pauli pauli, qs_shots_file *shots, qseam_error *error) {
    const char *path = query->syndromes[pauli], *other = query->syndromes[!pauli];
    const char *truth = truth_beside(arena, path),
               *others = other ? truth_beside(arena, other) : "";
    QS_TRY(qs_arena_status(arena, error));
    QS_TRY(open_table(arena, shots, path, qs_content_bits(code, QS_SYNDROMES, pauli), query->layout,
                      &shots->syndromes[pauli], error));
    if (strcmp(truth, others) == 0)
        return QSEAM_OK;
    return open_table(arena, shots, if_present(&shots->file, truth),
                      qs_content_bits(code, QS_OBSERVABLES, pauli), query->layout,
                      &shots->observables[pauli], error);
}

static qseam_status find_tables(qs_arena *arena, const qs_code *code, const qs_shots_query *asked,
                                qs_shots_file *shots, qseam_error *error) {
    QS_TRY(qs_h5_expect(&shots->file, QS_SHOTS_FORMAT, code->id, error));
    qs_shots_query query = complete_query(&shots->file, *asked);
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        if (query.syndromes[pauli])
            QS_TRY(open_type(arena, code, &query, pauli, shots, error));
    if (shots->shots == UINT64_MAX)
        return QS_BAD_INPUT(error,
                            "%s has neither /x_errors/syndromes nor /z_errors/syndromes; name "
                            "another dataset with --x-syndromes or --z-syndromes",
                            shots->file.path);
    return open_table(arena, shots, query.erasures, code->qubits, query.layout, &shots->erasures,
                      error);
}

qseam_status qs_shots_file_open(qs_arena *arena, qs_team *team, const qs_code *code,
                                const char *path, const qs_shots_query *query, qs_shots_file *shots,
                                qseam_error *error) {
    *shots = (qs_shots_file){.shots = UINT64_MAX};
    QS_TRY(qs_h5_open_together(arena, team, path, false, &shots->file, error));
    return qs_team_agree(team, find_tables(arena, code, query, shots, error), error);
}

qseam_status qs_noise_write(const qs_h5 *file, const void *noise, qseam_error *error) {
    const qs_noise *n = noise;
    QS_TRY(qs_h5_set_text(file, "noise", qs_channel_names[n->channel], error));
    QS_TRY(qs_h5_set_number(file, "p", H5T_NATIVE_DOUBLE, &n->p, error));
    QS_TRY(qs_h5_set_number(file, "erasure", H5T_NATIVE_DOUBLE, &n->erasure, error));
    return qs_h5_set_number(file, "seed", H5T_NATIVE_UINT64, &n->seed, error);
}

/* The attribute `noise` of a user's own file may mean anything, so an unknown one is passed over.
 */
qseam_status qs_shots_flip_rate(const qs_h5 *file, double *p, qseam_error *error) {
    QS_SCRATCH(scratch);
    const char *noise = "";
    qseam_status status = qs_h5_get_text(&scratch, file, "noise", &noise, error);
    if (status == QSEAM_FAILED)
        return status;
    if (*p < 0)
        QS_TRY(qs_h5_get_number(file, "p", H5T_NATIVE_DOUBLE, p, error));
    if (!(*p >= 0 && *p <= 1))
        return QS_BAD_INPUT(error,
                            "the belief decoder needs an error rate, and %s records none from 0 to "
                            "1; give it with --p",
                            file->path);
    if (strcmp(noise, qs_channel_names[QS_NOISE_DEPOLARIZING]) == 0)
        *p = qs_channel_flip_rate(QS_NOISE_DEPOLARIZING, *p);
    return QSEAM_OK;
}
