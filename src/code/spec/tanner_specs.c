/* The family of quantum Tanner codes: groups, local codes and generators. */
#include "code/spec/families.h"

#include "code/tanner/tanner.h"

#include <string.h>

/* In the order of qs_group_kind. */
static const char *const group_names[] = {"cyclic", "dihedral", "psl"};
static const char *const element_forms[] = {"I, for r^I", "I.F, for r^I s^F",
                                            "A.B.C.D, a matrix of determinant 1"};

static const struct {
    const char *name, *rows;
} named_codes[] = {
    {"hamming6", "100110/010101/001011"},
    {"hamming7", "1000110/0100101/0010011/0001111"},
    {"hamming8", "10001101/01001011/00100111/00011110"},
};

static qseam_status parse_group(const qs_spec *spec, qs_finite_group *group, qseam_error *error) {
    const char *text = spec->fields.word[0];
    for (unsigned kind = 0; kind < QS_COUNT(group_names); kind++) {
        const char *digits = qs_after(text, group_names[kind]);
        uint32_t size = 0;
        if (!digits)
            continue;
        QS_TRY(qs_parse_count(digits, "a group's size", 1, QS_SCAFFOLD_LIMIT, &size, error));
        return qs_finite_group_init(spec->scratch, kind, size, group, error);
    }
    return QS_BAD_INPUT(error, "expected a group such as cyclic12, dihedral6 or psl5, found \"%s\"",
                        text);
}

/* Local codes */

static qseam_status parse_length(const char *text, uint32_t *length, qseam_error *error) {
    return qs_parse_count(text, "a local code's length", 2, QS_MAX_LOCAL_LENGTH, length, error);
}

static qseam_status parse_rows(const qs_spec *spec, const char *text, qs_local_code *code,
                               qseam_error *error) {
    qs_words rows;
    uint32_t *words = QS_NEW(spec->scratch, uint32_t, strlen(text) + 1);
    QS_TRY(qs_split_words(spec->scratch, text, '/', &rows, error));
    size_t length = strlen(rows.word[0]);
    for (uint32_t i = 0; i < rows.count; i++) {
        const char *row = rows.word[i];
        if (strlen(row) != length || length < 2 || length > QS_MAX_LOCAL_LENGTH)
            return QS_BAD_INPUT(error, "the rows of \"%s\" must have one length, from 2 to %d",
                                text, QS_MAX_LOCAL_LENGTH);
        for (size_t at = 0; at < length; at++)
            words[i] |= (uint32_t)(row[at] == '1') << at;
    }
    *code = qs_local_code_span((uint32_t)length, words, rows.count);
    return QSEAM_OK;
}

static qseam_status parse_random_code(qs_spec *spec, const char *shape, qs_local_code *code,
                                      qseam_error *error) {
    qs_words sizes;
    uint32_t length = 0, dimension = 0;
    QS_TRY(qs_split_words(spec->scratch, shape, 'x', &sizes, error));
    if (sizes.count != 2)
        return QS_BAD_INPUT(error, "expected a length and a dimension, as in random6x3");
    QS_TRY(parse_length(sizes.word[0], &length, error));
    QS_TRY(qs_parse_count(sizes.word[1], "a dimension", 1, length - 1, &dimension, error));
    *code = qs_local_code_random(length, dimension, &spec->random);
    return QSEAM_OK;
}

static qseam_status parse_repetition(const char *digits, qs_local_code *code, qseam_error *error) {
    uint32_t length = 0;
    QS_TRY(parse_length(digits, &length, error));
    *code = qs_local_code_span(length, &(uint32_t){(1U << length) - 1}, 1);
    return QSEAM_OK;
}

