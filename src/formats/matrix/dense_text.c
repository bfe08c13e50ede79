/* Dense text: a row a line, or a row in each pair of brackets as numpy, Sage and JSON print them.
 * MATLAB and Julia put one pair around the matrix, and end its rows with semicolons or lines.
 * This file finds where each matrix starts and ends, and which is which; grid.c reads the rows.
 *
 * A matrix ends at its outer bracket, where its line of sizes says, or at the name of another. */
#include "formats/matrix/readers.h"

#include "formats/matrix/cells.h"
#include "formats/matrix/grid.h"
#include "formats/matrix/stabilizers.h"

#include <string.h>

enum { MOST_MATRICES = QS_UNNAMED };

typedef struct reader {
    qs_arena *arena, *scratch;
    qs_matrix_file *file;

    qs_sparse matrices[MOST_MATRICES];
    qs_matrix_role roles[MOST_MATRICES];
    unsigned count;
    bool in_list; /* of matrices */

    /* The matrix that is being read. */
    qs_grid grid;
    qs_matrix_role role;
    int depth;        /* of brackets, not counting those of a list of matrices */
    bool bracketed;   /* it has brackets */
    bool enclosed;    /* one pair of them holds all its rows */
    bool open_ended;  /* nothing followed its first bracket on that line */
    uint32_t gaps[2]; /* the rows before its first two runs of blank lines, or 0 */

    /* Of a row that runs over several lines: the cells on its first, and the number of lines. */
    uint32_t first_line_cells, row_lines;
} reader;

static void start_matrix(reader *r) {
    r->grid = (qs_grid){.ones = {.entries.arena = r->scratch, .first_index = 1}};
    r->role = QS_UNNAMED;
    r->enclosed = r->bracketed = r->open_ended = false;
    r->row_lines = 0;
    r->gaps[0] = r->gaps[1] = 0;
}

static qseam_status end_matrix(reader *r, qseam_error *error) {
    if (r->count == MOST_MATRICES)
        return QS_BAD_INPUT(error, "found more than %d matrices; expected one, or Hx and Hz",
                            MOST_MATRICES);
    QS_TRY(qs_grid_finish(r->arena, &r->grid, &r->matrices[r->count], error));
    r->roles[r->count++] = r->role;
    r->file->has_bar = r->grid.has_bar;
    /* Blank lines between rows may separate two matrices, if they occur only once. Between rows in
     * Sage's style they always do. */
    uint32_t rows = r->grid.rows;
    bool has_gap =
        r->role != QS_HZ && r->gaps[0] && r->gaps[0] < rows && (!r->gaps[1] || r->gaps[1] == rows);
    r->file->rows_before_gap = has_gap ? r->gaps[0] : 0;
    r->file->by_position = has_gap && r->bracketed && !r->enclosed && r->role == QS_UNNAMED;
    start_matrix(r);
    return QSEAM_OK;
}

static qseam_status name_rows_ahead(reader *r, qs_matrix_role role, qseam_error *error) {
    if (role == QS_UNNAMED || role == r->role || r->depth > 0)
        return QSEAM_OK;
    if (r->grid.rows > 0)
        QS_TRY(end_matrix(r, error));
    r->role = role;
    return QSEAM_OK;
}

/* What stands before a bracket and outside all others, such as "Hz = np.array(". */
static qseam_status put_before_bracket(reader *r, qs_chars text, qseam_error *error) {
    text = qs_chars_trim(text);
    if (text.start < text.end && (strchr("=:", text.end[-1]) || qs_chars_find(text, '(')))
        return name_rows_ahead(r, qs_role_in_title(text), error);
    QS_TRY(qs_grid_put_cells(&r->grid, text, error));
    return qs_grid_end_row(&r->grid, error);
}

/* What stands between brackets. In [1 0; 0 1] a semicolon ends a row, but in [1;0] it does not. */
static qseam_status put_inside(reader *r, qs_chars text, qseam_error *error) {
    for (const char *stop; r->depth == 1 && (stop = qs_chars_find(text, ';'));) {
        qs_chars row = qs_chars_trim((qs_chars){text.start, stop});
        if (!r->enclosed && qs_separator_of(row) == ' ' && !qs_chars_find(row, ' '))
            break;
        r->enclosed = true;
        QS_TRY(qs_grid_put_cells(&r->grid, row, error));
        QS_TRY(qs_grid_end_row(&r->grid, error));
        text.start = stop + 1;
    }
    return qs_grid_put_cells(&r->grid, qs_chars_trim(text), error);
}

/* Whether to skip this bracket because it belongs to a list of matrices, which starts as "[[[1," or
 * "[array([[1,". The list's opening bracket was read as a matrix's before that was known, so the
 * opening bracket that reveals the list is skipped in its place. */
static bool meets_list(reader *r, qs_chars before, char bracket) {
    if (r->in_list) {
        r->in_list = bracket == '[' || r->depth > 0;
        return !r->in_list;
    }
    bool after_call = r->depth == 1 && qs_chars_length(before) > 0 && before.end[-1] == '(';
    r->in_list = bracket == '[' && r->count == 0 && !r->grid.separator &&
                 (after_call || (r->depth == 2 && qs_chars_length(before) == 0));
    return r->in_list;
}

