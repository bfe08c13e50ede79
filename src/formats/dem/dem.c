#include "formats/dem/dem.h"

#include "formats/dem/folded.h"

#include <string.h>
#include <sys/stat.h>

enum { LONGEST_LINE = 64 << 20 };

static qseam_status fold_lines(qs_text_reader *text, qs_folded_dem *dem, qseam_error *error) {
    QS_TRY(qs_text_next_line(text, error));
    while (text->line) {
        qs_dem_instruction instruction;
        qs_chars rest = qs_chars_of(text->line);
        do {
            QS_TRY(qs_dem_next_instruction(&rest, &instruction, error));
            QS_TRY(qs_folded_dem_add(dem, &instruction, text->line_number, error));
        } while (instruction.kind != QS_DEM_NOTHING);
        QS_TRY(qs_text_next_line(text, error));
    }
    return QSEAM_OK;
}

static qseam_status parse(qs_arena *arena, qs_input *input, qs_periodic_model *model,
                          qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_text_reader text;
    qs_folded_dem *dem = qs_folded_dem_new(&scratch);
    QS_TRY(qs_arena_status(&scratch, error));
    QS_TRY(qs_text_open_as_stim(&scratch, input, LONGEST_LINE, &text, error));
    QS_TRY(qs_text_blame(fold_lines(&text, dem, error), &text, error));
    return qs_folded_dem_finish(arena, dem, QS_MOST_ERRORS_KEPT_WHOLE, model, error);
}

qseam_status qs_dem_parse(qs_arena *arena, const char *text, size_t size, qs_periodic_model *model,
                          qseam_error *error) {
    qs_input input = qs_input_of(size ? text : "", size);
    return parse(arena, &input, model, error);
}

/* Leaves enough bytes ready to recognise HDF5. */
static qseam_status unpack(qs_arena *arena, qs_input *input, qseam_error *error) {
    QS_TRY(qs_input_want(input, strlen(QS_GZIP_MAGIC), error));
    if (qs_input_starts(input, QS_GZIP_MAGIC))
        QS_TRY(qs_input_gunzip(arena, input, error));
    return qs_input_want(input, strlen(QS_HDF5_MAGIC), error);
}

qseam_status qs_dem_read_input(qs_arena *arena, qs_input input, qs_periodic_model *model,
                               qseam_error *error) {
    QS_SCRATCH(scratch);
    QS_TRY(unpack(&scratch, &input, error));
    if (qs_input_starts(&input, QS_HDF5_MAGIC))
        return QS_BAD_INPUT(error, "found HDF5, which cannot be piped or gzipped; expected a plain "
                                   "code file, or the text of a detector error model");
    return parse(arena, &input, model, error);
}

qseam_status qs_dem_read(qs_arena *arena, const char *path, qs_periodic_model *model,
                         qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_input input;
    QS_TRY(qs_error_at(qs_input_open(&scratch, path, &input, error), path, error));
    return qs_error_at(qs_dem_read_input(arena, input, model, error), path, error);
}

static bool has_stim_extension(const char *path) {
    const char *const extensions[] = {".dem", ".dem.gz", ".stim"};
    qs_chars name = qs_chars_of(path);
    for (size_t i = 0; i < QS_COUNT(extensions); i++) {
        size_t length = strlen(extensions[i]);
        if (qs_chars_length(name) >= length &&
            qs_chars_is((qs_chars){name.end - length, name.end}, extensions[i]))
            return true;
    }
    return false;
}

static bool starts_with_instruction(qs_arena *arena, qs_input *input) {
    qs_text_reader text;
    qseam_error ignored;
    if (qs_text_open_as_stim(arena, input, LONGEST_LINE, &text, &ignored) != QSEAM_OK)
        return false;
    while (qs_text_next_line(&text, &ignored) == QSEAM_OK && text.line) {
        qs_chars line = qs_chars_trim(qs_chars_of(text.line));
        if (qs_chars_length(line) > 0 && *line.start != '#')
            return qs_starts_as_stim(line);
    }
    return false;
}

bool qs_is_read_once(const char *path) {
    struct stat status;
    return strcmp(path, "-") == 0 || (stat(path, &status) == 0 && S_ISFIFO(status.st_mode));
}

bool qs_is_dem_file(const char *path) {
    if (qs_is_read_once(path))
        return true;
    QS_SCRATCH(scratch);
    qs_input input;
    qseam_error ignored;
    if (qs_input_open(&scratch, path, &input, &ignored) != QSEAM_OK ||
        unpack(&scratch, &input, &ignored) != QSEAM_OK)
        return has_stim_extension(path);
    return !qs_input_starts(&input, QS_HDF5_MAGIC) &&
           (has_stim_extension(path) || starts_with_instruction(&scratch, &input));
}
