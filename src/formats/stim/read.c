#include "formats/stim/formats.h"

#include <inttypes.h>

const char *const qs_stim_format_names[] = {"01", "b8", "r8", "hits", "dets", "ptb64", NULL};

static bool is_text(qs_stim_format format) {
    return format == QS_01 || format == QS_HITS || format == QS_DETS;
}

uint64_t qs_stim_shots_in(qs_stim_shape shape, uint64_t bytes) {
    if (shape.format == QS_B8 && shape.bits > 0)
        return qs_ceil_div(bytes, qs_bytes_for(shape.bits));
    if (shape.format == QS_PTB64 && shape.bits > 0)
        return qs_ceil_div(bytes, shape.bits * sizeof(uint64_t)) * QS_PTB64_GROUP;
    return 0;
}

qseam_status qs_stim_open(qs_arena *arena, qs_input *input, qs_stim_shape shape,
                          qs_stim_reader *reader, qseam_error *error) {
    *reader = (qs_stim_reader){.shape = shape, .input = input};
    if (shape.bits == 0 && (shape.format == QS_B8 || shape.format == QS_PTB64))
        return QS_BAD_INPUT(error, "these shots have no bits, so %s cannot count them",
                            qs_stim_format_names[shape.format]);
    /* Enough for every bit to be listed, or to show by how much a line is too long. */
    size_t longest_line = (shape.format == QS_01 ? 2 : 24) * shape.bits + (1 << 20);
    if (is_text(shape.format))
        return (shape.format == QS_01 ? qs_text_open : qs_text_open_as_stim)(
            arena, input, longest_line, &reader->text, error);
    return QSEAM_OK;
}

static qseam_status parse_01(qs_chars line, qs_stim_shape shape, uint8_t *row, qseam_error *error) {
    size_t valid = strspn(line.start, "01"), length = qs_chars_length(line);
    if (valid < length)
        return QS_BAD_INPUT(error, "character %zu is '%c'; expected 0 or 1", valid + 1,
                            line.start[valid]);
    if (length != shape.bits)
        return QS_BAD_INPUT(error, "found %zu bits; expected %" PRIu64 "%s", length, shape.bits,
                            length > shape.bits && shape.letter == 'D' && !shape.appended
                                ? ", or --appended if observables follow them"
                                : "");
    for (size_t i = 0; i < length; i++)
        qs_bit_xor(row, i, line.start[i] == '1');
    return QSEAM_OK;
}

/* Takes the bit that `digits` numbers, among the `count` from `first`. As in Stim, one that is
 * listed twice cancels in hits, and stays set in dets. */
static qseam_status set_listed(qs_stim_reader *reader, qs_chars digits, qs_index first,
                               qs_index count, uint8_t *row, qseam_error *error) {
    uint64_t index;
    size_t length = qs_chars_length(digits);
    if (strspn(digits.start, "0123456789") != length ||
        qs_chars_number(digits, &index) != QS_WHOLE_NUMBER || index >= count)
        return QS_BAD_INPUT(error, "found '%.*s'; expected an index below %" PRIu64,
                            QS_SHOWN(digits), count);
    if (length > 1 && length == reader->shape.bits && strspn(digits.start, "01") == length &&
        *digits.start == '0')
        reader->doubt = "has lines that look like the format 01";
    (reader->shape.format == QS_HITS ? qs_bit_flip : qs_bit_set)(row, first + index);
    return QSEAM_OK;
}

static qseam_status parse_hits(qs_stim_reader *reader, qs_chars line, uint8_t *row,
                               qseam_error *error) {
    for (const char *at = line.start; qs_chars_length(line) > 0 && at <= line.end;) {
        qs_chars hit = {at, at + strcspn(at, ",")};
        QS_TRY(set_listed(reader, qs_chars_trim(hit), 0, reader->shape.bits, row, error));
        at = hit.end + 1;
    }
    return QSEAM_OK;
}

static qseam_status parse_dets(qs_stim_reader *reader, qs_chars line, uint8_t *row,
                               qseam_error *error) {
    qs_stim_shape shape = reader->shape;
    qs_chars word = qs_chars_word(&line);
    if (!qs_chars_is(word, "shot"))
        return QS_BAD_INPUT(error, "found '%.*s'; expected 'shot'", QS_SHOWN(word));
    qs_index own = shape.bits - shape.appended;
    while (qs_chars_length(word = qs_chars_word(&line)) > 0) {
        qs_chars digits = {word.start + 1, word.end};
        if (*word.start == shape.letter)
            QS_TRY(set_listed(reader, digits, 0, own, row, error));
        else if (*word.start == 'L' && shape.appended > 0)
            QS_TRY(set_listed(reader, digits, own, shape.appended, row, error));
        else
            return QS_BAD_INPUT(error, "found '%.*s'; expected %c and an index%s", QS_SHOWN(word),
                                shape.letter,
                                *word.start == 'L' ? ", or --appended to take observables" : "");
    }
    return QSEAM_OK;
}

