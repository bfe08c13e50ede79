/* The finite groups under quantum Tanner codes. Elements are numbered from 0, and have coordinates:
 *
 *     cyclic of size n      (i)            r^i
 *     dihedral of size n    (i, f)         r^i s^f, where r^n = s^2 = (r s)^2 = 1
 *     PSL(2, q) of size q   (a, b, c, d)   a matrix by rows, up to sign
 *
 * An element of GF(p^k) is a polynomial over GF(p), written as its value at p. The modulus is
 * x^k - t, for the least such t that makes x generate the nonzero elements. */
#ifndef QS_CODE_TANNER_GROUP_H
#define QS_CODE_TANNER_GROUP_H

#include "base/arena.h"
#include "base/integers.h"

typedef enum qs_group_kind { QS_CYCLIC, QS_DIHEDRAL, QS_PSL2 } qs_group_kind;

enum { QS_MAX_COORDINATES = 4, QS_MAX_FIELD = 49 };

typedef struct qs_element {
    uint32_t at[QS_MAX_COORDINATES]; /* unused coordinates are zero */
} qs_element;

typedef struct qs_finite_group {
    qs_group_kind kind;
    uint32_t size, order, coordinates;
    qs_element *elements;                                              /* ascending */
    uint8_t (*sum)[QS_MAX_FIELD], (*product)[QS_MAX_FIELD], minus_one; /* the field's */
} qs_finite_group;

qseam_status qs_finite_group_init(qs_arena *arena, qs_group_kind kind, uint32_t size,
                                  qs_finite_group *group, qseam_error *error);

/* The number of the element with these coordinates, or QS_NONE. */
uint32_t qs_finite_group_find(const qs_finite_group *group, qs_element element);

uint32_t qs_finite_group_multiply(const qs_finite_group *group, uint32_t left, uint32_t right);

#endif
