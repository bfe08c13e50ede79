/* Scaffolds that are products of classical codes. Each function fills in hx and hz. */
#ifndef QS_CODE_PRODUCTS_H
#define QS_CODE_PRODUCTS_H

#include "code/scaffold.h"

/* A matrix over the group algebra of Z_l x Z_m, as a sum of monomials x^i y^j. */
typedef struct qs_polynomials {
    uint32_t rows, columns;
    size_t count;
    struct qs_monomial {
        uint32_t row, column, i, j;
    } * terms;
} qs_polynomials;

/* Hx = [A (x) I | I (x) B*] and Hz = [I (x) B | A* (x) I], where * is the conjugate transpose,
 * with each monomial expanded to its permutation matrix. */
qseam_status qs_lifted_product(qs_arena *arena, uint32_t l, uint32_t m, const qs_polynomials *a,
                               const qs_polynomials *b, qs_scaffold *scaffold, qseam_error *error);

/* Hx = [A | B] and Hz = [B^T | A^T], for two 1 x 1 matrices. */
qseam_status qs_bivariate_bicycle(qs_arena *arena, uint32_t l, uint32_t m, const qs_polynomials *a,
                                  const qs_polynomials *b, qs_scaffold *scaffold,
                                  qseam_error *error);

/* The lifted product over the trivial group. */
qseam_status qs_hypergraph_product(qs_arena *arena, const qs_sparse *a, const qs_sparse *b,
                                   qs_scaffold *scaffold, qseam_error *error);

/* The toric code if `closed`, and otherwise the unrotated surface code. */
qseam_status qs_surface_code(qs_arena *arena, uint32_t distance, bool closed, qs_scaffold *scaffold,
                             qseam_error *error);

#endif
