#include "store/shots_file.h"

#include "base/spelling.h"
#include "store/other_code.h"

#include <inttypes.h>
#include <strings.h>

static const char *if_present(const qs_h5 *file, const char *path) {
    return qs_h5_has(file, path) ? path : NULL;
}

const char *qs_shots_usual_path(const qs_h5 *file, qs_pauli pauli) {
    const char *path = if_present(file, qs_content_path(QS_SYNDROMES, pauli));
    return !path && pauli == QS_X_ERRORS ? if_present(file, "/syndromes") : path;
}

bool qs_is_named(const char *path, const char *name) {
    const char *slash = strrchr(path, '/');
    return strcmp(slash ? slash + 1 : path, name) == 0;
}

/* The first of a type's usual datasets that the file has, or NULL. Those in the root are a stored
 * model's, or else count as X errors'. */
static qseam_status find_usual_path(qs_subject subject, qs_pauli pauli, qs_shots_file *shots,
                                    const char **path, qseam_error *error) {
    const qs_h5 *file = &shots->file;
    const char *group = qs_content_path_for(subject, QS_SYNDROMES, pauli);
    const char *syndromes =
        subject.code ? qs_shots_usual_path(file, pauli) : if_present(file, group);
    const char *detectors = if_present(file, qs_content_path_for(subject, QS_DETECTORS, pauli));
    const char *measurements =
        subject.code ? if_present(file, qs_content_path(QS_MEASUREMENTS, pauli)) : NULL;
    *path = syndromes ? syndromes : detectors ? detectors : measurements;
    if (syndromes && (detectors || measurements))
        qs_warn(&shots->warnings,
                "%s: %s is decoded, and %s is not read; choose with --%c-syndromes", file->path,
                syndromes, detectors ? detectors : measurements, "xz"[pauli]);
    else if (detectors && measurements)
        return QS_BAD_INPUT(error,
                            "%s has both %s and %s; remove one, or choose with --%c-syndromes",
                            file->path, detectors, measurements, "xz"[pauli]);
    return QSEAM_OK;
}

/* Naming either type's syndromes leaves the other type out. */
static qseam_status complete_query(qs_subject subject, qs_shots_file *shots, qs_shots_query *query,
                                   qseam_error *error) {
    if (!subject.code && query->syndromes[QS_Z_ERRORS])
        return QS_BAD_INPUT(
            error, "a model has one set of detectors; name its dataset with --x-syndromes");
    if (query->syndromes[QS_X_ERRORS] || query->syndromes[QS_Z_ERRORS])
        return QSEAM_OK;
    for (qs_pauli pauli = 0; pauli < (subject.code ? QS_PAULIS : 1); pauli++)
        QS_TRY(find_usual_path(subject, pauli, shots, &query->syndromes[pauli], error));
    if (query->syndromes[QS_X_ERRORS] || query->syndromes[QS_Z_ERRORS])
        return QSEAM_OK;
    return QS_BAD_INPUT(error,
                        subject.code
                            ? "%s has neither /x_errors/syndromes nor /z_errors/syndromes, nor "
                              "detectors or measurements in their place; name another dataset "
                              "with --x-syndromes or --z-syndromes; %s"
                            : "%s has no /detectors, which a model's shots need; name another "
                              "dataset with --x-syndromes; %s",
                        shots->file.path, qs_h5_content_words(&shots->file).text);
}

int qs_dimensions_of(const qs_h5 *file, const char *path) {
    QS_SCRATCH(scratch);
    qs_h5_dataset data;
    qseam_error ignored;
    return qs_h5_open_array(&scratch, file, path, 3, &data, &ignored) == QSEAM_OK ? data.dimensions
                                                                                  : 0;
}

/* Whether a dataset holds layers, which goes by its name. Outside the groups x_errors and z_errors
 * it must also have three axes. */
static bool has_layers(const qs_h5 *file, const char *path) {
    bool is_usual = strstr(path, "x_errors/") || strstr(path, "z_errors/");
    return (qs_is_named(path, "detectors") || qs_is_named(path, "measurements")) &&
           (is_usual || qs_dimensions_of(file, path) == 3);
}

