/* The checks of a layer code's qubits, and the qubits of its checks.
 *
 * Within a grid they follow from a few additions. On a line they take some ten times as long, and a
 * small code is mostly lines, so a small code remembers each answer that it has given. */
#ifndef QS_CODE_LAYER_CODE_NEIGHBOURS_H
#define QS_CODE_LAYER_CODE_NEIGHBOURS_H

#include "code/geometry.h"
#include "code/layer_code/planes.h"

/* Sets the incidence's tables, `most_checks` and `most_qubits`. */
qseam_status qs_prepare_neighbours(qs_arena *arena, qs_incidence *incidence, qseam_error *error);

static inline const qs_planes *qs_planes_of(const qs_incidence *incidence) {
    return incidence->tables;
}

qs_grid qs_grid_of_tile(const qs_incidence *incidence, uint32_t tile);

/* The operations `checks_of` and `qubits_of` of code/geometry.h. */
uint32_t qs_layer_checks_of(const qs_incidence *incidence, qs_index qubit, qs_index *ascending);
uint32_t qs_layer_qubits_of(const qs_incidence *incidence, qs_index check, qs_edge *edges);

#endif
