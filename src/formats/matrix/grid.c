#include "formats/matrix/grid.h"

#include "code/scaffold.h"
#include "formats/matrix/cells.h"

#include <inttypes.h>
#include <string.h>

bool qs_grid_take_heading(qs_grid *grid, const qs_text_reader *text, qs_chars line) {
    line = qs_without_padding(line);
    char separator = qs_separator_of(line);
    qs_chars labels = line;
    bool corner = qs_chars_length(qs_next_cell(&labels, separator)) == 0;
    if (!corner)
        labels = line;
    if (!qs_counts_columns(labels, separator) && !grid->has_sizes &&
        qs_is_sizes(line, grid->sizes)) {
        grid->has_sizes = true;
        return true;
    }
    if (!qs_counts_columns(labels, separator) && !qs_is_title(labels))
        return false;
    grid->row_labels = corner || (*text->line == '\t' && separator == '\t');
    if (qs_trailing_bits(line) > 1) {
        grid->title_bits = qs_trailing_bits(line);
        grid->title_line = text->line_number;
    }
    return true;
}

static qseam_status put_cell(qs_grid *grid, qs_chars cell, qseam_error *error) {
    int bit = qs_cell_bit(cell);
    uint64_t size;
    bool may_be_size = bit < 0 && grid->rows == 0 && grid->filled == 0 && !grid->has_sizes &&
                       qs_chars_number(cell, &size) == QS_WHOLE_NUMBER;
    if (bit < 0)
        return QS_BAD_INPUT(error, "column %u holds '%.*s'; expected 0 or 1%s", grid->filled + 1,
                            QS_SHOWN(cell), may_be_size ? ", or a line of just two sizes" : "");
    if (grid->filled == QS_SCAFFOLD_LIMIT)
        return qs_ones_set_shape(&grid->ones, grid->rows + 1, grid->filled + 1, error);
    grid->filled++;
    return bit ? qs_ones_put(&grid->ones, grid->rows, grid->filled - 1, 1, error) : QSEAM_OK;
}

/* `whole` means that the cells start a row or a part of one, and so may be a run such as 0110. */
static qseam_status put_part(qs_grid *grid, qs_chars cells, bool whole, qseam_error *error) {
    if (!grid->separator)
        grid->separator = qs_separator_of(cells);
    if (grid->row_labels && grid->filled == 0)
        qs_next_cell(&cells, grid->separator);
    QS_TRY(qs_ones_set_shape(&grid->ones, grid->rows + 1, QS_SCAFFOLD_LIMIT, error));
    qs_chars run = qs_unquoted(qs_chars_trim(cells));
    if (whole && qs_is_bit_run(run)) {
        for (const char *at = run.start; at < run.end; at++)
            QS_TRY(put_cell(grid, (qs_chars){at, at + 1}, error));
        return QSEAM_OK;
    }
    while (qs_chars_length(cells) > 0)
        QS_TRY(put_cell(grid, qs_next_cell(&cells, grid->separator), error));
    return QSEAM_OK;
}

/* The character between the two halves of a row, or NULL. It is the row's only bar, or else what
 * separates two runs of the same length, as in 1100 0011. Runs such as 0001 0000 may be numbers
 * with padding. */
static const char *find_middle(const qs_grid *grid, qs_chars cells) {
    const char *bar = grid->separator == '|' ? NULL : qs_chars_find(cells, '|');
    if (bar)
        return qs_chars_find((qs_chars){bar + 1, cells.end}, '|') || bar + 1 == cells.end ? NULL
                                                                                          : bar;
    qs_chars left = {cells.start, cells.start + strspn(cells.start, "01")}, right = cells;
    if (left.end >= cells.end || !qs_is_bit_run(left) || grid->row_labels)
        return NULL;
    right.start = left.end + strspn(left.end, ",; \t");
    bool are_halves = right.start < right.end && qs_is_bit_run(right) &&
                      qs_chars_length(right) == qs_chars_length(left);
    size_t padding = qs_chars_length(left) - 1;
    bool may_be_numbers = strspn(left.start, "0") >= padding && strspn(right.start, "0") >= padding;
    return are_halves && !may_be_numbers ? left.end : NULL;
}

qseam_status qs_grid_put_cells(qs_grid *grid, qs_chars cells, qseam_error *error) {
    cells = qs_without_padding(cells);
    /* Sage draws a rule such as ---+--- between the blocks of a matrix. */
    size_t length = qs_chars_length(cells);
    if (length == 0 || (length > 2 && strspn(cells.start, "-+") >= length))
        return QSEAM_OK;
    const char *bar = find_middle(grid, cells);
    if (!bar)
        return put_part(grid, cells, grid->filled == 0, error);
    grid->has_bar = true;
    qs_chars right = {bar + 1 + strspn(bar + 1, ",; \t"), cells.end};
    QS_TRY(put_part(grid, qs_without_padding((qs_chars){cells.start, bar}), true, error));
    return put_part(grid, right, true, error);
}

qseam_status qs_grid_end_row(qs_grid *grid, qseam_error *error) {
    if (grid->filled == 0)
        return QSEAM_OK;
    if (grid->rows > 0 && grid->filled != grid->width)
        return QS_BAD_INPUT(error, "the row has %u entries; expected %u, as in the first row",
                            grid->filled, grid->width);
    if (grid->filled == grid->title_bits)
        return QS_BAD_INPUT(error,
                            "line %" PRIu64 " ends with as many bits as this row has, so it may be "
                            "a title or a row; start it with '#', or remove its words",
                            grid->title_line);
    grid->width = grid->filled;
    grid->filled = 0;
    return qs_ones_set_dense_shape(&grid->ones, ++grid->rows, grid->width, error);
}

bool qs_grid_meets_sizes(const qs_grid *grid) {
    const uint64_t *sizes = grid->sizes;
    return grid->has_sizes && ((sizes[0] == grid->rows && sizes[1] == grid->width) ||
                               (sizes[1] == grid->rows && sizes[0] == grid->width));
}

qseam_status qs_grid_finish(qs_arena *arena, qs_grid *grid, qs_sparse *matrix, qseam_error *error) {
    if (grid->has_sizes && !qs_grid_meets_sizes(grid))
        return QS_BAD_INPUT(error,
                            "the matrix is %u x %u, but the line before it gives the sizes %" PRIu64
                            " and %" PRIu64,
                            grid->rows, grid->width, grid->sizes[0], grid->sizes[1]);
    QS_TRY(qs_ones_set_dense_shape(&grid->ones, grid->rows, grid->width, error));
    return qs_ones_finish(arena, &grid->ones, matrix, error);
}
