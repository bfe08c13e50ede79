/* From errors to their syndromes and logical flips, with each rank handling its own qubits. */
#ifndef QS_PIPELINE_MEASURE_H
#define QS_PIPELINE_MEASURE_H

#include "noise/noise.h"
#include "pipeline/rim.h"

/* A batch of shots. `observables` are whole rows, and the rest are slices. */
typedef struct qs_shots {
    size_t count;
    qs_rows syndromes, observables;
    qs_rows flips, erasures; /* optional */
} qs_shots;

/* Collective. Samples the shots numbered from `first_shot`. The rim is work space. */
void qs_sample(const qs_rim *rim, const qs_noise *noise, uint64_t first_shot,
               const qs_shots *shots);

/* Collective. Fills in the syndromes and observables of the shots' flips. */
void qs_measure(const qs_rim *rim, const qs_shots *shots);

#endif
