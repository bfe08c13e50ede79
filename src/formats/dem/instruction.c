#include "formats/dem/instruction.h"

#include "base/integers.h"

#include <string.h>
#include <strings.h>

static const char *const names[] = {
    [QS_DEM_ERROR] = "error",
    [QS_DEM_DETECTOR] = "detector",
    [QS_DEM_OBSERVABLE] = "logical_observable",
    [QS_DEM_SHIFT] = "shift_detectors",
    [QS_DEM_REPEAT] = "repeat",
};

/* What circuits start with. A rarer gate is refused as any unknown word is. */
static const char circuit_names[] =
    "QUBIT_COORDS SHIFT_COORDS TICK OBSERVABLE_INCLUDE R RX RY RZ M MX MY MZ MR MRX MRY MRZ MPP "
    "MXX MYY MZZ MPAD I X Y Z H S S_DAG SQRT_X SQRT_Y C_XYZ CX CY CZ CNOT SWAP E CORRELATED_ERROR "
    "X_ERROR Y_ERROR Z_ERROR DEPOLARIZE1 DEPOLARIZE2 PAULI_CHANNEL_1 PAULI_CHANNEL_2";

static bool starts_with(qs_chars chars, char character) {
    return chars.start < chars.end && *chars.start == character;
}

static qs_chars take_name(qs_chars *line) {
    qs_chars name = {line->start, line->start};
    while (name.end < line->end && !strchr("([ \t\r#", *name.end))
        name.end++;
    line->start = name.end;
    return name;
}

static qs_dem_kind kind_named(qs_chars name) {
    for (qs_dem_kind kind = 0; kind < QS_COUNT(names); kind++)
        if (qs_chars_is(name, names[kind]))
            return kind;
    return QS_DEM_NOTHING;
}

static bool is_of_circuits(qs_chars name) {
    for (qs_chars rest = qs_chars_of(circuit_names); qs_chars_length(rest) > 0;) {
        qs_chars gate = qs_chars_word(&rest);
        if (qs_chars_length(gate) == qs_chars_length(name) &&
            strncasecmp(gate.start, name.start, qs_chars_length(name)) == 0)
            return true;
    }
    return false;
}

bool qs_starts_as_stim(qs_chars line) {
    qs_chars name = take_name(&line);
    return kind_named(name) != QS_DEM_NOTHING || is_of_circuits(name);
}

static qseam_status refuse_circuit(qs_chars word, qseam_error *error) {
    return QS_BAD_INPUT(error,
                        "found '%.*s', so this is a Stim circuit; expected its detector error "
                        "model, from `stim analyze_errors --in circuit.stim --out model.dem` or "
                        "circuit.detector_error_model()",
                        QS_SHOWN(word));
}

/* A tag may hold anything but its closing bracket, even '#'. */
static qseam_status skip_tag(qs_chars *line, qseam_error *error) {
    if (!starts_with(*line, '['))
        return QSEAM_OK;
    const char *close = qs_chars_find(*line, ']');
    if (!close)
        return QS_BAD_INPUT(error, "the tag does not end; expected ']'");
    line->start = close + 1;
    return QSEAM_OK;
}

/* Gives what the parentheses hold, which starts at NULL without them. */
static qseam_status take_arguments(qs_chars *line, qs_chars *arguments, qseam_error *error) {
    *line = qs_chars_trim(*line);
    *arguments = (qs_chars){0};
    if (!starts_with(*line, '('))
        return QSEAM_OK;
    const char *close = qs_chars_find(*line, ')');
    if (!close)
        return QS_BAD_INPUT(error, "the arguments do not end; expected ')'");
    *arguments = qs_chars_trim((qs_chars){line->start + 1, close});
    line->start = close + 1;
    return QSEAM_OK;
}

static qseam_status parse_probability(qs_chars text, double *probability, qseam_error *error) {
    if (!text.start)
        return QS_BAD_INPUT(error, "the error has no probability; expected one, as in error(0.01)");
    if (qs_chars_length(text) == 0) /* Stim takes an empty argument for 0 */
        return QSEAM_OK;
    if (!qs_chars_real(text, probability) || *probability < 0 || *probability > 1)
        return QS_BAD_INPUT(error, "the probability is '%.*s'; expected one number from 0 to 1",
                            QS_SHOWN(text));
    return QSEAM_OK;
}

/* Stim takes an empty coordinate for 0. */
static qseam_status check_coordinates(qs_chars rest, qseam_error *error) {
    while (qs_chars_length(rest) > 0) {
        const char *comma = qs_chars_find(rest, ',');
        qs_chars coordinate = qs_chars_trim((qs_chars){rest.start, comma ? comma : rest.end});
        uint64_t unused;
        if (qs_chars_length(coordinate) > 0 && qs_chars_number(coordinate, &unused) == QS_NO_NUMBER)
            return QS_BAD_INPUT(error, "a coordinate is '%.*s'; expected a number",
                                QS_SHOWN(coordinate));
        rest.start = comma ? comma + 1 : rest.end;
    }
    return QSEAM_OK;
}

/* Whether the word is the capital letter `prefix`, in either case, and then digits. A prefix of 0
 * means none. A number that is past every limit stops growing, so that it cannot wrap around. */