/* Several lines in one pair of brackets are ambiguous: numpy wraps a long row over lines, and Julia
 * gives each row of a matrix a line. */
static qseam_status refuse_if_row_or_matrix(const reader *r, qseam_error *error) {
    const qs_grid *grid = &r->grid;
    if (r->enclosed || r->row_lines == 0 ||
        grid->filled != (uint64_t)(r->row_lines + 1) * r->first_line_cells)
        return QSEAM_OK;
    return QS_BAD_INPUT(
        error,
        "the brackets hold %u lines of %u entries, which may be one row or several; "
        "end each row with ';', or put it in brackets on a line of its own",
        r->row_lines + 1, r->first_line_cells);
}

static qseam_status put_bracket(reader *r, qs_chars before, char bracket, qseam_error *error) {
    if (meets_list(r, qs_chars_trim(before), bracket))
        return QSEAM_OK;
    int depth = r->depth + (bracket == '[' ? 1 : -1);
    if (depth < 0 || depth > 2)
        return QS_BAD_INPUT(error, "found a stray '%c'; expected a list of rows", bracket);
    if (r->depth == 0) {
        QS_TRY(put_before_bracket(r, before, error));
    } else {
        QS_TRY(put_inside(r, before, error));
        QS_TRY(refuse_if_row_or_matrix(r, error));
        QS_TRY(qs_grid_end_row(&r->grid, error));
    }
    r->depth = depth;
    r->row_lines = 0;
    r->bracketed = true;
    r->enclosed |= depth == 2;
    return depth == 0 && r->enclosed ? end_matrix(r, error) : QSEAM_OK;
}

/* `last` is the text after the line's last bracket. A row that this line does not end continues on
 * the next. */
static qseam_status end_line(reader *r, qs_chars last, qseam_error *error) {
    if (r->depth == 1 && !r->grid.separator)
        r->open_ended = true;
    if (r->depth == 2 || r->grid.filled == 0 ||
        (r->depth == 1 && qs_chars_length(last) && last.end[-1] == ','))
        return QSEAM_OK;
    r->enclosed |= r->depth == 1 && r->open_ended && r->grid.filled > 1 && r->row_lines == 0 &&
                   !qs_chars_find(last, ',');
    if (r->depth == 0 || r->enclosed)
        return qs_grid_end_row(&r->grid, error);
    if (r->row_lines++ == 0)
        r->first_line_cells = r->grid.filled;
    return QSEAM_OK;
}

static qseam_status put_rows(reader *r, qs_chars line, qseam_error *error) {
    const char *first = line.start;
    for (const char *at = line.start; at < line.end; at++) {
        if (*at != '[' && *at != ']')
            continue;
        QS_TRY(put_bracket(r, (qs_chars){line.start, at}, *at, error));
        line.start = at + 1;
    }
    /* The end of a call, such as ", dtype=uint8)". */
    if (r->depth == 0 && line.start > first && qs_chars_find(line, ')'))
        return QSEAM_OK;
    QS_TRY(put_inside(r, line, error));
    return end_line(r, qs_chars_trim(line), error);
}

static qseam_status put_line(reader *r, const qs_text_reader *text, qs_chars line,
                             qseam_error *error) {
    bool is_plain_row = r->grid.separator && (*line.start == '0' || *line.start == '1') &&
                        !qs_grid_meets_sizes(&r->grid);
    if (r->depth > 0 || *line.start == '[' || is_plain_row)
        return put_rows(r, line, error);
    qs_chars rest = line, label = qs_take_label(&rest);
    if (!r->grid.row_labels && qs_label_leads_to_rows(label, rest)) {
        QS_TRY(name_rows_ahead(r, qs_role_in_title(label), error));
        return put_rows(r, rest, error);
    }
    uint64_t sizes[2];
    if (qs_grid_meets_sizes(&r->grid) && qs_is_sizes(qs_without_padding(line), sizes))
        QS_TRY(end_matrix(r, error));
    else if (qs_is_title(line))
        QS_TRY(name_rows_ahead(r, qs_role_in_title(qs_chars_length(label) ? label : line), error));
    if (!r->grid.separator && qs_grid_take_heading(&r->grid, text, line))
        return QSEAM_OK;
    return put_rows(r, line, error);
}

static qseam_status put_blank_line(reader *r, const char *line, qseam_error *error) {
    if (!r->gaps[0])
        r->gaps[0] = r->grid.rows;
    else if (!r->gaps[1] && r->grid.rows > r->gaps[0])
        r->gaps[1] = r->grid.rows;
    uint32_t rows = r->grid.rows;
    if (r->count == 0 && rows == 0)
        qs_note_mention(line, QS_HZ, &r->file->first_seems_z);
    else if (r->count == 0 ? rows == r->gaps[0] : r->count == 1 && rows == 0)
        qs_note_mention(line, QS_HX, &r->file->second_seems_x);
    return name_rows_ahead(r, qs_role_in_comment(line), error);
}

