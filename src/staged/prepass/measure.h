/* From errors to their syndromes and logical flips, with each rank handling its own qubits. */
#ifndef QS_STAGED_PREPASS_MEASURE_H
#define QS_STAGED_PREPASS_MEASURE_H

#include "staged/region_bits.h"

/* Local. Adds the effect of a slice of flips to a shot of the region bits, and to the checks inside
 * squares of a syndrome slice. */
void qs_apply_flips(const qs_region_bits *region_bits, size_t shot, const uint8_t *flips,
                    uint8_t *syndrome);

#endif
