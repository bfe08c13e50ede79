/* The scaffold: the CSS code that is subdivided. */
#ifndef QS_CODE_SCAFFOLD_H
#define QS_CODE_SCAFFOLD_H

#include "base/sparse.h"

/* The most qubits, and the most checks of one type. Finding logicals takes qubits x checks bits. */
#define QS_SCAFFOLD_LIMIT 250000U

typedef struct qs_scaffold {
    qs_sparse hx, hz; /* hx hz^T = 0 */
    qs_sparse lx, lz; /* lx lz^T = I */

    const struct qs_tanner *tanner; /* NULL unless it was built as a quantum Tanner code */
} qs_scaffold;

/* Fails past the limit. The count is right if the checks commute. */
qseam_status qs_count_squares(const qs_sparse *hx, const qs_sparse *hz, uint32_t *count,
                              qseam_error *error);

/* Fails unless the checks fit the limits, act on the same qubits and commute. */
qseam_status qs_checks_validate(const qs_sparse *hx, const qs_sparse *hz, qseam_error *error);

/* Validates the checks that the scaffold holds, and gives it logicals. */
qseam_status qs_scaffold_complete(qs_arena *arena, qs_scaffold *scaffold, qseam_error *error);

/* Replaces a complete scaffold's logicals by the caller's, which must be a whole basis. Either may
 * be NULL, and then becomes the partners of the other. */
qseam_status qs_scaffold_adopt(qs_arena *arena, qs_scaffold *scaffold, const qs_sparse *lx,
                               const qs_sparse *lz, qseam_error *error);

/* Fails unless checks and logicals commute as they should. */
qseam_status qs_scaffold_validate(const qs_scaffold *scaffold, qseam_error *error);

#endif
