/* The cells of a line of dense text, and what a line is when it is not a row. */
#ifndef QS_FORMATS_MATRIX_CELLS_H
#define QS_FORMATS_MATRIX_CELLS_H

#include "formats/matrix/matrix.h"
#include "formats/text.h"

/* The character between cells. ' ' stands for any run of blanks. */
char qs_separator_of(qs_chars line);

/* Spreadsheets pad short lines with empty cells. */
qs_chars qs_without_padding(qs_chars line);

qs_chars qs_unquoted(qs_chars cell);

/* Takes the first cell off `rest`. */
qs_chars qs_next_cell(qs_chars *rest, char separator);

/* Whether the cell is several bits, with nothing between them. */
bool qs_is_bit_run(qs_chars cell);

/* 0, 1, or -1 for anything else. */
int qs_cell_bit(qs_chars cell);

/* A title is skipped. So that a row with a typing error is refused instead, a line counts as a
 * title only if it is mostly words. */
bool qs_is_title(qs_chars line);

/* Labels that count from 0 or 1, as pandas writes them. They must reach 2 to differ from bits. */
bool qs_counts_columns(qs_chars line, char separator);

/* Whether the line is two whole numbers that cannot both be bits, as in "3 7" or "3x7". */
bool qs_is_sizes(qs_chars line, uint64_t sizes[2]);

/* How many bits the line ends with, as words of their own or as a run. */
size_t qs_trailing_bits(qs_chars line);

/* Takes a label and its '=' or ':' off the line. It is empty if the line has none. A name such as
 * Hx needs only a blank after it. */
qs_chars qs_take_label(qs_chars *line);

/* Whether what follows a label is the start of a matrix, so that the line is no title. */
bool qs_label_leads_to_rows(qs_chars label, qs_chars rest);

/* Which of Hx, Hz, Lx and Lz a title or label speaks of, or QS_UNNAMED for none or several. */
qs_matrix_role qs_role_in_title(qs_chars title);

/* Likewise for a line with only a comment. Comments are free text, so it must be just the name. */
qs_matrix_role qs_role_in_comment(const char *line);

/* Updates *seems_so if the comment mentions one type of matrix, however loosely. */
void qs_note_mention(const char *comment, qs_matrix_role role, bool *seems_so);

#endif
