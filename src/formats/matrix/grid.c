/* Dense text: a row a line, or a row in each pair of brackets as numpy, Sage and JSON print them.
 * The first row settles what parts the cells. Titles and a line of column labels may precede it. */
#include "formats/matrix/readers.h"

#include "code/scaffold.h"

#include <string.h>

typedef struct grid {
    qs_ones *ones;
    uint32_t rows, width; /* the width is 0 until the first row ends */
    uint32_t filled;      /* cells of the current row */
    char separator;       /* ' ' stands for any run of blanks */
    bool row_labels;
} grid;

static bool contains(qs_chars chars, char character) {
    return memchr(chars.start, character, qs_chars_length(chars)) != NULL;
}

/* A comma beside semicolons or tabs is a decimal comma. */
static char separator_of(qs_chars line) {
    for (const char *candidate = ";\t,|"; *candidate; candidate++)
        if (contains(line, *candidate))
            return *candidate;
    return ' ';
}

/* Spreadsheets pad short lines with empty cells. */
static qs_chars without_padding(qs_chars line) {
    while (line.start < line.end && strchr(",;\t ", line.end[-1]))
        line.end--;
    return line;
}

static qs_chars unquoted(qs_chars cell) {
    if (qs_chars_length(cell) >= 2 && strchr("\"'", *cell.start) && cell.end[-1] == *cell.start)
        return qs_chars_trim((qs_chars){cell.start + 1, cell.end - 1});
    return cell;
}

static qs_chars next_cell(qs_chars *rest, char separator) {
    if (separator == ' ')
        return unquoted(qs_chars_word(rest));
    qs_chars cell = {rest->start, rest->start};
    while (cell.end < rest->end && *cell.end != separator)
        cell.end++;
    rest->start = cell.end + (cell.end < rest->end);
    return unquoted(qs_chars_trim(cell));
}

static size_t count_binary_digits(qs_chars cell) {
    size_t count = 0;
    for (const char *at = cell.start; at < cell.end; at++)
        count += *at == '0' || *at == '1';
    return count;
}

/* Whether the cell is several bits, with nothing between them. */
static bool is_run(qs_chars cell) {
    return qs_chars_length(cell) > 1 && count_binary_digits(cell) == qs_chars_length(cell);
}

static qs_numeral cell_number(qs_chars cell, uint64_t *value) {
    char number[64];
    size_t length = qs_chars_length(cell);
    if (length >= sizeof number || !contains(cell, ','))
        return qs_chars_number(cell, value);
    memcpy(number, cell.start, length);
    *(char *)memchr(number, ',', length) = '.';
    return qs_chars_number((qs_chars){number, number + length}, value);
}

/* 0, 1, or -1 for anything else. */
static int cell_bit(qs_chars cell) {
    if (qs_chars_length(cell) == 1 && count_binary_digits(cell) == 1)
        return *cell.start - '0';
    uint64_t value;
    if (cell_number(cell, &value) == QS_WHOLE_NUMBER)
        return value <= 1 && !is_run(cell) ? (int)value : -1;
    return qs_chars_is(cell, "true") ? 1 : qs_chars_is(cell, "false") ? 0 : -1;
}

/* Labels that count from 0 or 1, as pandas writes them. They must reach 2 to differ from bits. */
static bool counts_columns(qs_chars line, char separator) {
    uint64_t count = 0, first = 0, label = 0;
    for (; qs_chars_length(line) > 0; count++) {
        if (qs_chars_number(next_cell(&line, separator), &label) != QS_WHOLE_NUMBER)
            return false;
        first = count == 0 ? label : first;
        if (first > 1 || label != first + count)
            return false;
    }
    return label >= 2;
}

static bool resembles_data(qs_chars word) {
    size_t length = qs_chars_length(word);
    return cell_bit(word) >= 0 || (length > 3 && 4 * count_binary_digits(word) >= 3 * length) ||
           qs_chars_is(word, "nan") || qs_chars_is(word, "NA") || qs_chars_is(word, "#N/A");
}