static qseam_status refuse_third_axis(const qs_h5 *file, qs_subject subject, const char *path,
                                      qseam_error *error) {
    return QS_BAD_INPUT(error,
                        subject.code
                            ? "%s: %s has 3 dimensions. If they are [shot, layer, row], "
                              "call it detectors or measurements to say which it holds"
                            : "%s: %s has 3 dimensions; a model needs one row a shot, over "
                              "all its detectors",
                        file->path, path);
}

/* The first table that is opened sets the number of shots, and of layers. */
static qseam_status open_table(qs_arena *arena, qs_shots_file *shots, const char *path,
                               qs_index bits, qs_layout layout, bool layered, qs_table *table,
                               qseam_error *error) {
    if (!path)
        return QSEAM_OK;
    QS_TRY((layered ? qs_table_open_layered : qs_table_open)(arena, &shots->file, path, bits,
                                                             layout, table, error));
    if (shots->shots == UINT64_MAX) {
        shots->shots = table->shots;
        shots->layers = table->layers;
    }
    if (table->shots != shots->shots)
        return QS_BAD_INPUT(error,
                            "%s: %s has %" PRIu64 " shots, but the first syndromes have %" PRIu64,
                            shots->file.path, path, table->shots, shots->shots);
    qs_table_warn(table, &shots->warnings);
    return QSEAM_OK;
}

static qseam_status require_same_layers(const qs_shots_file *shots, const qs_table *table,
                                        qseam_error *error) {
    if (!table->path || table->layers == shots->layers)
        return QSEAM_OK;
    return QS_BAD_INPUT(error,
                        "%s: %s has %" PRIu64 " layers, but the first syndromes have %" PRIu64,
                        shots->file.path, table->path, table->layers, shots->layers);
}

const char *qs_path_beside(qs_arena *arena, const char *dataset, const char *name) {
    const char *path = dataset + strspn(dataset, "/"), *slash = strrchr(path, '/');
    return qs_arena_format(arena, "/%.*s%s", slash ? (int)(slash + 1 - path) : 0, path, name);
}

/* If both types' syndromes lie in one group, observables or priors there could belong to either,
 * and so count for neither. */
static qseam_status find_beside(qs_arena *arena, const qs_h5 *file, const qs_shots_query *query,
                                qs_pauli pauli, const char *name, const char **path,
                                qseam_error *error) {
    const char *other = query->syndromes[!pauli];
    const char *own = qs_path_beside(arena, query->syndromes[pauli], name),
               *others = other ? qs_path_beside(arena, other, name) : "";
    QS_TRY(qs_arena_status(arena, error));
    *path = strcmp(own, others) == 0 ? NULL : if_present(file, own);
    return QSEAM_OK;
}

static qseam_status open_type(qs_arena *arena, qs_subject subject, const qs_shots_query *query,
                              qs_pauli pauli, qs_shots_file *shots, qseam_error *error) {
    const char *path = query->syndromes[pauli], *truth = NULL;
    const qs_h5_dataset *data = &shots->syndromes[pauli].data;
    bool layered = subject.code && has_layers(&shots->file, path);
    shots->measurements[pauli] = layered && qs_is_named(path, "measurements");
    qseam_status status =
        open_table(arena, shots, path, qs_content_bits(subject, QS_SYNDROMES, pauli), query->layout,
                   layered, &shots->syndromes[pauli], error);
    if (status == QSEAM_BAD_INPUT && !layered && qs_dimensions_of(&shots->file, path) == 3)
        return refuse_third_axis(&shots->file, subject, path, error);
    if (status == QSEAM_BAD_INPUT && subject.code && data->dimensions >= (layered ? 3 : 1))
        qs_hint_at_width(subject.code, pauli, data->shape[data->dimensions - 1], error);
    if (status == QSEAM_BAD_INPUT && !subject.code && data->dimensions >= 1)
        qs_hint_at_model(subject, data->shape[data->dimensions - 1], error);
    QS_TRY(status);
    QS_TRY(require_same_layers(shots, &shots->syndromes[pauli], error));
    QS_TRY(find_beside(arena, &shots->file, query, pauli, "observables", &truth, error));
    return open_table(arena, shots, truth, qs_content_bits(subject, QS_OBSERVABLES, pauli),
                      query->layout, false, &shots->observables[pauli], error);
}