static qseam_status parse_plain_code(qs_spec *spec, const char *text, qs_local_code *code,
                                     qseam_error *error) {
    for (size_t i = 0; i < QS_COUNT(named_codes); i++)
        if (strcmp(text, named_codes[i].name) == 0)
            return parse_rows(spec, named_codes[i].rows, code, error);
    if (qs_after(text, "rep"))
        return parse_repetition(qs_after(text, "rep"), code, error);
    if (qs_after(text, "random"))
        return parse_random_code(spec, qs_after(text, "random"), code, error);
    if (*text && !text[strspn(text, "01/")])
        return parse_rows(spec, text, code, error);
    return QS_BAD_INPUT(error,
                        "expected a local code such as rep3, hamming6, hamming7, hamming8, "
                        "random6x3 or 110/011, found \"%s\"",
                        text);
}

static qseam_status parse_local_code(qs_spec *spec, const char *text, qs_local_code *code,
                                     qseam_error *error) {
    const char *primal = qs_after(text, "dual-");
    QS_TRY(parse_plain_code(spec, primal ? primal : text, code, error));
    if (primal)
        *code = qs_local_code_dual(code);
    return QSEAM_OK;
}

/* Generators */

static uint32_t scan_element(const qs_finite_group *group, const char *text) {
    qs_element element = {0};
    for (uint32_t i = 0; i < group->coordinates; i++) {
        uint64_t value = 0;
        if ((i && *text++ != '.') || !qs_scan_digits(&text, &value) || value > UINT32_MAX)
            return QS_NONE;
        element.at[i] = (uint32_t)value;
    }
    return *text ? QS_NONE : qs_finite_group_find(group, element);
}

static qseam_status parse_list(const qs_spec *spec, const qs_finite_group *group, const char *text,
                               uint32_t length, uint32_t *list, qseam_error *error) {
    qs_words elements;
    QS_TRY(qs_split_words(spec->scratch, text, '_', &elements, error));
    if (elements.count != length)
        return QS_BAD_INPUT(error, "\"%s\" lists %u generators, but its local code has length %u",
                            text, elements.count, length);
    for (uint32_t i = 0; i < length; i++)
        if ((list[i] = scan_element(group, elements.word[i])) == QS_NONE)
            return QS_BAD_INPUT(error, "\"%s\" is not an element of %s; expected %s",
                                elements.word[i], spec->fields.word[0], element_forms[group->kind]);
    return QSEAM_OK;
}

static qseam_status choose_generators(qs_spec *spec, const qs_finite_group *group,
                                      qs_tanner *tanner, qseam_error *error) {
    const char *texts[QS_HANDS] = {spec->left, spec->right};
    uint32_t parsed[QS_HANDS][QS_MAX_LOCAL_LENGTH];
    const uint32_t *lists[QS_HANDS] = {NULL, NULL};
    for (unsigned hand = 0; hand < QS_HANDS; hand++) {
        if (!texts[hand])
            continue;
        QS_TRY(
            parse_list(spec, group, texts[hand], tanner->codes[hand].length, parsed[hand], error));
        lists[hand] = parsed[hand];
    }
    return qs_tanner_set_moves(tanner, group, lists, &spec->random, error);
}

qseam_status qs_build_tanner(qs_arena *arena, qs_spec *spec, qs_scaffold *scaffold,
                             qseam_error *error) {
    qs_finite_group group;
    qs_local_code codes[QS_HANDS];
    qs_tanner *tanner = NULL;
    QS_TRY(parse_group(spec, &group, error));
    QS_TRY(parse_local_code(spec, spec->fields.word[1], &codes[QS_LEFT], error));
    codes[QS_RIGHT] = qs_local_code_dual(&codes[QS_LEFT]);
    if (spec->fields.count == 3)
        QS_TRY(parse_local_code(spec, spec->fields.word[2], &codes[QS_RIGHT], error));
    QS_TRY(qs_tanner_new(arena, group.order, codes, &tanner, error));
    QS_TRY(choose_generators(spec, &group, tanner, error));
    return qs_tanner_scaffold(arena, tanner, scaffold, error);
}
