#include "store/replacing.h"

#include "store/shots_file.h"

#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>

static const char prefix[] = "qseam-";

static const char *format_of_text(const char *path) {
    char header[256] = "";
    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return NULL;
    bool has_line = fgets(header, sizeof header, stream);
    fclose(stream);
    if (!has_line || !strstr(header, "strong_id"))
        return NULL;
    if (strstr(header, "shots"))
        return QS_STATISTICS_FORMAT;
    return strstr(header, "decodes") ? QS_ESTIMATES_FORMAT : NULL;
}

static bool holds_shots(const qs_h5 *file) {
    static const char *const paths[] = {"/syndromes",
                                        "/x_errors/syndromes",
                                        "/z_errors/syndromes",
                                        "/detectors",
                                        "/x_errors/detectors",
                                        "/z_errors/detectors",
                                        "/x_errors/measurements",
                                        "/z_errors/measurements"};
    for (size_t i = 0; i < QS_COUNT(paths); i++)
        if (H5Oexists_by_name(file->id, paths[i], H5P_DEFAULT) > 0)
            return true;
    return false;
}

/* Leaves *format NULL for any other file, which includes one too damaged to tell. */
static qseam_status find_format(qs_arena *arena, const char *path, const char **format,
                                qseam_error *error) {
    struct stat facts;
    if (strcmp(path, "-") == 0 || stat(path, &facts) != 0 || !S_ISREG(facts.st_mode))
        return QSEAM_OK;
    qs_h5 file;
    const char *stated = NULL;
    qseam_status status = qs_h5_open(arena, path, &file, error);
    bool opened = status == QSEAM_OK;
    if (opened)
        status = qs_h5_get_text(arena, &file, "format", &stated, error);
    if (status == QSEAM_FAILED)
        return status;
    if (stated && strncmp(stated, prefix, strlen(prefix)) == 0)
        *format = stated;
    else if (opened && holds_shots(&file))
        *format = QS_SHOTS_FORMAT;
    else if (!opened)
        *format = format_of_text(path);
    return QSEAM_OK;
}

qseam_status qs_may_replace(const char *path, const char *format, bool force, qseam_error *error) {
    QS_SCRATCH(scratch);
    const char *found = NULL;
    if (!force)
        QS_TRY(find_format(&scratch, path, &found, error));
    if (!found || (format && strcmp(found, format) == 0))
        return QSEAM_OK;
    return QS_BAD_INPUT(error,
                        "%s is a %s file, and this would replace it with %s%s%s; choose another "
                        "output, remove that file, or give --force",
                        path, found + strlen(prefix), format ? "a " : "something else",
                        format ? format + strlen(prefix) : "", format ? " file" : "");
}

/* A SPEC or a list may name files between its colons and commas. */
static qseam_status spare_parts(const char *output, const char *input, qseam_error *error) {
    QS_TRY(qs_output_spares(output, input, error));
    for (const char *rest = access(input, F_OK) == 0 ? "" : input; *rest;) {
        char part[PATH_MAX];
        int length = (int)strcspn(rest, ":,");
        snprintf(part, sizeof part, "%.*s", length, rest);
        QS_TRY(qs_output_spares(output, part, error));
        rest += length + (rest[length] != '\0');
    }
    return QSEAM_OK;
}

qseam_status qs_spare_inputs(const qs_call *call, const char *output, qseam_error *error) {
    for (size_t i = 0; i < call->flag_count; i++)
        if (call->flags[i]->kind == QS_INPUT && call->given[i])
            QS_TRY(spare_parts(output, call->given[i], error));
    return QSEAM_OK;
}
