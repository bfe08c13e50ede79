#include "store/shots_file.h"

#include "store/other_code.h"
#include "store/stray_names.h"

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
    qs_table_warn(table, &shots->warnings);
    return QSEAM_OK;
}

const char *qs_path_beside(qs_arena *arena, const char *dataset, const char *name) {
    const char *path = dataset + strspn(dataset, "/"), *slash = strrchr(path, '/');
    return qs_arena_format(arena, "/%.*s%s", slash ? (int)(slash + 1 - path) : 0, path, name);
}

/* Observables beside both types' syndromes could be either's, and so count for neither. */
static qseam_status open_type(qs_arena *arena, const qs_code *code, const qs_shots_query *query,
                              qs_pauli pauli, qs_shots_file *shots, qseam_error *error) {
    const char *path = query->syndromes[pauli], *other = query->syndromes[!pauli];
    const char *truth = qs_path_beside(arena, path, "observables"),
               *others = other ? qs_path_beside(arena, other, "observables") : "";
    QS_TRY(qs_arena_status(arena, error));
    const qs_h5_dataset *data = &shots->syndromes[pauli].data;
    qseam_status status = open_table(arena, shots, path, qs_content_bits(code, QS_SYNDROMES, pauli),
                                     query->layout, &shots->syndromes[pauli], error);
    if (status == QSEAM_BAD_INPUT && (data->dimensions == 1 || data->dimensions == 2))
        qs_hint_at_width(code, pauli, data->shape[data->dimensions - 1], error);
    if (status != QSEAM_OK || strcmp(truth, others) == 0)
        return status;
    return open_table(arena, shots, if_present(&shots->file, truth),
                      qs_content_bits(code, QS_OBSERVABLES, pauli), query->layout,
                      &shots->observables[pauli], error);
}

/* They are those that the query names, or else those beside the syndromes, or else the root's. */
static qseam_status open_erasures(qs_arena *arena, const qs_code *code, const qs_shots_query *query,
                                  qs_pauli pauli, qs_shots_file *shots, qseam_error *error) {
    const char *near = qs_path_beside(arena, query->syndromes[pauli], "erasures"),
               *path = query->erasures;
    const char *shared = if_present(&shots->file, qs_content_path(QS_ERASURES, pauli));
    QS_TRY(qs_arena_status(arena, error));
    if (!path)
        path = qs_h5_has(&shots->file, near) ? near : shared;
    if (path == near && shared && strcmp(near, shared) != 0)
        qs_warn(&shots->warnings, "%s: %s is used in place of %s; choose with --erasures",
                shots->file.path, near, shared);
    return open_table(arena, shots, path, code->qubits, query->layout, &shots->erasures[pauli],
                      error);
}

static qseam_status find_tables(qs_arena *arena, const qs_code *code, const qs_shots_query *asked,
                                qs_shots_file *shots, qseam_error *error) {
    QS_TRY(qs_expect_code(&shots->file, QS_SHOTS_FORMAT, code, error));
    qs_shots_query query = complete_query(&shots->file, *asked);
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        if (query.syndromes[pauli])
            QS_TRY(open_type(arena, code, &query, pauli, shots, error));
    if (shots->shots == UINT64_MAX)
        return QS_BAD_INPUT(error,
                            "%s has neither /x_errors/syndromes nor /z_errors/syndromes; name "
                            "another dataset with --x-syndromes or --z-syndromes; %s",
                            shots->file.path, qs_h5_content_words(&shots->file).text);
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        if (query.syndromes[pauli])
            QS_TRY(open_erasures(arena, code, &query, pauli, shots, error));
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        if (shots->erasures[pauli].path && query.syndromes[!pauli] && !shots->erasures[!pauli].path)
            qs_warn(&shots->warnings,
                    "%s: %s counts for one type of error alone; /erasures would count for both",
                    shots->file.path, shots->erasures[pauli].path);
    qs_warn_of_stray_names(shots);
    return qs_arena_status(arena, error);
}

enum { TABLES = 3 * QS_PAULIS };

static const qs_storage *storage_at(const qs_shots_file *shots, unsigned i) {
    const qs_table *tables[] = {shots->syndromes, shots->observables, shots->erasures};
    return &tables[i / QS_PAULIS][i % QS_PAULIS].data.storage;
}

/* The file is opened by `openers`, and `team` agrees on the outcome. */
static qseam_status open_by(qs_arena *arena, qs_team *team, qs_team *openers, const qs_code *code,
                            const char *path, const qs_shots_query *query, qs_shots_file *shots,
                            qseam_error *error) {
    *shots = (qs_shots_file){.shots = UINT64_MAX, .warnings = {.arena = arena}};
    qseam_status status = qs_h5_open_together(arena, openers, path, false, &shots->file, error);
    return qs_team_agree(team, status ? status : find_tables(arena, code, query, shots, error),
                         error);
}

/* Parallel HDF5 refuses virtual datasets, and follows a link to another file collectively. So each
 * rank looks by itself first, and goes on that way if the shots are not all in this one file. */
qseam_status qs_shots_file_open(qs_arena *arena, qs_team *team, const qs_code *code,
                                const char *path, const qs_shots_query *query, qs_shots_file *shots,
                                qseam_error *error) {
    qs_team alone = qs_team_of_one();
    qs_arena *first_look = qs_arena_child(arena);
    QS_TRY(qs_team_agree(team, qs_arena_status(arena, error), error));
    QS_TRY(open_by(first_look, team, &alone, code, path, query, shots, error));
    uint64_t other_files = 0;
    for (unsigned i = 0; i < TABLES; i++)
        other_files += storage_at(shots, i)->file_count;
    qs_team_reduce(team, QS_SUM_UINT64, &other_files, 1);
    if (team->size == 1 || other_files > 0)
        return QSEAM_OK;
    qs_arena_free(first_look);
    return open_by(arena, team, team, code, path, query, shots, error);
}

qseam_status qs_shots_spare_sources(const qs_shots_file *shots, const char *path,
                                    qseam_error *error) {
    for (unsigned i = 0; i < TABLES; i++)
        for (size_t file = 0; file < storage_at(shots, i)->file_count; file++)
            QS_TRY(qs_output_spares(path, storage_at(shots, i)->files[file], error));
    return QSEAM_OK;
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
