/* A builder for each family of SPECs. */
#ifndef QS_CODE_SPEC_FAMILIES_H
#define QS_CODE_SPEC_FAMILIES_H

#include "base/random.h"
#include "code/spec/spec.h"
#include "code/spec/words.h"

/* What follows the family's name. There are as many fields as its form allows. */
typedef struct qs_spec {
    qs_arena *scratch;
    qs_matrix_reader *read;
    qs_words fields;
    const char *left, *right; /* these options' values, or NULL */
    qs_random random;         /* from the option `seed` */
} qs_spec;

typedef qseam_status qs_family_builder(qs_arena *arena, qs_spec *spec, qs_scaffold *scaffold,
                                       qseam_error *error);

/* hypergraph_specs.c */
qs_family_builder qs_build_toric, qs_build_surface, qs_build_hgp, qs_build_expander;

/* lifted_specs.c */
qs_family_builder qs_build_gross, qs_build_bb, qs_build_lp;

/* tanner_specs.c */
qs_family_builder qs_build_tanner;

#endif