/* A row with a slip in it must be refused, not skipped, so a title has to be mostly words. */
static bool is_title(qs_chars line) {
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

/* Whether the line precedes the matrix. Labels under an empty corner mean that rows have them. */
static bool take_heading(grid *into, qs_chars line, bool indented) {
    char separator = separator_of(line);
    qs_chars labels = line;
    bool corner = qs_chars_length(next_cell(&labels, separator)) == 0;
    if (!corner)
        labels = line;
    if (!counts_columns(labels, separator) && !is_title(labels))
        return false;
    into->row_labels = corner || (indented && separator == '\t');
    return true;
}

static qseam_status put_cell(grid *into, qs_chars cell, qseam_error *error) {
    int bit = cell_bit(cell);
    if (bit < 0)
        return QS_BAD_INPUT(error, "column %u holds '%.*s'; expected 0 or 1", into->filled + 1,
                            QS_SHOWN(cell));
    if (into->filled == QS_SCAFFOLD_LIMIT)
        return qs_ones_set_shape(into->ones, into->rows + 1, into->filled + 1, error);
    into->filled++;
    return bit ? qs_ones_put(into->ones, into->rows, into->filled - 1, 1, error) : QSEAM_OK;
}

static qseam_status put_cells(grid *into, qs_chars cells, qseam_error *error) {
    cells = without_padding(cells);
    if (qs_chars_length(cells) == 0)
        return QSEAM_OK;
    if (!into->separator)
        into->separator = separator_of(cells);
    if (into->row_labels && into->filled == 0)
        next_cell(&cells, into->separator);
    QS_TRY(qs_ones_set_shape(into->ones, into->rows + 1, QS_SCAFFOLD_LIMIT, error));
    qs_chars run = unquoted(qs_chars_trim(cells));
    if (into->filled == 0 && is_run(run)) {
        for (const char *at = run.start; at < run.end; at++)
            QS_TRY(put_cell(into, (qs_chars){at, at + 1}, error));
        return QSEAM_OK;
    }
    while (qs_chars_length(cells) > 0)
        QS_TRY(put_cell(into, next_cell(&cells, into->separator), error));
    return QSEAM_OK;
}

static qseam_status end_row(grid *into, qseam_error *error) {
    if (into->filled == 0)
        return QSEAM_OK;
    if (into->rows > 0 && into->filled != into->width)
        return QS_BAD_INPUT(error, "the row has %u entries; expected %u, as in the first row",
                            into->filled, into->width);
    into->width = into->filled;
    into->filled = 0;
    return qs_ones_set_dense_shape(into->ones, ++into->rows, into->width, error);
}

/* A row in brackets may run over several lines. */
static qseam_status put_line(grid *into, qs_chars line, int64_t *depth, qseam_error *error) {
    for (const char *at = line.start; at < line.end; at++) {
        if (*at != '[' && *at != ']')
            continue;
        *depth += *at == '[' ? 1 : -1;
        if (*depth < 0 || *depth > 2)
            return QS_BAD_INPUT(error, "found a stray '%c'; expected a list of rows", *at);
        QS_TRY(put_cells(into, qs_chars_trim((qs_chars){line.start, at}), error));
        QS_TRY(end_row(into, error));
        line.start = at + 1;
    }
    QS_TRY(put_cells(into, qs_chars_trim(line), error));
    return *depth == 0 ? end_row(into, error) : QSEAM_OK;
}

qseam_status qs_parse_grid(qs_text_reader *text, qs_ones *ones, qseam_error *error) {
    grid into = {.ones = ones};
    int64_t depth = 0;
    qs_chars line = qs_uncommented(text->line);
    while (text->line) {
        if (into.separator || depth > 0 || *line.start == '[' ||
            !take_heading(&into, without_padding(line), *text->line == '\t'))
            QS_TRY(put_line(&into, line, &depth, error));
        QS_TRY(qs_next_content(text, &line, error));
    }
    if (depth > 0)
        return QS_BAD_INPUT(error, "the file ends early; expected ']'");
    if (into.rows == 0)
        return QS_BAD_INPUT(error, "found no matrix; expected rows of 0 and 1, or MatrixMarket, "
                                   "alist, JSON, NPY, NPZ or HDF5");
    return qs_ones_set_dense_shape(ones, into.rows, into.width, error);
}
