/* From the number of a qubit or a check to its place in the subdivided complex. */
#ifndef QS_CODE_SITE_H
#define QS_CODE_SITE_H

#include "code/code.h"

typedef enum qs_cell_kind { QS_AT_VERTEX, QS_ON_X_EDGE, QS_ON_Z_EDGE, QS_IN_SQUARE } qs_cell_kind;

/* The point (i, j) of a square, with x at (0, 0), q1 at (L, 0), q2 at (0, L) and z at (L, L). A
 * point that several squares share is written as if its edge or vertex belonged to q1. */
typedef struct qs_site {
    qs_cell_kind kind;
    uint32_t cell; /* the number of the scaffold's qubit, check or edge, or of the square */
    uint32_t i, j;
} qs_site;

qs_site qs_site_of(const qs_code *code, qs_role role, qs_index number);

#endif
