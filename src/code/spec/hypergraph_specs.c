/* The families that are hypergraph products. */
#include "code/spec/families.h"

#include "code/biregular.h"
#include "code/products.h"

enum { MAX_DISTANCE = 1000, MAX_WEIGHT = 16 };

static qseam_status build_planar(qs_arena *arena, const qs_spec *spec, bool closed,
                                 qs_scaffold *scaffold, qseam_error *error) {
    uint32_t distance = 0;
    QS_TRY(qs_parse_count(spec->fields.word[0], "a distance", 2, MAX_DISTANCE, &distance, error));
    return qs_surface_code(arena, distance, closed, scaffold, error);
}

qseam_status qs_build_toric(qs_arena *arena, qs_spec *spec, qs_scaffold *scaffold,
                            qseam_error *error) {
    return build_planar(arena, spec, true, scaffold, error);
}

qseam_status qs_build_surface(qs_arena *arena, qs_spec *spec, qs_scaffold *scaffold,
                              qseam_error *error) {
    return build_planar(arena, spec, false, scaffold, error);
}

qseam_status qs_build_hgp(qs_arena *arena, qs_spec *spec, qs_scaffold *scaffold,
                          qseam_error *error) {
    qs_sparse factors[2];
    uint32_t count = spec->fields.count;
    for (uint32_t i = 0; i < count; i++)
        QS_TRY(spec->read(spec->scratch, spec->fields.word[i], &factors[i], error));
    return qs_hypergraph_product(arena, &factors[0], &factors[count - 1], scaffold, error);
}

qseam_status qs_build_expander(qs_arena *arena, qs_spec *spec, qs_scaffold *scaffold,
                               qseam_error *error) {
    const char **word = spec->fields.word;
    uint32_t bits = 0, column_weight = 0, row_weight = 0;
    QS_TRY(qs_parse_count(word[0], "a number of bits", 2, QS_BIREGULAR_LIMIT, &bits, error));
    QS_TRY(qs_parse_count(word[1], "a column weight", 2, MAX_WEIGHT, &column_weight, error));
    QS_TRY(qs_parse_count(word[2], "a row weight", 2, MAX_WEIGHT, &row_weight, error));
    qs_sparse factor;
    QS_TRY(qs_random_biregular(spec->scratch, bits, column_weight, row_weight, &spec->random,
                               &factor, error));
    return qs_hypergraph_product(arena, &factor, &factor, scaffold, error);
}
