#include "formats/matrix/cells.h"

#include "formats/matrix/catalogue.h"

#include <stdio.h>
#include <string.h>

/* A comma beside semicolons or tabs is a decimal comma. */
char qs_separator_of(qs_chars line) {
    for (const char *candidate = ";\t,|"; *candidate; candidate++)
        if (qs_chars_find(line, *candidate))
            return *candidate;
    return ' ';
}

qs_chars qs_without_padding(qs_chars line) {
    while (line.start < line.end && strchr(",;\t ", line.end[-1]))
        line.end--;
    return line;
}

qs_chars qs_unquoted(qs_chars cell) {
    if (qs_chars_length(cell) >= 2 && strchr("\"'", *cell.start) && cell.end[-1] == *cell.start)
        return qs_chars_trim((qs_chars){cell.start + 1, cell.end - 1});
    return cell;
}

qs_chars qs_next_cell(qs_chars *rest, char separator) {
    if (separator == ' ')
        return qs_unquoted(qs_chars_word(rest));
    qs_chars cell = {rest->start, rest->start};
    while (cell.end < rest->end && *cell.end != separator)
        cell.end++;
    rest->start = cell.end + (cell.end < rest->end);
    return qs_unquoted(qs_chars_trim(cell));
}

static size_t count_binary_digits(qs_chars cell) {
    size_t count = 0;
    for (const char *at = cell.start; at < cell.end; at++)
        count += *at == '0' || *at == '1';
    return count;
}

bool qs_is_bit_run(qs_chars cell) {
    return qs_chars_length(cell) > 1 && count_binary_digits(cell) == qs_chars_length(cell);
}

static qs_numeral cell_number(qs_chars cell, uint64_t *value) {
    char number[64];
    size_t length = qs_chars_length(cell);
    if (length >= sizeof number || !qs_chars_find(cell, ','))
        return qs_chars_number(cell, value);
    memcpy(number, cell.start, length);
    *(char *)memchr(number, ',', length) = '.';
    return qs_chars_number((qs_chars){number, number + length}, value);
}

int qs_cell_bit(qs_chars cell) {
    if (qs_chars_length(cell) == 1 && count_binary_digits(cell) == 1)
        return *cell.start - '0';
    uint64_t value;
    if (cell_number(cell, &value) == QS_WHOLE_NUMBER)
        return value <= 1 && !qs_is_bit_run(cell) ? (int)value : -1;
    return qs_chars_is(cell, "true") ? 1 : qs_chars_is(cell, "false") ? 0 : -1;
}

bool qs_counts_columns(qs_chars line, char separator) {
    uint64_t count = 0, first = 0, label = 0;
    for (; qs_chars_length(line) > 0; count++) {
        if (qs_chars_number(qs_next_cell(&line, separator), &label) != QS_WHOLE_NUMBER)
            return false;
        first = count == 0 ? label : first;
        if (first > 1 || label != first + count)
            return false;
    }
    return label >= 2;
}

static bool resembles_data(qs_chars word) {
    size_t length = qs_chars_length(word);
    return qs_cell_bit(word) >= 0 || (length > 3 && 4 * count_binary_digits(word) >= 3 * length) ||
           qs_chars_is(word, "nan") || qs_chars_is(word, "NA") || qs_chars_is(word, "#N/A");
}

bool qs_is_title(qs_chars line) {
    size_t words = 0, bits = 0;
    for (qs_chars word = {line.start, line.start}; word.end < line.end; word.start = ++word.end) {
        while (word.end < line.end && !strchr(",;|\t \"'", *word.end))
            word.end++;
        uint64_t value;
        if (resembles_data(word))
            bits++;
        else if (qs_chars_length(word) > 0 && qs_chars_number(word, &value) == QS_NO_NUMBER)
            words++;
    }
    return words > bits;
}

/* A number with a leading zero, such as 0110, is a run of bits and not a size. */
static bool is_size(qs_chars cell, uint64_t *size) {
    return !(qs_is_bit_run(cell) && *cell.start == '0') &&
           qs_chars_number(cell, size) == QS_WHOLE_NUMBER;
}

bool qs_is_sizes(qs_chars line, uint64_t sizes[2]) {
    char separator = qs_separator_of(line);
    if (qs_chars_find(line, 'x'))
        separator = 'x';
    return separator != '|' && is_size(qs_next_cell(&line, separator), &sizes[0]) &&
           is_size(qs_next_cell(&line, separator), &sizes[1]) && qs_chars_length(line) == 0 &&
           qs_max(sizes[0], sizes[1]) > 1;
}

