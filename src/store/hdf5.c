#include "store/hdf5.h"

#include "mpi/error_text.h"
#include "mpi/mpi_team.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { CHUNK_CACHE = 32 << 20, MAX_CHUNK_CACHE = 1 << 30, CHUNK_SLOTS = 65521 };

/* More than the structure of any of our files takes. */
enum { STRUCTURE_BYTES = 1 << 16 };

static void release(void *object) {
    hid_t id = *(hid_t *)object;
    if (id > 0)
        H5Idec_ref(id);
}

enum { NO_MEMORY = -2 }; /* HDF5's own failures are -1 */

/* Makes no HDF5 call after a failed one, which would clear its reason. Without memory, what would
 * hold a file open is closed, and anything else is left to leak. */
hid_t qs_h5_keep(qs_arena *arena, hid_t id) {
    hid_t *kept = id < 0 ? NULL : qs_arena_resource(arena, sizeof id, release);
    if (kept)
        return *kept = id;
    H5I_type_t kind = id < 0 ? H5I_BADID : H5Iget_type(id);
    if (kind != H5I_FILE && kind != H5I_GROUP && kind != H5I_DATASET && kind != H5I_ATTR)
        return id;
    release(&id);
    return NO_MEMORY;
}

/* The deepest reason. A system error comes wrapped in a paragraph, which is cut. */
static herr_t copy_reason(unsigned depth, const H5E_error2_t *entry, void *reason) {
    const char *marker = "error message = '", *cause = strstr(entry->desc, marker);
    const char *text = cause ? cause + strlen(marker) : entry->desc;
    if (depth == 0 && cause)
        qs_error_set(reason, "%.*s", (int)strcspn(text, "'\n"), text);
    else if (depth == 0)
        qs_mpi_error_line(text, reason);
    return 0;
}

static qseam_error last_reason(void) {
    qseam_error reason = {"out of memory"};
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, copy_reason, &reason);
    return reason;
}

qseam_status qs_h5_read_status(int64_t result, const qs_h5 *file, const char *object,
                               qseam_error *error) {
    if (result >= 0)
        return QSEAM_OK;
    if (result == NO_MEMORY)
        return QS_FAILED(error, "out of memory while reading %s", file->path);
    qseam_error reason = last_reason();
    return QS_BAD_INPUT(error, "%s: cannot read %s; the file may be damaged (%s)", file->path,
                        object, reason.message);
}

qseam_status qs_h5_write_status(int64_t result, const qs_h5 *file, qseam_error *error) {
    if (result >= 0)
        return QSEAM_OK;
    qseam_error reason = last_reason();
    return QS_FAILED(error, "cannot write %s: %s", file->path, reason.message);
}

/* Locks fail on NFS and Lustre. The 1.8 layout has checksums on its structure, and unlike later
 * ones it has no "open for writing" mark that would outlive a killed job. */
static hid_t file_access(qs_arena *arena) {
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    hid_t access = qs_h5_keep(arena, H5Pcreate(H5P_FILE_ACCESS));
    H5Pset_file_locking(access, false, true);
    return access;
}

static qseam_status require_regular_file(const char *path, qseam_error *error) {
    struct stat status;
    if (stat(path, &status) != 0 || access(path, R_OK) != 0)
        return QS_BAD_INPUT(error, "cannot read %s: %s", path, strerror(errno));
    if (!S_ISREG(status.st_mode))
        return QS_BAD_INPUT(error, "%s is not a regular file; expected an HDF5 file", path);
    return QSEAM_OK;
}

qseam_status qs_h5_open(qs_arena *arena, const char *path, qs_h5 *file, qseam_error *error) {
    QS_TRY(require_regular_file(path, error));
    hid_t access = file_access(arena);
    if (H5Fis_hdf5(path) == 0)
        return QS_BAD_INPUT(error, "%s is not an HDF5 file", path);
    *file = (qs_h5){qs_h5_keep(arena, H5Fopen(path, H5F_ACC_RDONLY, access)), path};
    return qs_h5_read_status(file->id, file, "its header", error);
}

static qseam_status probe(const char *path, bool writable, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_h5 file;
    QS_TRY(qs_h5_open(&scratch, path, &file, error));
    if (writable && access(path, W_OK) != 0)
        return QS_FAILED(error, "cannot write %s: %s", path, strerror(errno));
    return QSEAM_OK;
}

