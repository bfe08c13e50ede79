/* What union-find grew in one patch, for pictures. */
#ifndef QS_STAGED_PATCH_TRACE_H
#define QS_STAGED_PATCH_TRACE_H

#include "staged/patch/patch.h"

/* A cell's trace is this flag if a cluster holds it, and a bit for each direction whose edge is
 * grown. */
enum { QS_IN_CLUSTER = 1 << QS_DIRECTIONS };

/* Decodes a patch of which only the number and any lengths are filled in. `lit` is a bit row over
 * its cells, and `traces` has a byte for each. */
qseam_status qs_trace_clusters(const qs_sector *sector, qs_patch patch, const uint8_t *lit,
                               uint8_t *traces, qseam_error *error);

#endif