static bool is_letter(char character) {
    return (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z');
}

static bool is_digit(char character) {
    return character >= '0' && character <= '9';
}

static bool is_in_name(char character) {
    return is_letter(character) || is_digit(character) || character == '_' || character == '.';
}

size_t qs_trailing_bits(qs_chars line) {
    qs_chars tail = {line.end, line.end};
    while (tail.start > line.start && strchr("01 \t,;|[]\"'", tail.start[-1]))
        tail.start--;
    /* The digits that end a word such as q10 are not bits. */
    while (tail.start > line.start && tail.start < tail.end && is_in_name(tail.start[-1]) &&
           is_digit(*tail.start))
        tail.start++;
    return count_binary_digits(tail);
}

static qs_matrix_role role_named(qs_chars name) {
    char text[32];
    if (qs_chars_length(name) >= sizeof text)
        return QS_UNNAMED;
    snprintf(text, sizeof text, "%.*s", (int)qs_chars_length(name), name.start);
    return (qs_matrix_role)qs_min(qs_role_named(text), QS_UNNAMED);
}

static qs_chars take_bare_name(qs_chars *line) {
    qs_chars rest = *line, name = qs_chars_word(&rest);
    rest = qs_chars_trim(rest);
    if (rest.start == rest.end || !strchr("[01", *rest.start) || role_named(name) == QS_UNNAMED)
        return (qs_chars){line->start, line->start};
    *line = rest;
    return name;
}

qs_chars qs_take_label(qs_chars *line) {
    qs_chars label = {line->start, line->start};
    while (label.end < line->end && *label.end != '=' && *label.end != ':')
        label.end++;
    if (label.end == line->end || !is_letter(*qs_unquoted(qs_chars_trim(label)).start))
        return take_bare_name(line);
    *line = qs_chars_trim((qs_chars){label.end + 1, line->end});
    return qs_unquoted(qs_chars_trim(label));
}

static qs_chars first_word(qs_chars text) {
    while (text.start < text.end && strchr("[ \t\"'", *text.start))
        text.start++;
    qs_chars word = {text.start, text.start};
    while (word.end < text.end && !strchr("],;| \t\"'", *word.end))
        word.end++;
    return word;
}

bool qs_label_leads_to_rows(qs_chars label, qs_chars rest) {
    /* The brackets may be a call's argument, as in np.array([[1]]) or matrix(GF(2), [[1]]). */
    const char *at = rest.start;
    while (at < rest.end && is_in_name(*at))
        at++;
    bool is_call = at < rest.end && *at == '(';
    const char *bracket = qs_chars_find(rest, '[');
    if (bracket && (is_call || bracket == rest.start)) {
        qs_chars word = first_word((qs_chars){bracket, rest.end});
        return qs_chars_length(word) == 0 || qs_cell_bit(word) >= 0 ||
               (qs_is_bit_run(word) && strchr("]\"'", *word.end));
    }
    if (qs_chars_length(label) == 0)
        return false;
    if (qs_chars_is(label, "H") || qs_role_in_title(label) != QS_UNNAMED)
        return qs_is_bit_run(rest) || (resembles_data(first_word(rest)) && !qs_is_title(rest));
    /* "s1: 1100" is a row, and "n = 1100" is not. */
    return is_digit(label.end[-1]) && qs_chars_length(rest) > 1 &&
           strspn(rest.start, "01 \t,;|") >= qs_chars_length(rest);
}

qs_matrix_role qs_role_in_title(qs_chars title) {
    if (qs_chars_is(title, "x") || qs_chars_is(title, "z"))
        return qs_chars_is(title, "x") ? QS_HX : QS_HZ;
    qs_matrix_role found = role_named(title);
    bool logical = false;
    for (qs_chars word = {title.start, title.start}; word.end < title.end;
         word.start = ++word.end) {
        while (word.end < title.end && is_in_name(*word.end))
            word.end++;
        logical |= qs_chars_is(word, "logical") || qs_chars_is(word, "logicals");
        /* A small x does not name a type, since it may mean times, as in "3 x 7". */
        bool is_type = qs_chars_length(word) == 1 && (*word.start == 'X' || *word.start == 'Z');
        qs_matrix_role role = !is_type ? role_named(word) : *word.start == 'X' ? QS_HX : QS_HZ;
        if (role == QS_UNNAMED || role == found || (is_type && role + QS_LX == found))
            continue;
        if (found != QS_UNNAMED)
            return QS_UNNAMED;
        found = role;
    }
    return logical && found < QS_LX ? found + QS_LX : found;
}

qs_matrix_role qs_role_in_comment(const char *line) {
    qs_chars comment = qs_chars_trim(qs_chars_of(line + strspn(line, "#%/ \t")));
    while (comment.start < comment.end && strchr(":= ", comment.end[-1]))
        comment.end--;
    return role_named(comment);
}

void qs_note_mention(const char *comment, qs_matrix_role role, bool *seems_so) {
    qs_matrix_role mentioned = qs_role_in_title(qs_chars_of(comment));
    if (mentioned != QS_UNNAMED)
        *seems_so = mentioned == role;
}
