/* One matrix of dense text, collected a row at a time. The first row decides which character
 * separates the cells. */
#ifndef QS_FORMATS_MATRIX_GRID_H
#define QS_FORMATS_MATRIX_GRID_H

#include "formats/matrix/ones.h"
#include "formats/text.h"

/* Set `ones.entries.arena`, and zero the rest. */
typedef struct qs_grid {
    qs_ones ones;
    uint32_t rows, width; /* the width is 0 until the first row ends */
    uint32_t filled;      /* cells of the current row */
    char separator;       /* 0 until the first cell */
    bool row_labels;
    bool has_bar; /* a row was written in two parts, as in 1100|0011 */

    /* What the lines before the first row said. */
    bool has_sizes;
    uint64_t sizes[2];
    size_t title_bits; /* at the end of the last title that had any */
    uint64_t title_line;
} qs_grid;

/* Whether a line before the first row is a title, the columns' labels or the sizes. Labels under an
 * empty corner mean that rows have them too. */
bool qs_grid_take_heading(qs_grid *grid, const qs_text_reader *text, qs_chars line);

/* Adds cells to the current row. */
qseam_status qs_grid_put_cells(qs_grid *grid, qs_chars cells, qseam_error *error);

/* Does nothing if the row has no cells. */
qseam_status qs_grid_end_row(qs_grid *grid, qseam_error *error);

/* Whether a line of sizes was given, in either order, and the rows so far make it true. */
bool qs_grid_meets_sizes(const qs_grid *grid);

qseam_status qs_grid_finish(qs_arena *arena, qs_grid *grid, qs_sparse *matrix, qseam_error *error);

#endif
