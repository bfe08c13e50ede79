/* Where outcomes are wrong far more often than qubits flip, a check's measurement faults form long
 * chains in time, which all happened or all did not. Sum-product gives each fault of a chain the
 * ratio of the whole chain. Growth adds lengths up along a path, so it would count that evidence
 * once for each layer, and take qubits in their place. So those ratios are limited. */
#ifndef QS_GLOBAL_NOISY_OUTCOMES_H
#define QS_GLOBAL_NOISY_OUTCOMES_H

#include "global/solver.h"

/* Collective. Limits the sizes of one shot's ratios of measurement faults, after sum-product. It
 * changes nothing unless q exceeds the qubits' mean chance. */
void qs_limit_measurement_ratios(const qs_solver *solver, const qs_type_solver *type,
                                 qs_lanes lanes, uint32_t shot);

#endif