static bool is_numbered(qs_chars word, char prefix, uint64_t *number) {
    if (prefix && !starts_with(word, prefix) && !starts_with(word, (char)(prefix - 'A' + 'a')))
        return false;
    word.start += prefix != 0;
    *number = 0;
    for (const char *at = word.start; at < word.end; at++) {
        if (*at < '0' || *at > '9')
            return false;
        *number = qs_min(*number * 10 + (uint64_t)(*at - '0'), UINT64_C(1) << 60);
    }
    return word.start < word.end;
}

static qseam_status parse_only_target(qs_chars text, qs_dem_instruction *instruction,
                                      qseam_error *error) {
    static const struct {
        char prefix;
        const char *what;
    } expected[] = {
        [QS_DEM_DETECTOR] = {'D', "one detector, such as D5"},
        [QS_DEM_OBSERVABLE] = {'L', "one observable, such as L0"},
        [QS_DEM_SHIFT] = {0, "one whole number"},
        [QS_DEM_REPEAT] = {0, "a whole number and '{'"},
    };
    qs_dem_kind kind = instruction->kind;
    if (is_numbered(text, expected[kind].prefix, &instruction->number))
        return QSEAM_OK;
    if (qs_chars_length(text) > 4 && strncmp(text.start, "rec[", 4) == 0)
        return refuse_circuit(text, error);
    return QS_BAD_INPUT(error, "found '%.*s' after %s; expected %s", QS_SHOWN(text), names[kind],
                        expected[kind].what);
}

/* A CR is a blank, as in Stim. But one that stands before another instruction, where Stim would
 * fail, ends a line. */
static const char *end_of_instruction(qs_chars line) {
    const char *comment = qs_chars_find(line, '#');
    qs_chars rest = {line.start, comment ? comment : line.end};
    for (const char *at = NULL; (at = qs_chars_find(rest, '\r'));) {
        qs_chars next = rest = qs_chars_trim((qs_chars){at, rest.end});
        if (starts_with(next, '}') || kind_named(take_name(&next)) != QS_DEM_NOTHING)
            return at;
    }
    return line.end;
}

static qseam_status take_operands(qs_chars *line, qs_dem_instruction *instruction,
                                  qseam_error *error) {
    qs_dem_kind kind = instruction->kind;
    const char *line_end = line->end;
    line->end = end_of_instruction(*line);
    const char *next = line->end, *comment = qs_chars_find(*line, '#');
    line->end = comment && kind != QS_DEM_REPEAT ? comment : line->end;
    qs_chars arguments;
    QS_TRY(take_arguments(line, &arguments, error));
    const char *end = kind == QS_DEM_REPEAT ? qs_chars_find(*line, '{') : line->end;
    if (!end || (comment && comment < end))
        return QS_BAD_INPUT(error, "the block does not open; expected '{' on the line of repeat");
    instruction->targets = qs_chars_trim((qs_chars){line->start, end});
    *line = (qs_chars){kind == QS_DEM_REPEAT ? end + 1 : next, line_end};
    if (kind == QS_DEM_ERROR)
        return parse_probability(arguments, &instruction->probability, error);
    if (qs_chars_length(arguments) > 0 && kind != QS_DEM_DETECTOR && kind != QS_DEM_SHIFT)
        return QS_BAD_INPUT(error, "found the arguments '%.*s'; %s takes none", QS_SHOWN(arguments),
                            names[kind]);
    QS_TRY(check_coordinates(arguments, error));
    return parse_only_target(instruction->targets, instruction, error);
}

qseam_status qs_dem_next_instruction(qs_chars *line, qs_dem_instruction *instruction,
                                     qseam_error *error) {
    *instruction = (qs_dem_instruction){.kind = QS_DEM_NOTHING};
    *line = qs_chars_trim(*line);
    if (qs_chars_length(*line) == 0 || starts_with(*line, '#'))
        return QSEAM_OK;
    if (starts_with(*line, '}')) {
        instruction->kind = QS_DEM_BLOCK_END;
        line->start++;
        return QSEAM_OK;
    }
    qs_chars whole = *line, name = take_name(line);
    instruction->kind = kind_named(name);
    if (instruction->kind == QS_DEM_NOTHING && is_of_circuits(name))
        return refuse_circuit(name, error);
    if (instruction->kind == QS_DEM_NOTHING)
        return QS_BAD_INPUT(error,
                            "found '%.*s'; expected an instruction of a detector error model: "
                            "error, detector, logical_observable, shift_detectors or repeat",
                            QS_SHOWN(whole));
    QS_TRY(skip_tag(line, error));
    return take_operands(line, instruction, error);
}

qseam_status qs_dem_next_target(qs_chars *targets, qs_dem_target *target, qseam_error *error) {
    qs_chars word = qs_chars_word(targets);
    target->is_observable = !is_numbered(word, 'D', &target->number);
    if (target->is_observable && !is_numbered(word, 'L', &target->number))
        return QS_BAD_INPUT(error, "found '%.*s'; expected a target such as D5 or L0",
                            QS_SHOWN(word));
    *targets = qs_chars_trim(*targets);
    if (!starts_with(*targets, '^'))
        return QSEAM_OK;
    targets->start++;
    if (qs_chars_length(*targets) == 0)
        return QS_BAD_INPUT(error, "the error ends with '^'; expected a target after it");
    return QSEAM_OK;
}
