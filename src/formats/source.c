#include "formats/source.h"

#include "base/choice.h"
#include "code/spec/spec.h"
#include "formats/matrix/matrix.h"

#include <string.h>
#include <unistd.h>

/* The matrices that the user's files hold for each role, and where they came from. */
typedef struct gathered {
    qs_stored_matrix as[QS_UNNAMED];
    const char *path[QS_UNNAMED];
    const struct qs_tanner *tanner;
} gathered;

static qseam_status validate_flags(const qseam_source *source, qseam_error *error) {
    if (source->scaffold && (source->hx || source->hz))
        return QS_BAD_INPUT(error, "give either --scaffold, or --hx and --hz, but not both");
    if (!source->scaffold && (!source->hx || !source->hz))
        return QS_BAD_INPUT(error, "give --scaffold, or both --hx and --hz");
    unsigned unused;
    static const char *const orders[] = {"rows", "columns", NULL};
    return qs_choose("alist order", orders, source->alist, &unused, error);
}

static qseam_status gather_pair(qs_arena *arena, qs_matrix_file *file, const char *path,
                                gathered *found, qseam_error *error) {
    QS_TRY(qs_error_at(qs_matrix_file_pair(arena, file, error), path, error));
    for (qs_matrix_role role = 0; role < QS_UNNAMED; role++) {
        found->as[role] = file->as[role];
        found->path[role] = path;
    }
    return QSEAM_OK;
}

static qseam_status gather_archive(qs_arena *arena, const char *path, gathered *found,
                                   qseam_error *error) {
    if (strcmp(path, "-") != 0 && access(path, F_OK) != 0)
        return QS_BAD_INPUT(error, "'%s' is neither a file nor a SPEC such as gross or toric:5",
                            path);
    qs_matrix_file file;
    QS_TRY(qs_matrix_file_read(arena, path, &file, error));
    return gather_pair(arena, &file, path, found, error);
}

static qseam_status pick_matrix(const qs_matrix_file *file, const char *path, qs_matrix_role role,
                                gathered *found, qseam_error *error) {
    found->path[role] = path;
    if (role <= QS_HZ && file->as[role].matrix.start) {
        qs_matrix_role logicals = role == QS_HX ? QS_LX : QS_LZ;
        found->as[logicals] = file->as[logicals];
        found->path[logicals] = path;
    }
    return qs_error_at(qs_matrix_file_pick(file, role, &found->as[role], error), path, error);
}

static qseam_status gather_matrix(qs_arena *arena, const char *path, qs_matrix_role role,
                                  gathered *found, qseam_error *error) {
    if (!path)
        return QSEAM_OK;
    qs_matrix_file file;
    QS_TRY(qs_matrix_file_read(arena, path, &file, error));
    return pick_matrix(&file, path, role, found, error);
}

/* A file that is named as both --hx and --hz holds both, or else one matrix that serves as both. */
static qseam_status gather_named_twice(qs_arena *arena, const char *path, gathered *found,
                                       qseam_error *error) {
    qs_matrix_file file;
    QS_TRY(qs_matrix_file_read(arena, path, &file, error));
    if (file.by_position || file.from_paulis)
        return gather_pair(arena, &file, path, found, error);
    qs_matrix_file symplectic = file;
    symplectic.rows_before_gap = 0;
    if (file.has_bar && gather_pair(arena, &symplectic, path, found, error) == QSEAM_OK)
        return QSEAM_OK;
    QS_TRY(pick_matrix(&file, path, QS_HX, found, error));
    return pick_matrix(&file, path, QS_HZ, found, error);
}

static qseam_status gather_checks(qs_arena *arena, const qseam_source *source, gathered *found,
                                  qseam_error *error) {
    if (!source->scaffold && strcmp(source->hx, source->hz) == 0)
        return gather_named_twice(arena, source->hx, found, error);
    if (!source->scaffold) {
        QS_TRY(gather_matrix(arena, source->hx, QS_HX, found, error));
        return gather_matrix(arena, source->hz, QS_HZ, found, error);
    }
    if (!qs_is_spec(source->scaffold))
        return gather_archive(arena, source->scaffold, found, error);
    qs_scaffold family = {0};
    QS_TRY(qs_scaffold_from_spec(arena, source->scaffold, qs_read_matrix, &family, error));
    found->as[QS_HX].matrix = family.hx;
    found->as[QS_HZ].matrix = family.hz;
    found->tanner = family.tanner;
    found->path[QS_HX] = found->path[QS_HZ] = source->scaffold;
    return QSEAM_OK;
}

/* Logicals that are named by a flag replace both of an archive's. */
static qseam_status gather_logicals(qs_arena *arena, const qseam_source *source, gathered *found,
                                    qseam_error *error) {
    if (source->lx || source->lz)
        found->as[QS_LX] = found->as[QS_LZ] = (qs_stored_matrix){0};
    QS_TRY(gather_matrix(arena, source->lx, QS_LX, found, error));
    return gather_matrix(arena, source->lz, QS_LZ, found, error);
}

/* An empty list of rows does not say how wide it is. */
static void widen_empty(gathered *found) {
    uint32_t qubits =
        (uint32_t)qs_max(found->as[QS_HX].matrix.columns, found->as[QS_HZ].matrix.columns);
    for (qs_matrix_role role = 0; role < QS_UNNAMED; role++)
        if (found->as[role].matrix.rows == 0 && found->as[role].matrix.columns == 0)
            found->as[role].matrix.columns = qubits;
}