/* A parallel open that fails on only some ranks hangs, so each rank tries it alone first. */
qseam_status qs_h5_open_together(qs_arena *arena, qs_team *team, const char *path, bool writable,
                                 qs_h5 *file, qseam_error *error) {
    hid_t access = file_access(arena), *kept = qs_arena_resource(arena, sizeof *kept, release);
    qseam_status status = qs_arena_status(arena, error);
    QS_TRY(qs_team_agree(team, status ? status : probe(path, writable, error), error));
    if (team->size > 1)
        H5Pset_fapl_mpio(access, qs_mpi_communicator(team), MPI_INFO_NULL);
    H5Pset_sieve_buf_size(access, 0); /* what is written must reach the system at once */
    *kept = H5Fopen(path, writable ? H5F_ACC_RDWR : H5F_ACC_RDONLY, access);
    *file = (qs_h5){*kept, path};
    return qs_team_agree(team,
                         writable ? qs_h5_write_status(*kept, file, error)
                                  : qs_h5_read_status(*kept, file, "its header", error),
                         error);
}

qseam_status qs_h5_create(qs_arena *arena, const qs_output *output, double data_bytes,
                          const char *format, const char *code_id, qs_h5 *file,
                          qseam_error *error) {
    QS_TRY(qs_output_try_space(output, STRUCTURE_BYTES + data_bytes, error));
    hid_t access = file_access(arena);
    H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
    *file =
        (qs_h5){qs_h5_keep(arena, H5Fcreate(output->partial, H5F_ACC_TRUNC, H5P_DEFAULT, access)),
                output->path};
    QS_TRY(qs_h5_write_status(file->id, file, error));
    const int64_t version = QS_FORMAT_VERSION;
    QS_TRY(qs_h5_set_text(file, "format", format, error));
    QS_TRY(qs_h5_set_number(file, "version", H5T_NATIVE_INT64, &version, error));
    QS_TRY(qs_h5_set_text(file, "code_id", code_id, error));
    return qs_h5_set_text(file, "qseam_version", QS_VERSION, error);
}

qseam_status qs_h5_flush(const qs_h5 *file, qseam_error *error) {
    return qs_h5_write_status(H5Fflush(file->id, H5F_SCOPE_LOCAL), file, error);
}

qseam_status qs_h5_expect(const qs_h5 *file, const char *format, const char *code_id,
                          qseam_error *error) {
    QS_SCRATCH(scratch);
    const char *its_format = NULL, *its_code = NULL;
    int64_t version = QS_FORMAT_VERSION;
    QS_TRY(qs_h5_get_text(&scratch, file, "format", &its_format, error));
    if (its_format && strcmp(its_format, format) != 0)
        return QS_BAD_INPUT(error, "%s has the format '%s'; expected '%s'", file->path, its_format,
                            format);
    if (its_format)
        QS_TRY(qs_h5_get_number(file, "version", H5T_NATIVE_INT64, &version, error));
    if (version < 1 || version > QS_FORMAT_VERSION)
        return QS_BAD_INPUT(error, "%s has format version %" PRId64 "; this qseam reads up to %d",
                            file->path, version, QS_FORMAT_VERSION);
    QS_TRY(qs_h5_get_text(&scratch, file, "code_id", &its_code, error));
    if (its_code && code_id && strcmp(its_code, code_id) != 0)
        return QS_BAD_INPUT(error, "%s belongs to another code: its code_id is %s; expected %s",
                            file->path, its_code, code_id);
    return QSEAM_OK;
}

bool qs_h5_has(const qs_h5 *file, const char *path) {
    char prefix[1024];
    size_t length = strlen(path);
    for (size_t end = 1; end <= length && length < sizeof prefix; end++) {
        if ((path[end] && path[end] != '/') || path[end - 1] == '/')
            continue;
        snprintf(prefix, sizeof prefix, "%.*s", (int)end, path);
        if (H5Lexists(file->id, prefix, H5P_DEFAULT) == 0)
            return false;
    }
    return true;
}

qseam_status qs_h5_new_dataset(qs_arena *arena, const qs_h5 *file, const char *path, hid_t type,
                               uint64_t rows, uint64_t columns, const void *fill, hid_t *dataset,
                               qseam_error *error) {
    hsize_t shape[2] = {rows, columns};
    hid_t space = qs_h5_keep(arena, H5Screate_simple(columns == QS_H5_VECTOR ? 1 : 2, shape, NULL));
    hid_t links = qs_h5_keep(arena, H5Pcreate(H5P_LINK_CREATE));
    hid_t layout = qs_h5_keep(arena, H5Pcreate(H5P_DATASET_CREATE));
    H5Pset_create_intermediate_group(links, true);
    H5Pset_alloc_time(layout, H5D_ALLOC_TIME_EARLY);
    H5Pset_fill_time(layout, fill ? H5D_FILL_TIME_ALLOC : H5D_FILL_TIME_NEVER);
    H5Pset_obj_track_times(layout, false);
    if (fill)
        H5Pset_fill_value(layout, type, fill);
    *dataset =
        qs_h5_keep(arena, H5Dcreate2(file->id, path, type, space, links, layout, H5P_DEFAULT));
    return qs_h5_write_status(*dataset, file, error);
}