/* A rule such as ---- separates rows as a blank line does. */
static bool is_blank(qs_chars line) {
    size_t length = qs_chars_length(qs_without_padding(line));
    return length == 0 || (length > 2 && strspn(line.start, "-=") >= length);
}

/* Whether Pauli strings start here. One such line above rows of bits only labels their columns. */
static qseam_status find_paulis(const reader *r, qs_text_reader *text, bool *found,
                                qseam_error *error) {
    *found = r->count == 0 && !r->grid.separator && qs_resembles_paulis(qs_uncommented(text->line));
    if (!*found)
        return QSEAM_OK;
    qs_chars next;
    QS_TRY(qs_peek_content(text, &next, error));
    *found = qs_resembles_paulis(next) || qs_is_title(next) || *next.start == ']' ||
             qs_chars_length(next) == 0;
    return QSEAM_OK;
}

static bool lies_within(const qs_sparse *matrix, uint32_t first, uint32_t end) {
    for (uint32_t entry = 0; entry < qs_sparse_entries(matrix); entry++)
        if (matrix->column[entry] < first || matrix->column[entry] >= end)
            return false;
    return qs_sparse_entries(matrix) > 0;
}

/* The rows of a symplectic matrix may be written in two groups, [Hx|0] and [0|Hz]. */
static qseam_status drop_zero_halves(qs_sparse *hx, qs_sparse *hz, bool has_bar,
                                     qseam_error *error) {
    uint32_t half = hx->columns / 2;
    if (!hx->start || !hz->start || hx->columns != 2 * half || hz->columns != 2 * half ||
        !lies_within(hx, 0, half) || !lies_within(hz, half, 2 * half))
        return QSEAM_OK;
    if (!has_bar)
        return QS_BAD_INPUT(error, "Hx is zero in its right half and Hz in its left. If they make "
                                   "a symplectic matrix, write a bar between the halves, as in "
                                   "11|00; if not, give each its own file");
    hx->columns = hz->columns = half;
    for (uint32_t entry = 0; entry < qs_sparse_entries(hz); entry++)
        hz->column[entry] -= half;
    return QSEAM_OK;
}

/* Two matrices without names are Hx and then Hz. */
static qseam_status assign_roles(reader *r, qseam_error *error) {
    qs_matrix_file *file = r->file;
    if (r->count == 1) {
        file->as[QS_UNNAMED].matrix = r->matrices[0];
        return QSEAM_OK;
    }
    bool has_bar = file->has_bar;
    unsigned place_of_z = file->first_seems_z && file->second_seems_x ? 0 : 1;
    *file = (qs_matrix_file){.names = "several matrices"};
    for (unsigned i = 0; i < r->count; i++) {
        qs_matrix_role role = r->roles[i];
        if (role == QS_UNNAMED && r->count > 2)
            return QS_BAD_INPUT(error,
                                "found %u matrices; expected one, or Hx and then Hz, or a name "
                                "such as 'Lx =' before each",
                                r->count);
        if (role == QS_UNNAMED) {
            qs_matrix_role other = r->roles[1 - i];
            role = other == QS_HX || (other != QS_HZ && i == place_of_z) ? QS_HZ : QS_HX;
            file->by_position = true;
        }
        if (file->as[role].matrix.start)
            return QS_BAD_INPUT(error, "found two matrices named %s; expected only one",
                                qs_matrix_role_names[role]);
        file->as[role].matrix = r->matrices[i];
    }
    return drop_zero_halves(&file->as[QS_HX].matrix, &file->as[QS_HZ].matrix, has_bar, error);
}

qseam_status qs_parse_dense_text(qs_arena *arena, qs_text_reader *text, qs_matrix_role first_role,
                                 qs_matrix_file *file, qseam_error *error) {
    QS_SCRATCH(scratch);
    reader r = {.arena = arena, .scratch = &scratch, .file = file};
    start_matrix(&r);
    r.role = first_role;
    while (text->line) {
        bool has_paulis;
        QS_TRY(find_paulis(&r, text, &has_paulis, error));
        if (has_paulis)
            return qs_parse_paulis(arena, text, file, error);
        qs_chars line = qs_uncommented(text->line);
        QS_TRY(is_blank(line) ? put_blank_line(&r, text->line, error)
                              : put_line(&r, text, line, error));
        QS_TRY(qs_text_next_line(text, error));
    }
    if (r.depth > 0 || r.in_list)
        return QS_BAD_INPUT(error, "the file ends early; expected ']'");
    if (r.grid.rows > 0 || r.grid.has_sizes)
        QS_TRY(end_matrix(&r, error));
    if (r.count == 0 || (r.count == 1 && r.matrices[0].rows == 0))
        return QS_BAD_INPUT(error, "found no matrix; expected rows of 0 and 1, Pauli strings with "
                                   "a letter for each qubit, or "
                                   "MatrixMarket, alist, JSON, NPY, NPZ or HDF5");
    return assign_roles(&r, error);
}
