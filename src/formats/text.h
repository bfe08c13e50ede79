/* Text, a line at a time, however it was saved: UTF-8, UTF-16, UTF-32 or a legacy code page, with
 * or without a byte-order mark, with any kind of line end or none at the last.
 *
 * Data is ASCII in every format that we read, so any other character becomes '?'. */
#ifndef QS_FORMATS_TEXT_H
#define QS_FORMATS_TEXT_H

#include "formats/input.h"

typedef struct qs_text_reader {
    const char *line;     /* without its end; NULL after the last */
    uint64_t line_number; /* from 1 */

    /* The line that qs_text_put_back displaced, which comes next. */
    const char *ahead;
    uint64_t ahead_number; /* 0 if there is none */

    qs_arena *arena;
    qs_input *input;
    char *buffer;
    size_t capacity, longest_line;
    unsigned unit; /* bytes a code unit */
    bool big_endian, after_return;
    bool keeps_returns; /* see qs_text_open_as_stim */
} qs_text_reader;

/* Leaves the reader before its first line. */
qseam_status qs_text_open(qs_arena *arena, qs_input *input, size_t longest_line,
                          qs_text_reader *text, qseam_error *error);

/* The same, but lines end as Stim ends them: a CR without an LF stays in its line, and a comment or
 * a tag may hold control characters. Only a text that starts with several CRs and no LF is still
 * taken to end its lines with those. */
qseam_status qs_text_open_as_stim(qs_arena *arena, qs_input *input, size_t longest_line,
                                  qs_text_reader *text, qseam_error *error);

qseam_status qs_text_next_line(qs_text_reader *text, qseam_error *error);

/* Makes an earlier line the current one again, to be followed by the one that is current now. The
 * caller keeps that line alive. */
void qs_text_put_back(qs_text_reader *text, const char *line, uint64_t line_number);

/* Adds the number of the current line, if there is one, to a failure's message. */
qseam_status qs_text_blame(qseam_status status, const qs_text_reader *text, qseam_error *error);

/* A part of a line. */
typedef struct qs_chars {
    const char *start, *end;
} qs_chars;

/* The arguments for "%.*s", cut short enough for a message. */
#define QS_SHOWN(chars)                                                                            \
    (int)(qs_chars_length(chars) < 40 ? qs_chars_length(chars) : 40), (chars).start

static inline size_t qs_chars_length(qs_chars chars) {
    return (size_t)(chars.end - chars.start);
}

qs_chars qs_chars_of(const char *string);

/* The first place of the character, or NULL. */
const char *qs_chars_find(qs_chars chars, char character);

/* Without spaces, tabs and CRs at either end. */
qs_chars qs_chars_trim(qs_chars chars);

/* Ignores letter case. */
bool qs_chars_is(qs_chars chars, const char *word);

/* Takes the first word off `rest`, or an empty one if none is left. Those blanks end a word. */
qs_chars qs_chars_word(qs_chars *rest);

typedef enum qs_numeral { QS_NO_NUMBER, QS_WHOLE_NUMBER, QS_OTHER_NUMBER } qs_numeral;

/* Reads a decimal number exactly and in any locale. "3", "3.0" and "0.3e+01" are all whole, and
 * set *value. One that is negative, has a fraction or reaches 10^18 is another number. */
qs_numeral qs_chars_number(qs_chars chars, uint64_t *value);

/* Whether the characters are a finite decimal number, which is then rounded correctly, in any
 * locale. They must be part of a string that ends with a zero. */
bool qs_chars_real(qs_chars chars, double *value);

#endif
