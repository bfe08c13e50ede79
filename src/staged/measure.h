/* From errors to their syndromes and logical flips, with each rank handling its own qubits. */
#ifndef QS_STAGED_MEASURE_H
#define QS_STAGED_MEASURE_H

#include "noise/noise.h"
#include "staged/region_bits.h"

/* A batch of shots. `observables` are whole rows, and the rest are slices. */
typedef struct qs_shots {
    size_t count;
    qs_rows syndromes, observables;
    qs_rows flips, erasures; /* optional */
} qs_shots;

/* Collective. Samples the shots numbered from `first_shot`. The region bits are work space. */
void qs_sample(const qs_region_bits *region_bits, const qs_noise *noise, uint64_t first_shot,
               const qs_shots *shots);

/* Local. Adds the effect of a slice of flips to a shot of the region bits, and to the checks inside
 * squares of a syndrome slice. */
void qs_apply_flips(const qs_region_bits *region_bits, size_t shot, const uint8_t *flips,
                    uint8_t *syndrome);

/* Collective. Fills in the syndromes and observables of the shots' flips. */
void qs_measure(const qs_region_bits *region_bits, const qs_shots *shots);

#endif
