#include "store/hdf5.h"

#include "mpi/error_text.h"
#include "mpi/mpi_team.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <linux/magic.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

/* ---- Files */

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
    if (strstr(reason.message, "version"))
        return QS_BAD_INPUT(error,
                            "%s: %s needs a newer HDF5 than this qseam's %d.%d.%d (%s); save it "
                            "with h5py.File(..., libver=(\"earliest\", \"v110\")), or build qseam "
                            "with the HDF5 that wrote it",
                            file->path, object, H5_VERS_MAJOR, H5_VERS_MINOR, H5_VERS_RELEASE,
                            reason.message);
    if (strstr(reason.message, "already open for write"))
        return QS_BAD_INPUT(error,
                            "%s is marked as open for writing; close it there, or if its writer "
                            "was killed, run `h5clear -s` on it",
                            file->path);
    if (strstr(reason.message, "file locking") || strstr(reason.message, strerror(EWOULDBLOCK)) ||
        strstr(reason.message, strerror(ENOLCK)))
        return QS_BAD_INPUT(error,
                            "%s: HDF5 cannot lock it (%s); close any program that is writing it, "
                            "or set HDF5_USE_FILE_LOCKING=FALSE",
                            file->path, reason.message);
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

static qseam_status open_to_read(qs_arena *arena, const char *path, hid_t access, qs_h5 *file,
                                 qseam_error *error) {
    QS_TRY(require_regular_file(path, error));
    if (H5Fis_hdf5(path) == 0)
        return QS_BAD_INPUT(error, "%s is not an HDF5 file", path);
    *file = (qs_h5){qs_h5_keep(arena, H5Fopen(path, H5F_ACC_RDONLY, access)), path};
    return qs_h5_read_status(file->id, file, "its header", error);
}

qseam_status qs_h5_open(qs_arena *arena, const char *path, qs_h5 *file, qseam_error *error) {
    return open_to_read(arena, path, file_access(arena), file, error);
}

/* HDF5 1.10.8 locks a source even if the parent has locks turned off, and it cannot open one file
 * both with and without them. Asking for the parent's properties gives what it will really use. */
qseam_status qs_h5_open_source(qs_arena *arena, const qs_h5 *parent, const char *path, qs_h5 *file,
                               qseam_error *error) {
    hid_t access = qs_h5_keep(arena, H5Fget_access_plist(parent->id));
    QS_TRY(qs_h5_read_status(access, parent, "its header", error));
    return open_to_read(arena, path, access, file, error);
}

static qseam_status probe(const char *path, bool writable, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_h5 file;
    QS_TRY(qs_h5_open(&scratch, path, &file, error));
    if (writable && access(path, W_OK) != 0)
        return QS_FAILED(error, "cannot write %s: %s", path, strerror(errno));
    return QSEAM_OK;
}

/* ROMIO, one kind of MPI-IO, reads a path up to its first colon as the name of a file system, so it
 * needs a real one put before such a path. Other kinds take any such name as part of the path.
 * "./" keeps a file that is called "nfs:x" from being mistaken for x. */
static hid_t open_with_colon(qs_team *team, const char *path, unsigned mode, hid_t access) {
    char name[PATH_MAX + sizeof "ufs:"];
    snprintf(name, sizeof name, "%s%s", *path == '/' ? "" : "./", path);
    hid_t id = H5Fopen(name, mode, access);
    struct statfs disk;
    uint64_t votes[2] = {id >= 0, statfs(path, &disk) == 0 && disk.f_type == NFS_SUPER_MAGIC};
    qs_team_reduce(team, QS_SUM_UINT64, votes, 2);
    if (votes[0] > 0)
        return id;
    snprintf(name, sizeof name, "%s:%s", votes[1] > 0 ? "nfs" : "ufs", path);
    return H5Fopen(name, mode, access);
}