/* The one or two matrices that a file may mean, the wider first. */
typedef struct readings {
    qs_sparse matrix[2];
    unsigned count;
} readings;

static qseam_status list_readings(qs_arena *arena, const qs_stored_matrix *stored,
                                  const char *alist, readings *list, qseam_error *error) {
    *list = (readings){{stored->matrix, stored->matrix}, 1};
    if (!stored->either_way || (alist && strcmp(alist, "rows") == 0))
        return QSEAM_OK;
    bool transpose_first = alist || stored->matrix.rows > stored->matrix.columns;
    QS_TRY(qs_sparse_transpose(arena, &stored->matrix, &list->matrix[!transpose_first], error));
    if (!alist && !qs_sparse_equal(&list->matrix[0], &list->matrix[1]))
        list->count = 2;
    return QSEAM_OK;
}

/* Finds the one way to read the checks in which they act on the same qubits and commute. */
static qseam_status orient_checks(qs_arena *arena, const gathered *found, const char *alist,
                                  qs_scaffold *scaffold, qseam_error *error) {
    readings x, z;
    QS_TRY(list_readings(arena, &found->as[QS_HX], alist, &x, error));
    QS_TRY(list_readings(arena, &found->as[QS_HZ], alist, &z, error));
    /* If no way works, validating this one later says why. */
    *scaffold = (qs_scaffold){.hx = x.matrix[0], .hz = z.matrix[0]};
    unsigned ways = x.count * z.count, valid = 0;
    for (unsigned way = 0; ways > 1 && way < ways; way++) {
        qs_scaffold trial = {.hx = x.matrix[way % x.count], .hz = z.matrix[way / x.count]};
        qseam_status status = qs_checks_validate(&trial.hx, &trial.hz, error);
        if (status == QSEAM_FAILED)
            return status;
        if (status == QSEAM_OK) {
            *scaffold = trial;
            valid++;
        }
    }
    if (valid > 1)
        return QS_BAD_INPUT(error, "the checks commute whether rows or columns are listed first; "
                                   "say which with --alist rows or --alist columns");
    return QSEAM_OK;
}

/* Logicals have a column for each qubit. numpy.savetxt writes a single one as a column. */
static qseam_status orient_logicals(qs_arena *arena, const qs_stored_matrix *stored,
                                    const char *alist, uint32_t qubits, qs_sparse *logicals,
                                    qseam_error *error) {
    const qs_sparse *matrix = &stored->matrix;
    *logicals = *matrix;
    if (!matrix->start || matrix->rows != qubits || !(stored->either_way || matrix->columns == 1))
        return QSEAM_OK;
    if (matrix->columns != qubits)
        return qs_sparse_transpose(arena, matrix, logicals, error);
    readings square;
    QS_TRY(list_readings(arena, stored, alist, &square, error));
    *logicals = square.matrix[0];
    if (square.count > 1)
        return QS_BAD_INPUT(error, "the logicals are square, so they may be listed either way; "
                                   "say which with --alist rows or --alist columns");
    return QSEAM_OK;
}

static qseam_status adopt_logicals(qs_arena *arena, const gathered *found, const char *alist,
                                   qs_scaffold *scaffold, qseam_error *error) {
    qs_sparse lx, lz;
    QS_TRY(orient_logicals(arena, &found->as[QS_LX], alist, scaffold->hx.columns, &lx, error));
    QS_TRY(orient_logicals(arena, &found->as[QS_LZ], alist, scaffold->hx.columns, &lz, error));
    return qs_scaffold_adopt(arena, scaffold, lx.start ? &lx : NULL, lz.start ? &lz : NULL, error);
}

/* Adds the files of two roles to a failure's message. */
static qseam_status blame(qseam_status status, const gathered *found, qs_matrix_role x,
                          qs_matrix_role z, qseam_error *error) {
    if (status == QSEAM_OK)
        return status;
    const char *first = found->path[found->as[x].matrix.start ? x : z];
    const char *second = found->path[found->as[z].matrix.start ? z : x];
    if (strcmp(first, second) == 0)
        return qs_error_at(status, first, error);
    qseam_error both;
    qs_error_set(&both, "%s and %s", first, second);
    return qs_error_at(status, both.message, error);
}

qseam_status qs_scaffold_from_source(qs_arena *arena, const qseam_source *source,
                                     qs_scaffold *scaffold, qseam_error *error) {
    gathered found = {0};
    const char *alist = source->alist;
    QS_TRY(validate_flags(source, error));
    QS_TRY(gather_checks(arena, source, &found, error));
    QS_TRY(gather_logicals(arena, source, &found, error));
    widen_empty(&found);
    QS_TRY(
        blame(orient_checks(arena, &found, alist, scaffold, error), &found, QS_HX, QS_HZ, error));
    scaffold->tanner = found.tanner;
    QS_TRY(blame(qs_scaffold_complete(arena, scaffold, error), &found, QS_HX, QS_HZ, error));
    return blame(adopt_logicals(arena, &found, alist, scaffold, error), &found, QS_LX, QS_LZ,
                 error);
}

const char *qs_source_name(qs_arena *arena, const qseam_source *source) {
    return source->scaffold ? qs_arena_format(arena, "%s", source->scaffold)
                            : qs_arena_format(arena, "%s and %s", source->hx, source->hz);
}
