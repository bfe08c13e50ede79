#include "formats/text.h"

#include "base/integers.h"

#include <inttypes.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { END_OF_FILE_MARK = 0x1A, NO_BREAK_SPACE = 0xA0, UTF8_LATIN_LEAD = 0xC2, MARK = 0xFEFF };

static uint32_t unit_at(const uint8_t *bytes, unsigned unit, bool big_endian) {
    uint32_t value = 0;
    for (unsigned i = 0; i < unit; i++)
        value = value << 8 | bytes[big_endian ? i : unit - 1 - i];
    return value;
}

/* Wide text starts with a byte-order mark or with an ASCII character and its zero bytes. */
static void detect_encoding(qs_text_reader *text) {
    qs_input *input = text->input;
    for (text->unit = 4; text->unit > 1; text->unit /= 2) {
        for (unsigned order = 0; order < 2 && qs_input_ready(input) >= text->unit; order++) {
            text->big_endian = order;
            uint32_t first = unit_at(input->next, text->unit, text->big_endian);
            input->next += first == MARK ? text->unit : 0;
            if (first == MARK || (first >= '\t' && first <= '~'))
                return;
        }
    }
    while (qs_input_starts(input, "\xEF\xBB\xBF"))
        input->next += 3;
}

qseam_status qs_text_open(qs_arena *arena, qs_input *input, size_t longest_line,
                          qs_text_reader *text, qseam_error *error) {
    *text = (qs_text_reader){.arena = arena, .input = input, .longest_line = longest_line};
    QS_TRY(qs_input_want(input, 8, error));
    detect_encoding(text);
    return QSEAM_OK;
}

qseam_status qs_text_open_as_stim(qs_arena *arena, qs_input *input, size_t longest_line,
                                  qs_text_reader *text, qseam_error *error) {
    enum { LOOK_AHEAD = 1 << 14 };
    QS_TRY(qs_text_open(arena, input, longest_line, text, error));
    QS_TRY(qs_input_want(input, LOOK_AHEAD, error));
    size_t size = qs_min(qs_input_ready(input), LOOK_AHEAD), returns = 0;
    for (size_t i = 0; i < size; i++)
        returns += input->next[i] == '\r';
    text->keeps_returns = returns < 2 || memchr(input->next, '\n', size);
    return QSEAM_OK;
}

static bool is_in_comment_or_tag(const qs_text_reader *text, const char *end) {
    size_t length = (size_t)(end - text->buffer);
    return text->keeps_returns &&
           (memchr(text->buffer, '#', length) || memchr(text->buffer, '[', length));
}

static bool is_printable(uint32_t character) {
    return (character >= ' ' && character <= '~') || character == '\t';
}

/* Moves the code units that are ready into the buffer, up to the end of the line. */
static qseam_status decode(qs_text_reader *text, size_t units, size_t *length, bool *whole,
                           qseam_error *error) {
    const uint8_t *next = text->input->next;
    const unsigned unit = text->unit;
    char *out = text->buffer + *length;
    for (; units > 0 && !*whole; units--, next += unit) {
        uint32_t character = unit == 1 ? *next : unit_at(next, unit, text->big_endian);
        if (is_printable(character) || (character == '\r' && text->keeps_returns))
            *out++ = (char)character;
        else if (character == '\n' || character == '\r')
            *whole = true, text->after_return = character == '\r';
        else if (character == NO_BREAK_SPACE || character == '\f' ||
                 (character == '\v' && text->keeps_returns))
            *out++ = ' ';
        else if (character < ' ' && character != END_OF_FILE_MARK &&
                 !is_in_comment_or_tag(text, out))
            return QS_BAD_INPUT(error, "found the control character 0x%02x; expected text",
                                character);
        else if (character != UTF8_LATIN_LEAD && character != END_OF_FILE_MARK)
            *out++ = '?';
    }
    text->input->next = next;
    *length = (size_t)(out - text->buffer);
    return QSEAM_OK;
}

static qseam_status finish_line_end(qs_text_reader *text, qseam_error *error) {
    qs_input *input = text->input;
    QS_TRY(qs_input_want(input, text->unit, error));
    if (text->after_return && qs_input_ready(input) >= text->unit &&
        unit_at(input->next, text->unit, text->big_endian) == '\n')
        input->next += text->unit;
    text->after_return = false;
    return QSEAM_OK;
}

void qs_text_put_back(qs_text_reader *text, const char *line, uint64_t line_number) {
    text->ahead = text->line;
    text->ahead_number = text->line_number;
    text->line = line;
    text->line_number = line_number;
}

