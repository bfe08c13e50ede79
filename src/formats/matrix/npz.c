#include "formats/matrix/npz.h"

#include "formats/matrix/npy.h"
#include "formats/matrix/readers.h"

#include <stdio.h>
#include <string.h>
#include <zip.h>

enum { MOST_IN_MEMORY = 256 << 20, LONGEST_NAME = 512 };

static qseam_status refuse(zip_error_t *cause, qseam_error *error) {
    return QS_BAD_INPUT(error, "cannot unpack it; the file may be damaged or cut short (%s)",
                        zip_error_strerror(cause));
}

static qseam_status take_all(qs_arena *arena, qs_input *input, uint8_t **bytes, size_t *size,
                             qseam_error *error) {
    bool has_ended = false;
    QS_TRY(qs_input_take_all(arena, input, MOST_IN_MEMORY, bytes, size, &has_ended, error));
    if (!has_ended)
        return QS_BAD_INPUT(error,
                            "the limit for a zip archive that is not a plain file is 256 MiB");
    return QSEAM_OK;
}

typedef struct archive {
    zip_t *zip;
    zip_error_t cause;
} archive;

static void close_archive(void *object) {
    archive *opened = object;
    if (opened->zip)
        zip_discard(opened->zip);
    zip_error_fini(&opened->cause);
}

/* A regular file is read in place, through its path. Anything else is first taken into memory. */
static qseam_status open_archive(qs_arena *arena, qs_input *input, const char *path, qs_zip **zip,
                                 qseam_error *error) {
    uint8_t *bytes = NULL;
    size_t size = 0;
    if (!path)
        QS_TRY(take_all(arena, input, &bytes, &size, error));
    archive *opened = qs_arena_resource(arena, sizeof *opened, close_archive);
    if (!opened)
        return qs_arena_status(arena, error);
    zip_error_init(&opened->cause);
    zip_source_t *source = path ? zip_source_file_create(path, 0, -1, &opened->cause)
                                : zip_source_buffer_create(bytes, size, 0, &opened->cause);
    *zip = opened->zip = source ? zip_open_from_source(source, ZIP_RDONLY, &opened->cause) : NULL;
    if (*zip)
        return QSEAM_OK;
    zip_source_free(source);
    return refuse(&opened->cause, error);
}

static qseam_status list_members(qs_zip *zip, qs_catalogue *catalogue, qseam_error *error) {
    for (zip_int64_t i = 0; i < zip_get_num_entries(zip, 0); i++) {
        const char *member = zip_get_name(zip, i, 0), *dot = member ? strrchr(member, '.') : NULL;
        if (!dot || strcmp(dot, ".npy") != 0)
            continue;
        char name[LONGEST_NAME];
        snprintf(name, sizeof name, "%.*s", (int)(dot - member), member);
        QS_TRY(qs_catalogue_add(catalogue, name, error));
    }
    if (catalogue->count == 0)
        return QS_BAD_INPUT(error, "found a zip archive with no NPY array; unpack it, or if it is "
                                   "a spreadsheet, save it as CSV");
    return QSEAM_OK;
}

static zip_int64_t locate(qs_zip *zip, const char *name) {
    char member[LONGEST_NAME + sizeof ".npy"];
    snprintf(member, sizeof member, "%s.npy", name);
    return zip_name_locate(zip, member, 0);
}

bool qs_zip_has(qs_zip *zip, const char *name) {
    return locate(zip, name) >= 0;
}

static qseam_status pull_member(void *source, uint8_t *bytes, size_t *size, qseam_error *error) {
    zip_int64_t count = zip_fread(source, bytes, *size);
    if (count < 0)
        return refuse(zip_file_get_error(source), error);
    *size = (size_t)count;
    return QSEAM_OK;
}

static void close_member(void *object) {
    if (*(zip_file_t **)object)
        zip_fclose(*(zip_file_t **)object);
}

qseam_status qs_zip_member(qs_arena *arena, qs_zip *zip, const char *name, qs_input *input,
                           qseam_error *error) {
    zip_int64_t index = locate(zip, name);
    if (index < 0)
        return QS_BAD_INPUT(error, "the archive has no such array");
    zip_file_t **member = qs_arena_resource(arena, sizeof(void *), close_member);
    if (!member)
        return qs_arena_status(arena, error);
    zip_stat_t status;
    *member = zip_fopen_index(zip, index, 0);
    if (!*member || zip_stat_index(zip, index, 0, &status) != 0)
        return refuse(zip_get_error(zip), error);
    QS_TRY(qs_input_from(arena, pull_member, *member, input, error));
    input->file_size = status.size;
    return QSEAM_OK;
}

static qseam_status read_dense(qs_arena *arena, qs_zip *zip, const char *name, qs_sparse *matrix,
                               qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_input input;
    QS_TRY(qs_zip_member(&scratch, zip, name, &input, error));
    return qs_parse_npy(arena, &input, matrix, error);
}

qseam_status qs_parse_npz(qs_arena *arena, qs_input *input, const char *path, qs_matrix_file *file,
                          qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_zip *zip = NULL;
    QS_TRY(open_archive(&scratch, input, path, &zip, error));
    if (qs_zip_has(zip, "format") && qs_zip_has(zip, "data"))
        return qs_parse_scipy(arena, zip, &file->as[QS_UNNAMED].matrix, error);
    qs_catalogue catalogue = {.arena = &scratch, .file = file};
    QS_TRY(list_members(zip, &catalogue, error));
    for (qs_matrix_role role = 0; role < QS_MATRIX_ROLES; role++) {
        const char *name = qs_catalogue_member(&catalogue, role);
        if (name)
            QS_TRY(qs_error_at(read_dense(arena, zip, name, &file->as[role].matrix, error), name,
                               error));
    }
    return QSEAM_OK;
}