/* A parallel open that fails on only some ranks hangs, so each rank tries it alone first. */
qseam_status qs_h5_open_together(qs_arena *arena, qs_team *team, const char *path, bool writable,
                                 qs_h5 *file, qseam_error *error) {
    hid_t access = file_access(arena), *kept = qs_arena_resource(arena, sizeof *kept, release);
    qseam_status status = qs_arena_status(arena, error);
    QS_TRY(qs_team_agree(team, status ? status : probe(path, writable, error), error));
#ifndef QS_NO_MPI
    if (team->size > 1)
        H5Pset_fapl_mpio(access, qs_mpi_communicator(team), MPI_INFO_NULL);
#endif
    H5Pset_sieve_buf_size(access, 0); /* what is written must reach the system at once */
    unsigned mode = writable ? H5F_ACC_RDWR : H5F_ACC_RDONLY;
    *kept = team->size > 1 && strchr(path, ':') ? open_with_colon(team, path, mode, access)
                                                : H5Fopen(path, mode, access);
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

qseam_status qs_h5_raise_version(const qs_h5 *file, int64_t version, qseam_error *error) {
    QS_TRY(qs_h5_write_status(H5Adelete(file->id, "version"), file, error));
    return qs_h5_set_number(file, "version", H5T_NATIVE_INT64, &version, error);
}

qseam_status qs_h5_flush(const qs_h5 *file, qseam_error *error) {
    return qs_h5_write_status(H5Fflush(file->id, H5F_SCOPE_LOCAL), file, error);
}

qseam_status qs_h5_expect(const qs_h5 *file, const char *format, qseam_error *error) {
    QS_SCRATCH(scratch);
    const char *its_format = NULL;
    int64_t version = QS_FORMAT_VERSION;
    QS_TRY(qs_h5_get_text(&scratch, file, "format", &its_format, error));
    if (its_format && strcmp(its_format, format) != 0)
        return QS_BAD_INPUT(error, "%s has the format '%s'; expected '%s'", file->path, its_format,
                            format);
    if (its_format)
        QS_TRY(qs_h5_get_number(file, "version", H5T_NATIVE_INT64, &version, error));
    int latest = H5Aexists(file->id, "geometry") > 0 ? QS_GEOMETRY_VERSION : QS_FORMAT_VERSION;
    if (version < 1 || version > latest)
        return QS_BAD_INPUT(
            error, "%s has format version %" PRId64 "; this qseam reads up to %d for such a file",
            file->path, version, latest);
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

/* Stops the visit once the words are full. */
static herr_t list_dataset(hid_t root, const char *name, const H5L_info_t *link, void *context) {
    static const char more[] = " and more";
    qs_h5_words *words = context;
    hid_t object = link->type == H5L_TYPE_HARD ? H5Oopen(root, name, H5P_DEFAULT) : H5I_INVALID_HID;
    bool is_group = object >= 0 && H5Iget_type(object) != H5I_DATASET;
    if (object >= 0)
        H5Oclose(object);
    if (is_group || strncmp(name, "checksums/", strlen("checksums/")) == 0)
        return 0;
    size_t used = strlen(words->text), room = sizeof words->text - sizeof more - used;
    if ((size_t)snprintf(words->text + used, room, "%s /%s", used ? "," : "it holds", name) < room)
        return 0;
    memcpy(words->text + used, more, used ? sizeof more : 0);
    return 1;
}

qs_h5_words qs_h5_content_words(const qs_h5 *file) {
    qs_h5_words words = {""};
    H5Lvisit(file->id, H5_INDEX_NAME, H5_ITER_INC, list_dataset, &words);
    return *words.text ? words : (qs_h5_words){"it holds no datasets"};
}

/* ---- Attributes */

typedef struct attribute {
    hid_t id, type;
} attribute;

/* Leaves `id` negative if there is no such attribute. */
static qseam_status open_scalar(qs_arena *arena, const qs_h5 *file, const char *name, bool is_text,
                                attribute *found, qseam_error *error) {
    htri_t exists = H5Aexists(file->id, name);
    *found = (attribute){H5I_INVALID_HID, H5I_INVALID_HID};
    if (exists <= 0)
        return qs_h5_read_status(exists, file, "its attributes", error);
    found->id = qs_h5_keep(arena, H5Aopen(file->id, name, H5P_DEFAULT));
    QS_TRY(qs_h5_read_status(found->id, file, name, error));
    found->type = qs_h5_keep(arena, H5Aget_type(found->id));
    H5T_class_t kind = H5Tget_class(found->type);
    bool fits = is_text ? kind == H5T_STRING : kind == H5T_INTEGER || kind == H5T_FLOAT;
    if (!fits || H5Sget_simple_extent_npoints(qs_h5_keep(arena, H5Aget_space(found->id))) != 1)
        return QS_BAD_INPUT(error, "%s: the attribute '%s' is not a single %s", file->path, name,
                            is_text ? "string" : "number");
    return QSEAM_OK;
}

qseam_status qs_h5_get_text(qs_arena *arena, const qs_h5 *file, const char *name,
                            const char **value, qseam_error *error) {
    QS_SCRATCH(scratch);
    attribute found;
    QS_TRY(open_scalar(&scratch, file, name, true, &found, error));
    if (found.id < 0)
        return QSEAM_OK;
    char *text = NULL;
    if (H5Tis_variable_str(found.type) > 0) {
        QS_TRY(qs_h5_read_status(H5Aread(found.id, found.type, &text), file, name, error));
        *value = qs_arena_format(arena, "%s", text ? text : "");
        H5free_memory(text);
        return qs_arena_status(arena, error);
    }
    *value = text = QS_NEW(arena, char, H5Tget_size(found.type) + 1);
    QS_TRY(qs_arena_status(arena, error));
    return qs_h5_read_status(H5Aread(found.id, found.type, text), file, name, error);
}

qseam_status qs_h5_get_number(const qs_h5 *file, const char *name, hid_t type, void *value,
                              qseam_error *error) {
    QS_SCRATCH(scratch);
    attribute found;
    QS_TRY(open_scalar(&scratch, file, name, false, &found, error));
    return qs_h5_read_status(found.id < 0 ? 0 : H5Aread(found.id, type, value), file, name, error);
}

qseam_status qs_h5_set_number(const qs_h5 *file, const char *name, hid_t type, const void *value,
                              qseam_error *error) {
    QS_SCRATCH(scratch);
    hid_t space = qs_h5_keep(&scratch, H5Screate(H5S_SCALAR));
    hid_t id =
        qs_h5_keep(&scratch, H5Acreate2(file->id, name, type, space, H5P_DEFAULT, H5P_DEFAULT));
    return qs_h5_write_status(id < 0 ? id : H5Awrite(id, type, value), file, error);
}

/* Fixed length. Variable-length strings lie in a heap without a checksum, where damage crashes
 * HDF5, and parallel HDF5 cannot write them. */
qseam_status qs_h5_set_text(const qs_h5 *file, const char *name, const char *value,
                            qseam_error *error) {
    QS_SCRATCH(scratch);
    hid_t type = qs_h5_keep(&scratch, H5Tcopy(H5T_C_S1));
    H5Tset_size(type, strlen(value) + 1);
    H5Tset_cset(type, H5T_CSET_UTF8);
    return qs_h5_set_number(file, name, type, value, error);
}
