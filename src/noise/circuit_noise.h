/* Sampling a circuit's noise, by skipping from one struck location to the next. Each error is
 * turned into its detectors at once, as model/circuit/faults.h explains, so no state is simulated.
 *
 * The noise of a cycle lights detectors in its own layer and the next. Its locations are cut into
 * fixed blocks, each with a random stream of its own, so any rank can sample any block. */
#ifndef QS_NOISE_CIRCUIT_NOISE_H
#define QS_NOISE_CIRCUIT_NOISE_H

#include "base/word_list.h"
#include "model/circuit/circuit.h"
#include "noise/noise.h"

typedef struct qs_circuit_sampler qs_circuit_sampler;

/* Local. The circuit must outlive the sampler. */
qseam_status qs_circuit_sampler_new(qs_arena *arena, const qs_circuit *circuit, uint64_t cycles,
                                    uint64_t seed, qs_circuit_sampler **sampler,
                                    qseam_error *error);

/* Whole rows, into which a cycle's noise is XORed. */
typedef struct qs_cycle_rows {
    uint8_t *detectors[QS_PAULIS][2]; /* of the cycle's layer, and of the next */
    uint8_t *observables;
    uint8_t *flips;                       /* the kept type of error on the qubits; it may be NULL */
    const struct qs_strike_list *strikes; /* only for qs_list_circuit_noise */
} qs_cycle_rows;

/* Local. Samples one of `shares` equal parts of a layer's noise. The last layer has only that of
 * the data's measurement. It flips the detectors that qs_has_detectors rules out too. */
void qs_sample_cycle(const qs_circuit_sampler *sampler, qs_draw draw, uint32_t share,
                     uint32_t shares, const qs_cycle_rows *rows);

/* Local. Appends the pure faults of a whole shot, as numbers of a circuit's graph. */
qseam_status qs_list_circuit_noise(qs_arena *arena, const qs_graph *graph, uint64_t seed,
                                   uint64_t shot, qs_word_list *faults, qseam_error *error);

#endif
