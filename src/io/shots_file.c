#include "io/shots_file.h"

#include "base/choice.h"

#include <inttypes.h>

static const char *if_present(const qs_h5 *file, const char *path) {
    return qs_h5_has(file, path) ? path : NULL;
}

/* Naming either type's syndromes leaves the other type out. A bare /syndromes is of X errors. */
static qs_shots_query complete_query(const qs_h5 *file, qs_shots_query query) {
    const char **syndromes = query.syndromes;
    if (!syndromes[QS_X_ERRORS] && !syndromes[QS_Z_ERRORS])
        for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
            syndromes[pauli] = if_present(file, qs_content_path(QS_SYNDROMES, pauli));
    if (!syndromes[QS_X_ERRORS] && !syndromes[QS_Z_ERRORS])
        syndromes[QS_X_ERRORS] = if_present(file, "/syndromes");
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

/* The truth lies beside its syndromes. */
static qseam_status open_type(qs_arena *arena, const qs_code *code, const qs_shots_query *query,
                              qs_pauli pauli, qs_shots_file *shots, qseam_error *error) {
    const char *path = query->syndromes[pauli], *slash = strrchr(path, '/');
    const char *truth =
        qs_arena_format(arena, "%.*s/observables", slash ? (int)(slash - path) : 0, path);
    QS_TRY(qs_arena_status(arena, error));
    QS_TRY(open_table(arena, shots, path, qs_content_bits(code, QS_SYNDROMES, pauli), query->layout,
                      &shots->syndromes[pauli], error));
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

qseam_status qs_noise_read(const qs_h5 *file, qs_noise *noise, qseam_error *error) {
    QS_SCRATCH(scratch);
    const char *channel = NULL;
    unsigned position = 0;
    QS_TRY(qs_h5_get_text(&scratch, file, "noise", &channel, error));
    QS_TRY(qs_error_at(qs_choose("noise", qs_channel_names, channel, &position, error), file->path,
                       error));
    *noise = (qs_noise){.channel = position, .p = -1};
    return qs_h5_get_number(file, "p", H5T_NATIVE_DOUBLE, &noise->p, error);
}
