/* Telling formats apart by their first bytes, or by their first line. */
#include "formats/matrix/npy.h"
#include "formats/matrix/readers.h"

enum { LONGEST_MAGIC = 32 };

/* Stops at the first line that shows the format. A MatrixMarket banner looks like a comment. */
static qseam_status skip_comments(qs_text_reader *text, qseam_error *error) {
    do
        QS_TRY(qs_text_next_line(text, error));
    while (text->line && !qs_starts_market(text->line) &&
           qs_chars_length(qs_uncommented(text->line)) == 0);
    return text->line ? QSEAM_OK : QS_BAD_INPUT(error, "the file is empty; expected a matrix");
}

static qseam_status parse_text(qs_arena *arena, qs_input *input, qs_matrix_file *file,
                               qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_text_reader text;
    QS_TRY(qs_text_open(&scratch, input, QS_LONGEST_MATRIX_LINE, &text, error));
    QS_TRY(qs_text_blame(skip_comments(&text, error), &text, error));
    if (*qs_uncommented(text.line).start == '{')
        return qs_text_blame(qs_parse_json(arena, &text, file, error), &text, error);
    qs_stored_matrix *stored = &file->as[QS_UNNAMED];
    qs_ones ones = {.entries.arena = &scratch, .first_index = 1};
    stored->either_way = qs_starts_alist(text.line);
    qseam_status status = stored->either_way            ? qs_parse_alist(&text, &ones, error)
                          : qs_starts_market(text.line) ? qs_parse_market(&text, &ones, error)
                                                        : qs_parse_grid(&text, &ones, error);
    QS_TRY(qs_text_blame(status, &text, error));
    return qs_ones_finish(arena, &ones, &stored->matrix, error);
}

/* Formats that people bring, and that we do not read. */
static const struct {
    const char *magic, *what;
} foreign[] = {
    {"\x80", "a Python pickle, which qseam never loads; use numpy.savez or scipy.sparse.save_npz"},
    {QS_HDF5_MAGIC, "HDF5 in a pipe or in gzip; expected a plain file"},
    {"MATLAB ", "a MATLAB file; save each matrix with writematrix"},
    {"\xFD\x37zXZ", "xz data; unpack it first"},
    {"BZh", "bzip2 data; unpack it first"},
    {"\x28\xB5\x2F\xFD", "Zstandard data; unpack it first"},
    {"version https://git-lfs", "a Git LFS pointer; fetch its content with git lfs pull"},
    {"<!DOCTYPE html", "a web page; download the raw file"},
};

static qseam_status parse_unpacked(qs_arena *arena, qs_input *input, const char *path,
                                   qs_matrix_file *file, qseam_error *error) {
    QS_TRY(qs_input_want(input, LONGEST_MAGIC, error));
    if (qs_input_starts(input, QS_NPY_MAGIC))
        return qs_parse_npy(arena, input, &file->as[QS_UNNAMED].matrix, error);
    if (qs_input_starts(input, "PK\3\4") || qs_input_starts(input, "PK\5\6"))
        return qs_parse_npz(arena, input, path, file, error);
    for (size_t i = 0; i < QS_COUNT(foreign); i++)
        if (qs_input_starts(input, foreign[i].magic))
            return QS_BAD_INPUT(error, "found %s", foreign[i].what);
    return parse_text(arena, input, file, error);
}

qseam_status qs_matrix_file_parse(qs_arena *arena, qs_input *input, const char *path,
                                  qs_matrix_file *file, qseam_error *error) {
    *file = (qs_matrix_file){0};
    QS_TRY(qs_input_want(input, LONGEST_MAGIC, error));
    if (!qs_input_starts(input, QS_GZIP_MAGIC))
        return parse_unpacked(arena, input, path, file, error);
    QS_SCRATCH(scratch);
    qs_input unpacked = *input;
    QS_TRY(qs_input_gunzip(&scratch, &unpacked, error));
    return parse_unpacked(arena, &unpacked, NULL, file, error);
}
