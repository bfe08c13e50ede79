/* A detector error model whose `repeat` blocks are not yet unrolled. It takes memory in proportion
 * to the text, and knows at every line how large the unrolled model would be, so that one past the
 * limits is refused at no cost. */
#ifndef QS_FORMATS_DEM_FOLDED_H
#define QS_FORMATS_DEM_FOLDED_H

#include "formats/dem/instruction.h"
#include "model/periodic_model.h"

enum { QS_MAX_DEM_NESTING = 100 };

typedef struct qs_folded_dem qs_folded_dem;

/* An empty model, or NULL for lack of memory. */
qs_folded_dem *qs_folded_dem_new(qs_arena *arena);

qseam_status qs_folded_dem_add(qs_folded_dem *dem, const qs_dem_instruction *instruction,
                               uint64_t line_number, qseam_error *error);

/* Fails if a block is still open, or too much of the model would have to be unrolled. Passes are
 * left out only if it has more than `most_whole` errors, or too many detectors to store. */
qseam_status qs_folded_dem_finish(qs_arena *arena, const qs_folded_dem *dem, uint64_t most_whole,
                                  qs_periodic_model *model, qseam_error *error);

#endif