static qseam_status open_priors(qs_arena *arena, qs_subject subject, const qs_shots_query *query,
                                qs_pauli pauli, qs_shots_file *shots, qseam_error *error) {
    const char *path = NULL;
    QS_TRY(find_beside(arena, &shots->file, query, pauli, "priors", &path, error));
    if (!path)
        return QSEAM_OK;
    if (subject.code && !shots->layers && !query->priors) {
        qs_warn(&shots->warnings, "%s: %s is not read, as only --decoder global uses priors",
                shots->file.path, path);
        return QSEAM_OK;
    }
    return qs_priors_open(arena, &shots->file, path, shots->shots, qs_subject_faults(subject),
                          &shots->priors[pauli], error);
}

/* They are those that the query names, or else those beside the syndromes, or else the root's. */
static qseam_status open_erasures(qs_arena *arena, qs_subject subject, const qs_shots_query *query,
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
    QS_TRY(open_table(arena, shots, path, qs_subject_faults(subject), query->layout,
                      shots->layers > 0, &shots->erasures[pauli], error));
    return require_same_layers(shots, &shots->erasures[pauli], error);
}

/* ---- Datasets that were probably meant to be read, and will not be */

static const char *const our_names[] = {"syndromes",    "observables", "flips",
                                        "erasures",     "detectors",   "priors",
                                        "measurements", "x_errors",    "z_errors"};

/* A dataset whose name starts with one of these gets a warning, such as Stim's
 * "observable_flips". */
static const struct {
    const char *start, *name;
} telling_starts[] = {{"obs", "observables"}, {"eras", "erasures"}};

typedef struct visit {
    qs_shots_file *shots;
    const char *group; /* "/", or such as "/x_errors/" */
    bool is_unused;    /* it is looked at only in case its syndromes are misspelt */
} visit;

static bool is_read(const qs_shots_file *shots, const char *path) {
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        const char *paths[] = {shots->syndromes[pauli].path, shots->observables[pauli].path,
                               shots->erasures[pauli].path, shots->priors[pauli].path};
        for (size_t i = 0; i < QS_COUNT(paths); i++)
            if (paths[i] && strcmp(paths[i] + strspn(paths[i], "/"), path + 1) == 0)
                return true;
    }
    return false;
}

static bool is_in_one_types_group(const qs_shots_file *shots, const char *group) {
    unsigned types = 0;
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        const char *path = shots->syndromes[pauli].path;
        const char *own = path ? qs_path_beside(shots->warnings.arena, path, "") : NULL;
        types += own && strcmp(own, group) == 0;
    }
    return types == 1;
}

static const char *meant_by(const char *name) {
    qs_guess guess = {0};
    for (size_t i = 0; i < QS_COUNT(our_names); i++)
        qs_guess_compare(&guess, name, our_names[i]);
    for (size_t i = 0; i < QS_COUNT(telling_starts) && !guess.name; i++)
        if (strncasecmp(name, telling_starts[i].start, strlen(telling_starts[i].start)) == 0)
            guess.name = telling_starts[i].name;
    return guess.name;
}

static herr_t look_at(hid_t group, const char *name, const H5L_info_t *link, void *context) {
    (void)link;
    const visit *v = context;
    qs_shots_file *shots = v->shots;
    const char *meant = meant_by(name);
    qseam_error path;
    qs_error_set(&path, "%s%s", v->group, name);
    if (!meant || is_read(shots, path.message))
        return 0;
    bool has_truth = shots->observables[QS_X_ERRORS].path || shots->observables[QS_Z_ERRORS].path;
    if (strcmp(name, "observables") == 0 && !has_truth && !v->is_unused)
        qs_warn(&shots->warnings,
                "%s: %s is not read, as observables belong beside one type's syndromes",
                shots->file.path, path.message);
    else if (strcmp(name, "priors") == 0 && !v->is_unused &&
             !is_in_one_types_group(shots, v->group))
        qs_warn(&shots->warnings,
                "%s: %s is not read, as priors belong beside one type's syndromes",
                shots->file.path, path.message);
    else if (H5Lexists(group, meant, H5P_DEFAULT) == 0)
        qs_warn(&shots->warnings, "%s: %s is not read; did you mean %s%s?", shots->file.path,
                path.message, v->group, meant);
    return 0;
}

