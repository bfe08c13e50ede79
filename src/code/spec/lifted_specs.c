/* The families that are written as polynomials over Z_l x Z_m. */
#include "code/spec/families.h"

#include "code/products.h"

#include <string.h>

/* From Bravyi et al., "High-threshold and low-overhead fault-tolerant quantum memory". */
static const struct {
    const char *qubits, *fields;
} bicycles[] = {
    {"72", "6x6:x3+y+y2:y3+x+x2"},     {"90", "15x3:x9+y+y2:1+x2+x7"},
    {"108", "9x6:x3+y+y2:y3+x+x2"},    {"144", "12x6:x3+y+y2:y3+x+x2"},
    {"288", "12x12:x3+y2+y7:y3+x+x2"},
};

typedef struct ring {
    qs_arena *scratch;
    uint32_t l, m;
} ring;

static qseam_status parse_ring(qs_arena *scratch, const char *text, ring *r, qseam_error *error) {
    qs_words orders;
    QS_TRY(qs_split_words(scratch, text, 'x', &orders, error));
    if (orders.count > 2)
        return QS_BAD_INPUT(error, "expected a group such as 16 or 12x6, found \"%s\"", text);
    *r = (ring){scratch, 1, 1};
    for (uint32_t i = 0; i < orders.count; i++)
        QS_TRY(qs_parse_count(orders.word[i], "a cyclic group's order", 1, QS_SCAFFOLD_LIMIT,
                              i ? &r->m : &r->l, error));
    return QSEAM_OK;
}

/* Reads x, x3 or x^3 if the text starts with that letter. */
static bool scan_power(const char **text, char letter, uint32_t order, uint32_t *exponent) {
    if (**text != letter)
        return true;
    uint64_t value = 1;
    bool caret = *++*text == '^';
    *text += caret;
    if ((caret || strspn(*text, "0123456789")) && !qs_scan_digits(text, &value))
        return false;
    *exponent = (uint32_t)(value % order);
    return true;
}

static bool scan_monomial(const ring *r, const char *text, struct qs_monomial *term) {
    if (strcmp(text, "1") == 0)
        return true;
    const char *at = text;
    if (!scan_power(&at, 'x', r->l, &term->i))
        return false;
    if (at > text && qs_after(at, "*y"))
        at++;
    return scan_power(&at, 'y', r->m, &term->j) && at > text && !*at;
}

static bool scan_shift(const ring *r, const char *text, struct qs_monomial *term) {
    uint64_t shift = 0;
    bool whole = qs_scan_digits(&text, &shift) && !*text;
    term->i = (uint32_t)(shift % r->l);
    return whole;
}

/* Appends the terms of the entry in the matrix's last row and this column. */
static qseam_status parse_entry(const ring *r, const char *text, bool shifts, uint32_t column,
                                qs_polynomials *matrix, qseam_error *error) {
    if (strcmp(text, shifts ? "-" : "0") == 0)
        return QSEAM_OK;
    qs_words terms;
    QS_TRY(qs_split_words(r->scratch, text, '+', &terms, error));
    for (uint32_t n = 0; n < terms.count; n++) {
        const char *word = terms.word[n];
        struct qs_monomial *term = &matrix->terms[matrix->count++];
        *term = (struct qs_monomial){.row = matrix->rows - 1, .column = column};
        if (!(shifts ? scan_shift : scan_monomial)(r, word, term))
            return QS_BAD_INPUT(error, "expected %s, found \"%s\"",
                                shifts ? "a shift such as 3, or - for an empty block"
                                       : "a term such as 1, x, y2 or x3y2",
                                word);
        if (r->m == 1 && strchr(word, 'y'))
            return QS_BAD_INPUT(error, "the term \"%s\" has y, which needs a group such as 12x6",
                                word);
    }
    return QSEAM_OK;
}

static qseam_status parse_matrix(const ring *r, const char *text, bool shifts,
                                 qs_polynomials *matrix, qseam_error *error) {
    qs_words rows, entries;
    *matrix = (qs_polynomials){.terms = QS_NEW(r->scratch, struct qs_monomial, strlen(text) + 1)};
    QS_TRY(qs_split_words(r->scratch, text, '/', &rows, error));
    while (matrix->rows < rows.count) {
        QS_TRY(qs_split_words(r->scratch, rows.word[matrix->rows++], '_', &entries, error));
        if (matrix->columns && entries.count != matrix->columns)
            return QS_BAD_INPUT(error, "a matrix has rows of %u and of %u entries", matrix->columns,
                                entries.count);
        matrix->columns = entries.count;
        for (uint32_t column = 0; column < entries.count; column++)
            QS_TRY(parse_entry(r, entries.word[column], shifts, column, matrix, error));
    }
    return QSEAM_OK;
}

qseam_status qs_build_lp(qs_arena *arena, qs_spec *spec, qs_scaffold *scaffold,
                         qseam_error *error) {
    const char *first = spec->fields.word[1], *last = spec->fields.word[spec->fields.count - 1];
    ring r;
    qs_polynomials a, b;
    QS_TRY(parse_ring(spec->scratch, spec->fields.word[0], &r, error));
    bool shifts = !strpbrk(first, "xy") && !strpbrk(last, "xy");
    QS_TRY(parse_matrix(&r, first, shifts, &a, error));
    QS_TRY(parse_matrix(&r, last, shifts, &b, error));
    return qs_lifted_product(arena, r.l, r.m, &a, &b, scaffold, error);
}

static qseam_status look_up_bicycle(qs_spec *spec, const char *qubits, qseam_error *error) {
    for (size_t i = 0; i < QS_COUNT(bicycles); i++)
        if (strcmp(qubits, bicycles[i].qubits) == 0)
            return qs_split_words(spec->scratch, bicycles[i].fields, ':', &spec->fields, error);
    return QS_BAD_INPUT(error, "the named codes are bb:72, bb:90, bb:108, bb:144 and bb:288; "
                               "write any other as bb:GROUP:A:B");
}

qseam_status qs_build_bb(qs_arena *arena, qs_spec *spec, qs_scaffold *scaffold,
                         qseam_error *error) {
    if (spec->fields.count == 1)
        QS_TRY(look_up_bicycle(spec, spec->fields.word[0], error));
    const char **word = spec->fields.word;
    if (spec->fields.count != 3 || strpbrk(word[1], "/_") || strpbrk(word[2], "/_"))
        return QS_BAD_INPUT(error, "expected two polynomials, as in bb:12x6:x3+y+y2:y3+x+x2");
    ring r;
    qs_polynomials a, b;
    QS_TRY(parse_ring(spec->scratch, word[0], &r, error));
    QS_TRY(parse_matrix(&r, word[1], false, &a, error));
    QS_TRY(parse_matrix(&r, word[2], false, &b, error));
    return qs_bivariate_bicycle(arena, r.l, r.m, &a, &b, scaffold, error);
}

qseam_status qs_build_gross(qs_arena *arena, qs_spec *spec, qs_scaffold *scaffold,
                            qseam_error *error) {
    QS_TRY(look_up_bicycle(spec, "144", error));
    return qs_build_bb(arena, spec, scaffold, error);
}
