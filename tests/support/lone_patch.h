/* A code with a single patch: the generalized surface code that the paper's theorems are about. */
#ifndef QS_TESTS_SUPPORT_LONE_PATCH_H
#define QS_TESTS_SUPPORT_LONE_PATCH_H

#include "tests/support/harness.h"

/* The product of two stars. Regions below `a` have seams of b squares, and the others of a. */
typedef struct patch_shape {
    uint32_t a, b, L;
} patch_shape;

qs_code *product_of_stars(qs_arena *arena, patch_shape shape, qs_pauli pauli);

typedef struct lone_patch {
    harness *h; /* takes erasures */
    patch_shape shape;
    uint32_t *qubits, count; /* those on seams, then those in squares */
} lone_patch;

lone_patch lone_patch_new(qs_arena *arena, patch_shape shape, qs_pauli pauli, qs_patch_kind kind);

/* Clears the error and the erasures. */
void lone_patch_clear(const lone_patch *p);

/* Decodes, and counts the patch's qubits that the correction flips and that are not erased. */
uint32_t lone_patch_decode(const lone_patch *p);

#endif
