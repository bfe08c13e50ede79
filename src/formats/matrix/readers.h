/* The reader of each format. Those of text start at the reader's current line, and leave it at the
 * line that any failure is about. */
#ifndef QS_FORMATS_MATRIX_READERS_H
#define QS_FORMATS_MATRIX_READERS_H

#include "formats/matrix/matrix.h"
#include "formats/matrix/ones.h"
#include "formats/text.h"

/* Room for the widest row, in numpy's 25 characters an entry. */
enum { QS_LONGEST_MATRIX_LINE = 64 << 20 };

/* The line without its comment, which starts at '#', '%' or "//", and without blanks around it.
 * Markdown's fence around pasted text counts as a comment. */
qs_chars qs_uncommented(const char *line);

/* Moves to the next line that has more than a comment. *content is empty at the end. */
qseam_status qs_next_content(qs_text_reader *text, qs_chars *content, qseam_error *error);

/* The same, but stays at the current line. Earlier pointers into that line are no longer valid. */
qseam_status qs_peek_content(qs_text_reader *text, qs_chars *content, qseam_error *error);

/* Reads a count or an index, which messages call `what`. */
qseam_status qs_parse_whole(qs_chars word, const char *what, uint64_t *value, qseam_error *error);

bool qs_starts_market(const char *line);
qseam_status qs_parse_market(qs_text_reader *text, qs_ones *ones, qseam_error *error);

bool qs_starts_alist(const char *line);
qseam_status qs_parse_alist(qs_text_reader *text, qs_ones *ones, qseam_error *error);

/* Rows of bits, or Pauli strings. A comment before the current line may have named the first
 * matrix; `first_role` is QS_UNNAMED if none did. */
qseam_status qs_parse_dense_text(qs_arena *arena, qs_text_reader *text, qs_matrix_role first_role,
                                 qs_matrix_file *file, qseam_error *error);

qseam_status qs_parse_json(qs_arena *arena, qs_text_reader *text, qs_matrix_file *file,
                           qseam_error *error);

/* The path is NULL unless it leads to a regular file with the input's bytes. */
qseam_status qs_parse_npz(qs_arena *arena, qs_input *input, const char *path, qs_matrix_file *file,
                          qseam_error *error);

/* Unlike the others' messages, these name the file. */
qseam_status qs_read_datasets(qs_arena *arena, const char *path, qs_matrix_file *file,
                              qseam_error *error);

#endif