static void warn_of_stray_names(qs_shots_file *shots) {
    enum { USED = 3 };
    const char *paths[] = {"/", shots->syndromes[QS_X_ERRORS].path,
                           shots->syndromes[QS_Z_ERRORS].path, "/x_errors/", "/z_errors/"};
    for (size_t i = 0; i < QS_COUNT(paths); i++) {
        if (!paths[i])
            continue;
        visit v = {shots, qs_path_beside(shots->warnings.arena, paths[i], ""), i >= USED};
        if (!v.group)
            return;
        H5Literate_by_name(shots->file.id, v.group, H5_INDEX_NAME, H5_ITER_INC, NULL, look_at, &v,
                           H5P_DEFAULT);
    }
}

/* ---- Opening */

static qseam_status find_tables(qs_arena *arena, qs_subject subject, const qs_shots_query *asked,
                                qs_shots_file *shots, qseam_error *error) {
    qs_shots_query query = *asked;
    QS_TRY(qs_expect_subject(&shots->file, QS_SHOTS_FORMAT, subject, error));
    QS_TRY(complete_query(subject, shots, &query, error));
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        if (query.syndromes[pauli]) {
            QS_TRY(open_type(arena, subject, &query, pauli, shots, error));
            QS_TRY(open_erasures(arena, subject, &query, pauli, shots, error));
            QS_TRY(open_priors(arena, subject, &query, pauli, shots, error));
        }
    }
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        if (shots->erasures[pauli].path && query.syndromes[!pauli] && !shots->erasures[!pauli].path)
            qs_warn(&shots->warnings,
                    "%s: %s counts for one type of error alone; /erasures would count for both",
                    shots->file.path, shots->erasures[pauli].path);
    warn_of_stray_names(shots);
    return qs_arena_status(arena, error);
}

/* Each type has three tables of bit rows, and its priors. */
enum { BIT_TABLES = 3, TABLES = (BIT_TABLES + 1) * QS_PAULIS };

static const qs_storage *storage_at(const qs_shots_file *shots, unsigned i) {
    const qs_table *tables[BIT_TABLES] = {shots->syndromes, shots->observables, shots->erasures};
    return i / QS_PAULIS < BIT_TABLES ? &tables[i / QS_PAULIS][i % QS_PAULIS].data.storage
                                      : &shots->priors[i % QS_PAULIS].data.storage;
}

/* The file is opened by `openers`, and `team` agrees on the outcome. */
static qseam_status open_by(qs_arena *arena, qs_team *team, qs_team *openers, qs_subject subject,
                            const char *path, const qs_shots_query *query, qs_shots_file *shots,
                            qseam_error *error) {
    *shots = (qs_shots_file){.shots = UINT64_MAX, .warnings = {.arena = arena}};
    qseam_status status = qs_h5_open_together(arena, openers, path, false, &shots->file, error);
    return qs_team_agree(team, status ? status : find_tables(arena, subject, query, shots, error),
                         error);
}

/* Parallel HDF5 refuses virtual datasets, and follows a link to another file collectively. So each
 * rank looks by itself first, and goes on that way if the shots are not all in this one file. */
qseam_status qs_shots_file_open(qs_arena *arena, qs_team *team, qs_subject subject,
                                const char *path, const qs_shots_query *query, qs_shots_file *shots,
                                qseam_error *error) {
    qs_team alone = qs_team_of_one();
    qs_arena *first_look = qs_arena_child(arena);
    QS_TRY(qs_team_agree(team, qs_arena_status(arena, error), error));
    QS_TRY(open_by(first_look, team, &alone, subject, path, query, shots, error));
    uint64_t other_files = 0;
    for (unsigned i = 0; i < TABLES; i++)
        other_files += storage_at(shots, i)->file_count;
    qs_team_reduce(team, QS_SUM_UINT64, &other_files, 1);
    if (team->size == 1 || other_files > 0)
        return QSEAM_OK;
    qs_arena_free(first_look);
    return open_by(arena, team, team, subject, path, query, shots, error);
}

qseam_status qs_shots_spare_sources(const qs_shots_file *shots, const char *path,
                                    qseam_error *error) {
    for (unsigned i = 0; i < TABLES; i++)
        for (size_t file = 0; file < storage_at(shots, i)->file_count; file++)
            QS_TRY(qs_output_spares(path, storage_at(shots, i)->files[file], error));
    return QSEAM_OK;
}
