#include "code/spec/spec.h"

#include "code/spec/families.h"

#include <stdio.h>
#include <string.h>

const char qs_spec_help[] =
    "gross                 the [[144,12,12]] bivariate bicycle code\n"
    "toric:D               the toric code of distance D\n"
    "surface:D             the unrotated surface code of distance D\n"
    "bb:N                  the bivariate bicycle code on 72, 90, 108, 144 or 288\n"
    "                      qubits\n"
    "bb:GROUP:A:B          any other, as in bb:12x6:x3+y+y2:y3+x+x2\n"
    "hgp:FILE[:FILE]       the hypergraph product of classical check matrices\n"
    "expander:BITS:C:R[:seed=S]\n"
    "                      the same of a random matrix without 4-cycles, with column\n"
    "                      weight C and row weight R, as in expander:60:5:6\n"
    "lp:GROUP:MATRIX[:MATRIX]\n"
    "                      a lifted product, with / between rows and _ between\n"
    "                      entries: shifts, as in lp:7:0_0_0/0_1_3 (- is an empty\n"
    "                      block), or polynomials, as in lp:7:1_1+x/x3_0\n"
    "tanner:GROUP:CODE[:CODE][:left=LIST][:right=LIST][:seed=S]\n"
    "                      a quantum Tanner code, as in tanner:psl5:hamming6\n"
    "                      GROUP: cyclicN, dihedralN or pslQ\n"
    "                      CODE: repN, hamming6, hamming7, hamming8, randomNxK, rows\n"
    "                        such as 110/011, or dual-CODE; the second is the dual of\n"
    "                        the first unless given\n"
    "                      LIST: generators, with _ between them; random unless given\n";

/* A family takes the options that its form shows. */
static const struct family {
    const char *name, *form;
    uint32_t least_fields, most_fields;
    qs_family_builder *build;
} families[] = {
    {"gross", "gross", 0, 0, qs_build_gross},
    {"toric", "toric:D", 1, 1, qs_build_toric},
    {"surface", "surface:D", 1, 1, qs_build_surface},
    {"bb", "bb:N or bb:GROUP:A:B", 1, 3, qs_build_bb},
    {"hgp", "hgp:FILE[:FILE]", 1, 2, qs_build_hgp},
    {"expander", "expander:BITS:C:R[:seed=S]", 3, 3, qs_build_expander},
    {"lp", "lp:GROUP:MATRIX[:MATRIX]", 2, 3, qs_build_lp},
    {"tanner", "tanner:GROUP:CODE[:CODE][:left=LIST][:right=LIST][:seed=S]", 2, 3, qs_build_tanner},
};

static const struct family *family_of(const char *text) {
    for (size_t i = 0; i < QS_COUNT(families); i++) {
        const char *rest = qs_after(text, families[i].name);
        if (rest && (*rest == ':' || !*rest))
            return &families[i];
    }
    return NULL;
}

bool qs_is_spec(const char *text) {
    return family_of(text) != NULL;
}

/* Removes the first field that starts with the key, and returns the rest of it. */
static const char *take_option(const struct family *family, qs_words *fields, const char *key) {
    for (uint32_t i = 0; strstr(family->form, key) && i < fields->count; i++) {
        const char *value = qs_after(fields->word[i], key);
        if (value) {
            memmove(&fields->word[i], &fields->word[i + 1], (--fields->count - i) * sizeof value);
            return value;
        }
    }
    return NULL;
}

static qseam_status take_options(const struct family *family, qs_spec *spec, qseam_error *error) {
    const char *text = take_option(family, &spec->fields, "seed="), *end = text;
    uint64_t seed = 0;
    if (text && (!qs_scan_digits(&end, &seed) || *end))
        return QS_BAD_INPUT(error, "expected a seed from 0 to 2^64 - 1, found \"%s\"", text);
    spec->random = qs_random_stream(seed, QS_FOR_SCAFFOLD, 0, 0);
    spec->left = take_option(family, &spec->fields, "left=");
    spec->right = take_option(family, &spec->fields, "right=");
    for (uint32_t i = 0; strchr(family->form, '=') && i < spec->fields.count; i++)
        if (strchr(spec->fields.word[i], '='))
            return QS_BAD_INPUT(error, "the option \"%s\" is unknown or repeated; expected %s",
                                spec->fields.word[i], family->form);
    return QSEAM_OK;
}

static qseam_status build(qs_arena *arena, const char *text, qs_matrix_reader *read,
                          qs_scaffold *scaffold, qseam_error *error) {
    const struct family *family = family_of(text);
    if (!family)
        return QS_BAD_INPUT(error, "no family of scaffolds has this name");
    QS_SCRATCH(scratch);
    qs_words words;
    QS_TRY(qs_split_words(&scratch, text, ':', &words, error));
    qs_spec spec = {.scratch = &scratch, .read = read, .fields = {words.count - 1, words.word + 1}};
    QS_TRY(take_options(family, &spec, error));
    if (spec.fields.count < family->least_fields || spec.fields.count > family->most_fields)
        return QS_BAD_INPUT(error, "expected %s", family->form);
    return family->build(arena, &spec, scaffold, error);
}

qseam_status qs_scaffold_from_spec(qs_arena *arena, const char *spec, qs_matrix_reader *read,
                                   qs_scaffold *scaffold, qseam_error *error) {
    *scaffold = (qs_scaffold){0};
    char place[200]; /* a long SPEC must leave room for the cause */
    snprintf(place, sizeof place, "%s", spec);
    return qs_error_at(build(arena, spec, read, scaffold, error), place, error);
}
