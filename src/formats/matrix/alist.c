/* alist: two sizes, two largest weights, the weights of each side, then the lists of each side.
 * The first side is read as the rows.
 *
 * Writers differ in padding lists with zeros, and in what they do for an empty list. So this reads
 * numbers whatever their lines, skips zeros, and trusts the result because the two sides agree. */
#include "formats/matrix/readers.h"

#include <inttypes.h>

typedef struct numbers {
    qs_text_reader *text;
    qs_chars rest; /* of the current line */
} numbers;

/* An alist starts with two sizes. If both are 0 or 1, the line is taken for a row of dense text. */
bool qs_starts_alist(const char *line) {
    qs_chars rest = qs_uncommented(line);
    uint64_t rows, columns;
    return qs_chars_number(qs_chars_word(&rest), &rows) == QS_WHOLE_NUMBER &&
           qs_chars_number(qs_chars_word(&rest), &columns) == QS_WHOLE_NUMBER &&
           qs_chars_length(rest) == 0 && qs_max(rows, columns) > 1;
}

static qseam_status next_word(numbers *from, qs_chars *word, qseam_error *error) {
    if (qs_chars_length(from->rest) == 0 && from->text->line)
        QS_TRY(qs_next_content(from->text, &from->rest, error));
    *word = qs_chars_word(&from->rest);
    return QSEAM_OK;
}

static qseam_status next_number(numbers *from, const char *what, uint64_t most, uint64_t *value,
                                qseam_error *error) {
    qs_chars word;
    QS_TRY(next_word(from, &word, error));
    if (!from->text->line)
        return QS_BAD_INPUT(error, "the file ends early; expected %s", what);
    QS_TRY(qs_parse_whole(word, what, value, error));
    if (*value > most)
        return QS_BAD_INPUT(error, "found %" PRIu64 "; expected %s, at most %" PRIu64, *value, what,
                            most);
    return QSEAM_OK;
}

/* Gives the index counted from 0. */
static qseam_status next_index(numbers *from, uint32_t size, uint32_t *index, qseam_error *error) {
    uint64_t value = 0;
    while (value == 0)
        QS_TRY(next_number(from, "an index in an alist", size, &value, error));
    *index = (uint32_t)value - 1;
    return QSEAM_OK;
}

typedef struct side {
    uint32_t lists, *weights;
    uint64_t total;
} side;

static qseam_status read_weights(qs_arena *arena, numbers *from, uint32_t lists, uint32_t most,
                                 side *result, qseam_error *error) {
    *result = (side){lists, QS_NEW(arena, uint32_t, lists), 0};
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t list = 0; list < lists; list++) {
        uint64_t weight;
        QS_TRY(next_number(from, "a weight in an alist", most, &weight, error));
        result->weights[list] = (uint32_t)weight;
        result->total += weight;
    }
    return QSEAM_OK;
}

static qseam_status read_header(qs_arena *arena, numbers *from, qs_ones *ones, side *rows,
                                side *columns, qseam_error *error) {
    uint64_t sizes[4];
    for (size_t i = 0; i < QS_COUNT(sizes); i++)
        QS_TRY(next_number(from, "a size in an alist", UINT64_MAX, &sizes[i], error));
    QS_TRY(qs_ones_set_shape(ones, sizes[0], sizes[1], error));
    QS_TRY(read_weights(arena, from, ones->rows, ones->columns, rows, error));
    QS_TRY(read_weights(arena, from, ones->columns, ones->rows, columns, error));
    if (rows->total != columns->total)
        return QS_BAD_INPUT(error,
                            "the alist's two lines of weights add up to %" PRIu64 " and %" PRIu64
                            "; expected the same",
                            rows->total, columns->total);
    return QSEAM_OK;
}

static qseam_status read_rows(numbers *from, const side *rows, qs_ones *ones, qseam_error *error) {
    for (uint32_t row = 0, column; row < rows->lists; row++) {
        for (uint32_t i = 0; i < rows->weights[row]; i++) {
            QS_TRY(next_index(from, ones->columns, &column, error));
            QS_TRY(qs_ones_put(ones, row, column, 1, error));
        }
    }
    return QSEAM_OK;
}

static qseam_status check_columns(qs_arena *arena, numbers *from, const side *columns,
                                  const qs_sparse *matrix, qseam_error *error) {
    bool *seen = QS_NEW(arena, bool, qs_sparse_entries(matrix));
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t column = 0, row; column < columns->lists; column++) {
        for (uint32_t i = 0; i < columns->weights[column]; i++) {
            QS_TRY(next_index(from, matrix->rows, &row, error));
            uint32_t entry = qs_sparse_find(matrix, row, column);
            if (entry == QS_NONE || seen[entry])
                return QS_BAD_INPUT(error,
                                    "the alist's halves disagree: list %u of the second has %u "
                                    "more often than list %u of the first has %u",
                                    column + 1, row + 1, row + 1, column + 1);
            seen[entry] = true;
        }
    }
    return QSEAM_OK;
}

static qseam_status require_only_padding(numbers *from, qseam_error *error) {
    qs_chars word;
    do
        QS_TRY(next_word(from, &word, error));
    while (qs_chars_is(word, "0"));
    if (from->text->line)
        return QS_BAD_INPUT(error, "found '%.*s'; expected the end of the alist", QS_SHOWN(word));
    return QSEAM_OK;
}

qseam_status qs_parse_alist(qs_text_reader *text, qs_ones *ones, qseam_error *error) {
    QS_SCRATCH(scratch);
    numbers from = {text, qs_uncommented(text->line)};
    side rows, columns;
    qs_sparse matrix;
    QS_TRY(read_header(&scratch, &from, ones, &rows, &columns, error));
    QS_TRY(read_rows(&from, &rows, ones, error));
    QS_TRY(qs_ones_finish(&scratch, ones, &matrix, error));
    QS_TRY(check_columns(&scratch, &from, &columns, &matrix, error));
    return require_only_padding(&from, error);
}
