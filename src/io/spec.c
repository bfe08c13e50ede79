#include "io/spec.h"

#include "code/products.h"

#include <stdlib.h>
#include <string.h>

const char qs_spec_help[] = "gross       the [[144,12,12]] bivariate bicycle code\n"
                            "toric:D     the toric code of distance D\n"
                            "surface:D   the unrotated surface code of distance D\n";

static bool names(const char *text, const char *family) {
    size_t length = strlen(family);
    return strncmp(text, family, length) == 0 && (text[length] == ':' || !text[length]);
}

bool qs_is_spec(const char *text) {
    return strcmp(text, "gross") == 0 || names(text, "toric") || names(text, "surface");
}

static qseam_status gross(qs_arena *arena, qs_scaffold *scaffold, qseam_error *error) {
    struct qs_monomial a[] = {{0, 0, 3, 0}, {0, 0, 0, 1}, {0, 0, 0, 2}};
    struct qs_monomial b[] = {{0, 0, 0, 3}, {0, 0, 1, 0}, {0, 0, 2, 0}};
    return qs_bivariate_bicycle(arena, 12, 6, &(qs_polynomials){1, 1, 3, a},
                                &(qs_polynomials){1, 1, 3, b}, scaffold, error);
}

qseam_status qs_scaffold_from_spec(qs_arena *arena, const char *spec, qs_scaffold *scaffold,
                                   qseam_error *error) {
    if (strcmp(spec, "gross") == 0)
        return gross(arena, scaffold, error);
    const char *colon = strchr(spec, ':');
    char *end = NULL;
    long distance = colon ? strtol(colon + 1, &end, 10) : 0;
    if (distance < 2 || distance > 1000 || *end)
        return QS_BAD_INPUT(error, "%s: expected a distance from 2 to 1000 after the colon", spec);
    return qs_surface_code(arena, (uint32_t)distance, names(spec, "toric"), scaffold, error);
}
