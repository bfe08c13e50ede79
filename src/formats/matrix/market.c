/* MatrixMarket: a banner, a line of sizes, then an entry a line. */
#include "formats/matrix/readers.h"

#include <inttypes.h>
#include <string.h>

typedef struct header {
    bool array, pattern, symmetric;
    uint64_t entries;
} header;

static qs_chars after_percents(const char *line) {
    return qs_chars_of(line + strspn(line, "% \t"));
}

bool qs_starts_market(const char *line) {
    qs_chars rest = after_percents(line);
    return qs_chars_is(qs_chars_word(&rest), "MatrixMarket") &&
           qs_chars_is(qs_chars_word(&rest), "matrix");
}

static qseam_status refuse_word(qs_chars word, const char *expected, qseam_error *error) {
    return QS_BAD_INPUT(error, "the MatrixMarket banner has '%.*s'; expected %s", QS_SHOWN(word),
                        expected);
}

static qseam_status parse_banner(const char *line, header *head, qseam_error *error) {
    qs_chars rest = after_percents(line), words[5];
    for (size_t i = 0; i < QS_COUNT(words); i++)
        words[i] = qs_chars_word(&rest);
    qs_chars layout = words[2], field = words[3], symmetry = words[4];
    head->array = qs_chars_is(layout, "array");
    head->pattern = qs_chars_is(field, "pattern") && !head->array;
    head->symmetric = qs_chars_is(symmetry, "symmetric");
    if (!head->array && !qs_chars_is(layout, "coordinate"))
        return refuse_word(layout, "coordinate or array", error);
    if (!head->pattern && !qs_chars_is(field, "integer") &&
        !qs_chars_is(field, "unsigned-integer") && !qs_chars_is(field, "real") &&
        !qs_chars_is(field, "double"))
        return refuse_word(field, head->array ? "integer or real" : "integer, real or pattern",
                           error);
    if (!head->symmetric && !qs_chars_is(symmetry, "general"))
        return refuse_word(symmetry, "general or symmetric", error);
    return QSEAM_OK;
}

static qseam_status require_end(qs_chars rest, qseam_error *error) {
    qs_chars extra = qs_chars_word(&rest);
    if (qs_chars_length(extra) > 0)
        return QS_BAD_INPUT(error, "found '%.*s'; expected the end of the line", QS_SHOWN(extra));
    return QSEAM_OK;
}

static qseam_status parse_sizes(qs_chars line, header *head, qs_ones *ones, qseam_error *error) {
    uint64_t rows, columns;
    QS_TRY(qs_parse_whole(qs_chars_word(&line), "the number of rows", &rows, error));
    QS_TRY(qs_parse_whole(qs_chars_word(&line), "the number of columns", &columns, error));
    if (head->array) {
        QS_TRY(qs_ones_set_dense_shape(ones, rows, columns, error));
        head->entries = head->symmetric ? rows * (rows + 1) / 2 : rows * columns;
    } else {
        QS_TRY(qs_ones_set_shape(ones, rows, columns, error));
        QS_TRY(
            qs_parse_whole(qs_chars_word(&line), "the number of entries", &head->entries, error));
    }
    if (head->symmetric && rows != columns)
        return QS_BAD_INPUT(error, "the matrix is %u x %u; a symmetric one must be square",
                            ones->rows, ones->columns);
    return require_end(line, error);
}

/* Counted from 1. */
typedef struct place {
    uint64_t row, column;
} place;

static qseam_status parse_entry(qs_chars line, const header *head, place at, qs_ones *ones,
                                qseam_error *error) {
    if (!head->array) {
        QS_TRY(qs_parse_whole(qs_chars_word(&line), "the entry's row", &at.row, error));
        QS_TRY(qs_parse_whole(qs_chars_word(&line), "the entry's column", &at.column, error));
    }
    uint64_t value = 1;
    if (!head->pattern)
        QS_TRY(qs_parse_whole(qs_chars_word(&line), "a value of 0 or 1", &value, error));
    int64_t i = (int64_t)at.row - 1, j = (int64_t)at.column - 1;
    QS_TRY(qs_ones_put(ones, i, j, (double)value, error));
    if (head->symmetric && i != j)
        QS_TRY(qs_ones_put(ones, j, i, (double)value, error));
    return require_end(line, error);
}

/* An array runs down each column, from the diagonal if it is symmetric. */
static place next_in_array(place at, const header *head, uint32_t rows) {
    if (at.row < rows)
        return (place){at.row + 1, at.column};
    return (place){head->symmetric ? at.column + 1 : 1, at.column + 1};
}

qseam_status qs_parse_market(qs_text_reader *text, qs_ones *ones, qseam_error *error) {
    header head = {0};
    qs_chars line;
    QS_TRY(parse_banner(text->line, &head, error));
    QS_TRY(qs_next_content(text, &line, error));
    QS_TRY(parse_sizes(line, &head, ones, error));
    place at = {1, 1};
    for (uint64_t count = 0; count < head.entries; count++) {
        QS_TRY(qs_next_content(text, &line, error));
        if (!text->line)
            return QS_BAD_INPUT(error,
                                "the file ends after %" PRIu64 " entries; its header promises "
                                "%" PRIu64,
                                count, head.entries);
        QS_TRY(parse_entry(line, &head, at, ones, error));
        at = next_in_array(at, &head, ones->rows);
    }
    QS_TRY(qs_next_content(text, &line, error));
    if (text->line)
        return QS_BAD_INPUT(error, "found more entries than the %" PRIu64 " that the header gives",
                            head.entries);
    return QSEAM_OK;
}