/* Here and below the rows start clear, and *found tells whether a shot was left. */
static qseam_status read_line(qs_stim_reader *reader, uint8_t *row, bool *found,
                              qseam_error *error) {
    qs_stim_shape shape = reader->shape;
    bool blank_is_shot = shape.format == QS_HITS || (shape.format == QS_01 && shape.bits == 0);
    qs_chars line;
    do {
        QS_TRY(qs_text_next_line(&reader->text, error));
        *found = reader->text.line != NULL;
        if (!*found)
            return QSEAM_OK;
        line = qs_chars_trim(qs_chars_of(reader->text.line));
    } while (qs_chars_length(line) == 0 && !blank_is_shot);
    if (shape.format == QS_01)
        return parse_01(line, shape, row, error);
    return (shape.format == QS_HITS ? parse_hits : parse_dets)(reader, line, row, error);
}

static qseam_status refuse_cut(const qs_stim_reader *reader, qseam_error *error) {
    return QS_BAD_INPUT(error,
                        "the data ends inside shot %" PRIu64 "; it is cut short, or its shots are "
                        "not %" PRIu64 " bits of %s",
                        reader->shots, reader->shape.bits,
                        qs_stim_format_names[reader->shape.format]);
}

static qseam_status read_b8(qs_stim_reader *reader, uint8_t *row, qseam_error *error) {
    qs_index bits = reader->shape.bits;
    size_t size = qs_bytes_for(bits);
    QS_TRY(qs_input_read(reader->input, row, &size, error));
    if (size < qs_bytes_for(bits))
        return refuse_cut(reader, error);
    if (bits % 8 && row[bits / 8] >> bits % 8) {
        reader->doubt = "has ones in the padding of its shots, which are ignored as Stim ignores "
                        "them; check the width of a shot, and whether it needs --appended";
        row[bits / 8] &= (uint8_t)qs_low_mask(bits % 8);
    }
    return QSEAM_OK;
}

/* In r8 each byte stands for that many zeros and then a one, but 255 stands for 255 zeros alone. An
 * extra one after the last bit ends the shot. */
static qseam_status read_r8(qs_stim_reader *reader, uint8_t *row, qseam_error *error) {
    qs_input *input = reader->input;
    for (qs_index at = 0, bits = reader->shape.bits;;) {
        QS_TRY(qs_input_want(input, 1, error));
        if (qs_input_ready(input) == 0)
            return refuse_cut(reader, error);
        uint8_t run = *input->next++;
        at += run;
        if (at > bits)
            return QS_BAD_INPUT(error,
                                "a run in shot %" PRIu64 " passes its %" PRIu64 " bits; expected "
                                "r8 of that width",
                                reader->shots, bits);
        if (run < UINT8_MAX && at == bits)
            return QSEAM_OK;
        if (run < UINT8_MAX)
            qs_bit_set(row, at++);
    }
}

/* A word for each bit, which holds that bit of 64 shots. */
static qseam_status read_ptb64(qs_stim_reader *reader, qs_rows group, qseam_error *error) {
    qs_input *input = reader->input;
    for (qs_index bit = 0; bit < reader->shape.bits; bit++, input->next += sizeof(uint64_t)) {
        QS_TRY(qs_input_want(input, sizeof(uint64_t), error));
        if (qs_input_ready(input) < sizeof(uint64_t))
            return refuse_cut(reader, error);
        for (uint64_t shots = qs_load_word(input->next); shots; shots &= shots - 1)
            qs_bit_set(group.data + qs_lowest_bit(shots) * group.stride, bit);
    }
    return QSEAM_OK;
}

static qseam_status read_binary(qs_stim_reader *reader, qs_rows rows, bool *found,
                                qseam_error *error) {
    QS_TRY(qs_input_want(reader->input, 1, error));
    *found = qs_input_ready(reader->input) > 0;
    if (!*found)
        return QSEAM_OK;
    if (reader->shape.format == QS_PTB64)
        return read_ptb64(reader, rows, error);
    return (reader->shape.format == QS_B8 ? read_b8 : read_r8)(reader, rows.data, error);
}

qseam_status qs_stim_read(qs_stim_reader *reader, qs_rows rows, size_t *count, qseam_error *error) {
    size_t step = reader->shape.format == QS_PTB64 ? QS_PTB64_GROUP : 1, done = 0;
    memset(rows.data, 0, *count * rows.stride);
    for (bool found = true; found && done < *count;) {
        qs_rows rest = {rows.data + done * rows.stride, rows.stride};
        qseam_status status = is_text(reader->shape.format)
                                  ? read_line(reader, rest.data, &found, error)
                                  : read_binary(reader, rest, &found, error);
        QS_TRY(qs_text_blame(status, &reader->text, error));
        done += found ? step : 0;
        reader->shots += found ? step : 0;
    }
    *count = done;
    return QSEAM_OK;
}
