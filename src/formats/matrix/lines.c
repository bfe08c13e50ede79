/* What the text formats have in common. */
#include "formats/matrix/readers.h"

#include <string.h>

/* A spreadsheet's failed cell, such as #N/A or #REF!, must not hide its row as a comment. */
static bool is_cell_error(const char *hash) {
    size_t letters = strspn(hash + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    char last = hash[1 + letters];
    return strncmp(hash, "#N/A", 4) == 0 || (letters > 2 && (last == '!' || last == '?'));
}

qs_chars qs_uncommented(const char *line) {
    if (strncmp(line, "```", 3) == 0)
        return (qs_chars){line, line};
    const char *end = line + strcspn(line, "#%/");
    while ((end[0] == '/' && end[1] != '/') || (end[0] == '#' && is_cell_error(end)))
        end += 1 + strcspn(end + 1, "#%/");
    return qs_chars_trim((qs_chars){line, end});
}

qseam_status qs_next_content(qs_text_reader *text, qs_chars *content, qseam_error *error) {
    do {
        QS_TRY(qs_text_next_line(text, error));
        *content = qs_uncommented(text->line ? text->line : "");
    } while (text->line && qs_chars_length(*content) == 0);
    return QSEAM_OK;
}

qseam_status qs_peek_content(qs_text_reader *text, qs_chars *content, qseam_error *error) {
    uint64_t line_number = text->line_number;
    const char *line = qs_arena_format(text->arena, "%s", text->line);
    QS_TRY(qs_arena_status(text->arena, error));
    QS_TRY(qs_next_content(text, content, error));
    qs_text_put_back(text, line, line_number);
    return QSEAM_OK;
}

qseam_status qs_parse_whole(qs_chars word, const char *what, uint64_t *value, qseam_error *error) {
    if (qs_chars_length(word) == 0)
        return QS_BAD_INPUT(error, "%s is missing", what);
    if (qs_chars_number(word, value) != QS_WHOLE_NUMBER)
        return QS_BAD_INPUT(error, "found '%.*s'; expected %s", QS_SHOWN(word), what);
    return QSEAM_OK;
}
