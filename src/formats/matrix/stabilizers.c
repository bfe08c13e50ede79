#include "formats/matrix/stabilizers.h"

#include "formats/matrix/cells.h"
#include "formats/matrix/readers.h"

#include <string.h>

#define NOT_CSS                                                                                    \
    "has both X and Z parts, so the code is not CSS as given; expected each stabilizer to be all " \
    "X or all Z"

static bool is_pauli(char character) {
    return strchr("IXYZ_ixyz", character) != NULL;
}

static bool has_any(qs_chars text, const char *characters) {
    for (; *characters; characters++)
        if (qs_chars_find(text, *characters))
            return true;
    return false;
}

static qseam_status count_qubits(qs_chars paulis, uint64_t *qubits, qseam_error *error) {
    /* Among capitals, a small i is a phase, which no stabilizer has. */
    bool capitals = has_any(paulis, "IXYZ");
    for (const char *at = paulis.start; at < paulis.end; at++) {
        if (is_pauli(*at) && !(capitals && *at == 'i'))
            ++*qubits;
        else if (!strchr(" \t,;\"'*", *at) && !(*qubits == 0 && strchr("+-", *at)))
            return QS_BAD_INPUT(error,
                                "found '%c' in the Pauli string '%.*s'; expected I, X, Z or _", *at,
                                QS_SHOWN(paulis));
    }
    return QSEAM_OK;
}

qseam_status qs_stabilizers_add(qs_stabilizers *list, qs_chars paulis, qseam_error *error) {
    uint64_t qubits = 0;
    QS_TRY(count_qubits(paulis, &qubits, error));
    if (list->count++ > 0 && qubits != list->qubits)
        return QS_BAD_INPUT(error,
                            "'%.*s' acts on %zu qubits; expected %u, as the first string does",
                            QS_SHOWN(paulis), (size_t)qubits, list->qubits);
    bool has_x = has_any(paulis, "XYxy"), has_z = has_any(paulis, "ZYzy");
    if (has_x && has_z)
        return QS_BAD_INPUT(error, "'%.*s' " NOT_CSS, QS_SHOWN(paulis));
    qs_ones *ones = &list->of_type[has_z ? QS_HZ : QS_HX];
    QS_TRY(qs_ones_set_dense_shape(ones, ones->rows + (has_x || has_z), qubits, error));
    list->qubits = ones->columns;
    uint32_t qubit = 0;
    for (const char *at = paulis.start; at < paulis.end; qubit += is_pauli(*at++))
        if (strchr("XZxz", *at))
            QS_TRY(qs_ones_put(ones, ones->rows - 1, qubit, 1, error));
    return QSEAM_OK;
}

qseam_status qs_stabilizers_finish(qs_arena *arena, qs_stabilizers *list, qs_sparse *hx,
                                   qs_sparse *hz, qseam_error *error) {
    list->of_type[QS_HX].columns = list->of_type[QS_HZ].columns = list->qubits;
    QS_TRY(qs_ones_finish(arena, &list->of_type[QS_HX], hx, error));
    return qs_ones_finish(arena, &list->of_type[QS_HZ], hz, error);
}

/* Takes the text up to the next of the `stops`. The name of a call, as in stim.PauliString("+XX"),
 * gives an empty token. */
static qs_chars next_token(qs_chars *rest, const char *stops) {
    qs_chars token = {rest->start, rest->start};
    while (token.end < rest->end && !strchr(stops, *token.end))
        token.end++;
    bool stopped = token.end < rest->end;
    rest->start = token.end + stopped;
    if (stopped && *token.end == '(' && token.end[1] && strchr("\"'[", token.end[1]))
        token.start = token.end;
    return qs_chars_trim(token);
}

static size_t count_paulis(qs_chars text) {
    size_t count = 0;
    for (const char *at = text.start; at < text.end; at++)
        count += is_pauli(*at);
    return count;
}

bool qs_resembles_paulis(qs_chars text) {
    const char *whole = text.start; /* which may be a name such as H_X */
    size_t paulis = 0, others = 0;
    qs_take_label(&text);
    while (qs_chars_length(text) > 0) {
        qs_chars token = next_token(&text, " \t,;\"'[]()<>+-*");
        paulis += count_paulis(token);
        others += qs_chars_length(token) - count_paulis(token);
    }
    return paulis > 1 && paulis > others && qs_role_in_comment(whole) == QS_UNNAMED;
}

