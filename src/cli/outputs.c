#include "cli/outputs.h"

#include "formats/stim/convert.h"
#include "store/code_file.h"
#include "store/layout_file.h"
#include "store/replacing.h"

#include <strings.h>

bool qs_has_extension(const char *path, const char *const *extensions) {
    const char *dot = strrchr(path, '.');
    for (; dot && *extensions; extensions++)
        if (strcasecmp(dot + 1, *extensions) == 0)
            return true;
    return false;
}

/* The format of the qseam file that a flag names, or NULL if that is some other file. */
static const char *format_of(const qs_call *call, const char *flag) {
    if (strcmp(flag, "--output") != 0)
        return strcmp(flag, "--failures") == 0 ? QS_SHOTS_FORMAT : NULL;
    static const char *const formats[][2] = {
        {"build", QS_CODE_FORMAT},          {"sample", QS_SHOTS_FORMAT},
        {"decode", QS_RESULT_FORMAT},       {"embed", QS_LAYOUT_FORMAT},
        {"simulate", QS_STATISTICS_FORMAT}, {"estimate", QS_ESTIMATES_FORMAT}};
    for (size_t i = 0; i < QS_COUNT(formats); i++)
        if (strcmp(call->command->name, formats[i][0]) == 0)
            return formats[i][1];
    if (strcmp(call->command->name, "convert") != 0 || !qs_given(call, "--from"))
        return NULL;
    return qs_is_result(qs_choice(call, "--what")) ? QS_RESULT_FORMAT : QS_SHOTS_FORMAT;
}

/* Warns if the name suggests another format. `export` and `draw` check their own outputs' names. */
static void warn_of_name(const qs_call *call, const char *path, const char *format) {
    static const char *const known[] = {"h5",  "hdf5",  "csv",  "json", "npy",   "npz", "mat",
                                        "mtx", "alist", "dem",  "stim", "svg",   "png", "01",
                                        "b8",  "r8",    "hits", "dets", "ptb64", NULL};
    const char *written = "HDF5", *fitting[] = {"h5", "hdf5", NULL};
    if (format &&
        (strcmp(format, QS_STATISTICS_FORMAT) == 0 || strcmp(format, QS_ESTIMATES_FORMAT) == 0))
        written = fitting[0] = fitting[1] = "CSV";
    else if (!format && strcmp(call->command->name, "convert") == 0)
        written = fitting[0] = fitting[1] = qs_text(call, "--to");
    else if (!format)
        return;
    if (written && qs_has_extension(path, known) && !qs_has_extension(path, fitting))
        fprintf(stderr, "qseam: warning: %s will be in the format %s, whatever its name says\n",
                path, written);
}

qseam_status qs_check_outputs(const qs_call *call, qseam_error *error) {
    for (size_t out = 0; out < call->flag_count; out++) {
        const char *path = call->given[out];
        if (call->flags[out]->kind != QS_OUTPUT || !path)
            continue;
        QS_TRY(qs_spare_inputs(call, path, error));
        const char *format = format_of(call, call->flags[out]->name);
        QS_TRY(qs_may_replace(path, format, qs_given(call, "--force"), error));
        warn_of_name(call, path, format);
    }
    return QSEAM_OK;
}

qseam_status qs_require_svg(const qs_call *call, qseam_error *error) {
    static const char *const not_svg[] = {"png",  "jpg",  "jpeg", "gif", "bmp", "tif",
                                          "tiff", "webp", "avif", "pdf", "eps", "ps",
                                          "svgz", "h5",   "hdf5", NULL};
    const char *path = qs_text(call, "--output");
    if (!qs_has_extension(path, not_svg))
        return QSEAM_OK;
    return QS_BAD_INPUT(error,
                        "%s writes only SVG, which is not what %s would be; end the name "
                        "with .svg, and convert that file with rsvg-convert or Inkscape",
                        call->command->name, path);
}