qseam_status qs_text_next_line(qs_text_reader *text, qseam_error *error) {
    if (text->ahead_number) {
        text->line = text->ahead;
        text->line_number = text->ahead_number;
        text->ahead_number = 0;
        return QSEAM_OK;
    }
    text->line = "";
    text->line_number++;
    QS_TRY(finish_line_end(text, error));
    size_t length = 0, units = 1;
    bool whole = false;
    while (!whole && units > 0) {
        QS_TRY(qs_input_want(text->input, text->unit, error));
        units = qs_min(qs_input_ready(text->input) / text->unit, QS_INPUT_CAPACITY);
        if (!QS_RESERVE(text->arena, text->buffer, text->capacity, length + units + 1))
            return qs_arena_status(text->arena, error);
        QS_TRY(decode(text, units, &length, &whole, error));
        if (length > text->longest_line)
            return QS_BAD_INPUT(error, "the line is longer than the limit of %zu characters",
                                text->longest_line);
    }
    if (!whole && qs_input_ready(text->input) > 0)
        return QS_BAD_INPUT(error, "the file ends in the middle of a character");
    whole |= length > 0;
    while (length > 0 && text->buffer[length - 1] == '\r')
        length--;
    text->buffer[length] = '\0';
    text->line = whole ? text->buffer : NULL;
    return QSEAM_OK;
}

qseam_status qs_text_blame(qseam_status status, const qs_text_reader *text, qseam_error *error) {
    if (status == QSEAM_OK || !text->line)
        return status;
    char place[32];
    snprintf(place, sizeof place, "line %" PRIu64, text->line_number);
    return qs_error_at(status, place, error);
}

qs_chars qs_chars_of(const char *string) {
    return (qs_chars){string, string + strlen(string)};
}

const char *qs_chars_find(qs_chars chars, char character) {
    return memchr(chars.start, character, qs_chars_length(chars));
}

static bool is_blank(char character) {
    return character == ' ' || character == '\t' || character == '\r';
}

qs_chars qs_chars_trim(qs_chars chars) {
    while (chars.start < chars.end && is_blank(*chars.start))
        chars.start++;
    while (chars.start < chars.end && is_blank(chars.end[-1]))
        chars.end--;
    return chars;
}

bool qs_chars_is(qs_chars chars, const char *word) {
    return qs_chars_length(chars) == strlen(word) &&
           strncasecmp(chars.start, word, strlen(word)) == 0;
}

qs_chars qs_chars_word(qs_chars *rest) {
    while (rest->start < rest->end && is_blank(*rest->start))
        rest->start++;
    const char *start = rest->start;
    while (rest->start < rest->end && !is_blank(*rest->start))
        rest->start++;
    return (qs_chars){start, rest->start};
}

static bool take(qs_chars *rest, char one, char other) {
    bool found = rest->start < rest->end && (*rest->start == one || *rest->start == other);
    rest->start += found;
    return found;
}

static bool take_minus(qs_chars *rest) {
    return take(rest, '+', '-') && rest->start[-1] == '-';
}

#define TOO_LARGE UINT64_C(1000000000000000000)

static uint64_t scaled(uint64_t value, int64_t power_of_ten) {
    for (; power_of_ten > 0 && value > 0 && value < TOO_LARGE; power_of_ten--)
        value *= 10;
    return qs_min(value, TOO_LARGE);
}

/* The digits so far stand for significant x 10^zeros, and `significant` never ends in a zero. */
typedef struct digits {
    uint64_t significant;
    int64_t zeros;
} digits;

static int64_t take_digits(qs_chars *rest, digits *number) {
    const char *first = rest->start;
    for (; rest->start < rest->end && *rest->start >= '0' && *rest->start <= '9'; rest->start++) {
        number->zeros++;
        if (*rest->start != '0')
            *number = (digits){scaled(number->significant, number->zeros) + *rest->start - '0', 0};
    }
    return rest->start - first;
}

qs_numeral qs_chars_number(qs_chars chars, uint64_t *value) {
    digits number = {0}, exponent = {0};
    bool negative = take_minus(&chars), shrinks = false;
    int64_t before = take_digits(&chars, &number);
    int64_t after = take(&chars, '.', '.') ? take_digits(&chars, &number) : 0;
    if (take(&chars, 'e', 'E')) {
        shrinks = take_minus(&chars);
        if (take_digits(&chars, &exponent) == 0)
            return QS_NO_NUMBER;
    }
    if (before + after == 0 || chars.start < chars.end)
        return QS_NO_NUMBER;
    int64_t shift = (int64_t)scaled(exponent.significant, exponent.zeros);
    int64_t power = number.zeros - after + (shrinks ? -shift : shift);
    *value = scaled(number.significant, power);
    bool whole = *value == 0 || (!negative && power >= 0 && *value < TOO_LARGE);
    return whole ? QS_WHOLE_NUMBER : QS_OTHER_NUMBER;
}

bool qs_chars_real(qs_chars chars, double *value) {
    uint64_t unused;
    if (qs_chars_number(chars, &unused) == QS_NO_NUMBER)
        return false;
    /* A program that links the library may have chosen a locale with a decimal comma. */
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return false;
    char *end = NULL;
    *value = strtod_l(chars.start, &end, plain);
    freelocale(plain);
    return end == chars.end && isfinite(*value);
}