/* Room for a whole row of chunks, so that reading shot after shot inflates each chunk once. */
static size_t chunk_cache_bytes(const qs_h5_dataset *dataset) {
    QS_SCRATCH(scratch);
    hid_t layout = qs_h5_keep(&scratch, H5Dget_create_plist(dataset->id));
    hsize_t chunk[2] = {1, 1};
    if (H5Pget_layout(layout) != H5D_CHUNKED || H5Pget_chunk(layout, 2, chunk) < 0)
        return 0;
    double bytes = (double)chunk[0] * (double)(dataset->shape[1] + chunk[1]) *
                   (double)H5Tget_size(dataset->type);
    return CHUNK_CACHE + (bytes < MAX_CHUNK_CACHE ? (size_t)bytes : MAX_CHUNK_CACHE);
}

static qseam_status require_filters(const qs_h5 *file, const char *path, hid_t dataset,
                                    qseam_error *error) {
    QS_SCRATCH(scratch);
    hid_t layout = qs_h5_keep(&scratch, H5Dget_create_plist(dataset));
    for (int i = 0; i < H5Pget_nfilters(layout); i++) {
        char name[64] = "";
        H5Z_filter_t filter =
            H5Pget_filter2(layout, i, NULL, NULL, NULL, sizeof name - 1, name, NULL);
        if (H5Zfilter_avail(filter) <= 0)
            return QS_BAD_INPUT(error,
                                "%s: %s needs the filter '%s', which this HDF5 lacks; save it with "
                                "gzip, or uncompressed",
                                file->path, path, name);
    }
    return QSEAM_OK;
}

static qseam_status describe(qs_arena *arena, const qs_h5 *file, const char *path,
                             qs_h5_dataset *dataset, qseam_error *error) {
    hid_t space = qs_h5_keep(arena, H5Dget_space(dataset->id));
    dataset->type = qs_h5_keep(arena, H5Dget_type(dataset->id));
    QS_TRY(qs_h5_read_status(space < 0 ? space : dataset->type, file, path, error));
    H5T_class_t kind = H5Tget_class(dataset->type);
    dataset->is_integer = kind == H5T_INTEGER;
    dataset->is_bool = kind == H5T_ENUM || kind == H5T_BITFIELD;
    if (!dataset->is_integer && !dataset->is_bool && kind != H5T_FLOAT)
        return QS_BAD_INPUT(error, "%s: %s does not hold numbers", file->path, path);
    dataset->dimensions = H5Sget_simple_extent_ndims(space);
    if (dataset->dimensions < 1 || dataset->dimensions > 2)
        return QS_BAD_INPUT(error, "%s: %s has %d dimensions; expected 1 or 2", file->path, path,
                            dataset->dimensions);
    H5Sget_simple_extent_dims(space, dataset->shape, NULL);
    return require_filters(file, path, dataset->id, error);
}

qseam_status qs_h5_open_dataset(qs_arena *arena, const qs_h5 *file, const char *path,
                                qs_h5_dataset *dataset, qseam_error *error) {
    if (!qs_h5_has(file, path))
        return QS_BAD_INPUT(error, "%s has no dataset %s", file->path, path);
    hid_t access = qs_h5_keep(arena, H5Pcreate(H5P_DATASET_ACCESS));
    *dataset = (qs_h5_dataset){.id = H5Oopen(file->id, path, H5P_DEFAULT), .shape = {1, 1}};
    QS_TRY(qs_h5_read_status(dataset->id, file, path, error));
    qseam_status status = H5Iget_type(dataset->id) == H5I_DATASET
                              ? describe(arena, file, path, dataset, error)
                              : QS_BAD_INPUT(error, "%s: %s is not a dataset", file->path, path);
    /* The cache is set on opening, and depends on the chunks. */
    if (status == QSEAM_OK)
        H5Pset_chunk_cache(access, CHUNK_SLOTS, chunk_cache_bytes(dataset), 0);
    H5Oclose(dataset->id);
    QS_TRY(status);
    dataset->id = qs_h5_keep(arena, H5Dopen2(file->id, path, access));
    return qs_h5_read_status(dataset->id, file, path, error);
}
