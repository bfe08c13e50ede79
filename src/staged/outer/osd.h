/* Ordered-statistics decoding with a combination sweep, on bit-packed columns. */
#ifndef QS_STAGED_OUTER_OSD_H
#define QS_STAGED_OUTER_OSD_H

#include "base/dense.h"

typedef struct qs_osd qs_osd;

qseam_status qs_osd_new(qs_arena *arena, const qs_sparse *checks, qs_osd **osd, qseam_error *error);

/* Solves for the syndrome on the independent qubits with the lowest ratios. Then tries each other
 * qubit, and each pair of the first `order` others, and sets the cheapest answer in `flips`.
 * Returns false if no error has this syndrome. */
bool qs_osd_solve(qs_osd *osd, const uint8_t *syndrome, const int32_t *ratios, const int32_t *costs,
                  uint32_t order, uint8_t *flips);

#endif