/* Any of the `stops` separates two strings, unless it stands between single letters, as in
 * X,I,X. */
static qseam_status add_strings(qs_stabilizers *list, qs_chars text, const char *stops,
                                qseam_error *error) {
    bool single_letters = true;
    for (qs_chars rest = text; single_letters && qs_chars_length(rest) > 0;)
        single_letters = count_paulis(next_token(&rest, stops)) <= 1;
    while (qs_chars_length(text) > 0) {
        qs_chars string = next_token(&text, single_letters ? "" : stops);
        if (strspn(string.start, " \t,;\"'") < qs_chars_length(string))
            QS_TRY(qs_stabilizers_add(list, string, error));
    }
    return QSEAM_OK;
}

/* Drops a number before the string, as in "3. XXII" or "+1 XXII". */
static qs_chars without_number(qs_chars line) {
    const char *digits = line.start + strspn(line.start, "+-");
    const char *end = digits + strspn(digits, "0123456789"), *next = end + strspn(end, ".):, \t");
    return end > digits && next > end && next < line.end ? (qs_chars){next, line.end} : line;
}

static qseam_status add_line(qs_stabilizers *list, qs_chars line, const char *stops,
                             qseam_error *error) {
    qs_chars rest = without_number(line), label = qs_take_label(&rest);
    bool resembles = qs_resembles_paulis(line);
    qs_matrix_role role = qs_role_in_title(resembles || qs_chars_length(label) ? label : line);
    if (role == QS_LX || role == QS_LZ || qs_chars_is(label, "logicals"))
        return QS_BAD_INPUT(error, "found logicals among the Pauli strings; expected only "
                                   "stabilizers, and logicals in files for --lx and --lz");
    if (role != QS_UNNAMED && !resembles && qs_chars_length(label) == 0 && qs_is_title(line))
        return QSEAM_OK;
    while (qs_chars_length(rest) > 0)
        QS_TRY(add_strings(list, next_token(&rest, "[]()<>"), stops, error));
    return QSEAM_OK;
}

qseam_status qs_parse_paulis(qs_arena *arena, qs_text_reader *text, qs_matrix_file *file,
                             qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_stabilizers list = {.of_type = {{.entries.arena = &scratch}, {.entries.arena = &scratch}}};
    /* Blanks may group the letters of one string. But if the file has only this line, they separate
     * strings, since a code needs several. */
    qs_chars second_line;
    QS_TRY(qs_peek_content(text, &second_line, error));
    qs_chars line = qs_uncommented(text->line);
    bool blanks_part =
        qs_chars_length(second_line) == 0 && has_any(line, "Xx") && has_any(line, "Zz");
    while (text->line) {
        QS_TRY(add_line(&list, line, blanks_part ? ",;\"' \t" : ",;\"'", error));
        QS_TRY(qs_next_content(text, &line, error));
    }
    *file = (qs_matrix_file){.from_paulis = true, .names = "Pauli strings"};
    return qs_stabilizers_finish(arena, &list, &file->as[QS_HX].matrix, &file->as[QS_HZ].matrix,
                                 error);
}

qseam_status qs_split_symplectic(qs_arena *arena, const qs_sparse *matrix, qs_sparse *hx,
                                 qs_sparse *hz, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_stabilizers list = {.of_type = {{.entries.arena = &scratch}, {.entries.arena = &scratch}},
                           .qubits = matrix->columns / 2};
    for (uint32_t row = 0; row < matrix->rows; row++) {
        if (qs_sparse_weight(matrix, row) == 0)
            continue;
        bool has_x = matrix->column[matrix->start[row]] < list.qubits;
        if (has_x && matrix->column[matrix->start[row + 1] - 1] >= list.qubits)
            return QS_BAD_INPUT(error, "row %u (counting from 0) " NOT_CSS, row);
        qs_ones *ones = &list.of_type[has_x ? QS_HX : QS_HZ];
        QS_EACH_IN_ROW (entry, matrix, row)
            qs_entries_add(&ones->entries, ones->rows, matrix->column[entry] % list.qubits);
        ones->rows++;
    }
    return qs_stabilizers_finish(arena, &list, hx, hz, error);
}
