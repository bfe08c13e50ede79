/* Telling formats apart by their first bytes, or by their first line. */
#include "formats/matrix/cells.h"
#include "formats/matrix/npy.h"
#include "formats/matrix/readers.h"

#include <string.h>

enum { LONGEST_MAGIC = 32 };

/* Stops at the first line that shows the format. A MatrixMarket banner looks like a comment. */
static qseam_status skip_comments(qs_text_reader *text, qs_matrix_role *named, qs_matrix_file *file,
                                  qseam_error *error) {
    QS_TRY(qs_text_next_line(text, error));
    while (text->line && !qs_starts_market(text->line) &&
           qs_chars_length(qs_uncommented(text->line)) == 0) {
        if (qs_role_in_comment(text->line) != QS_UNNAMED)
            *named = qs_role_in_comment(text->line);
        qs_note_mention(text->line, QS_HZ, &file->first_seems_z);
        QS_TRY(qs_text_next_line(text, error));
    }
    return text->line ? QSEAM_OK : QS_BAD_INPUT(error, "the file is empty; expected a matrix");
}

/* Dense rows may follow a line of sizes too, but an alist's second line is two numbers again. */
static qseam_status find_alist(qs_text_reader *text, bool *found, qseam_error *error) {
    uint64_t sizes[2];
    *found = qs_starts_alist(text->line) && qs_is_sizes(qs_uncommented(text->line), sizes);
    if (!*found)
        return QSEAM_OK;
    qs_chars next;
    QS_TRY(qs_peek_content(text, &next, error));
    size_t words = 0;
    for (qs_chars rest = next; qs_chars_length(qs_chars_word(&rest)) > 0;)
        words++;
    bool has_bits = strspn(next.start, "01.e+ \t,;|[]") >= qs_chars_length(next) && words > 0;
    *found = !has_bits || (words == 2 && strspn(next.start, "01 \t") >= qs_chars_length(next));
    return QSEAM_OK;
}

static qseam_status parse_lines(qs_arena *arena, qs_text_reader *text, qs_matrix_file *file,
                                qseam_error *error) {
    qs_matrix_role named = QS_UNNAMED;
    QS_TRY(skip_comments(text, &named, file, error));
    if (*qs_uncommented(text->line).start == '{')
        return qs_parse_json(arena, text, file, error);
    qs_stored_matrix *stored = &file->as[QS_UNNAMED];
    QS_TRY(find_alist(text, &stored->either_way, error));
    if (!stored->either_way && !qs_starts_market(text->line))
        return qs_parse_dense_text(arena, text, named, file, error);
    qs_ones ones = {.entries.arena = text->arena, .first_index = 1};
    QS_TRY((stored->either_way ? qs_parse_alist : qs_parse_market)(text, &ones, error));
    return qs_ones_finish(arena, &ones, &stored->matrix, error);
}

static qseam_status parse_text(qs_arena *arena, qs_input *input, qs_matrix_file *file,
                               qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_text_reader text;
    QS_TRY(qs_text_open(&scratch, input, QS_LONGEST_MATRIX_LINE, &text, error));
    return qs_text_blame(parse_lines(arena, &text, file, error), &text, error);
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
