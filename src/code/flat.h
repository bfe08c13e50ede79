/* Rows and columns of the subdivided check and logical matrices, by arithmetic, in the code's
 * numbering. */
#ifndef QS_CODE_FLAT_H
#define QS_CODE_FLAT_H

#include "code/geometry.h"
#include "code/sector.h"

/* The most checks that one qubit has. */
uint32_t qs_flat_max_checks(const qs_sector *sector);

/* Lists the checks that an error on the qubit lights, and returns their number. */
uint32_t qs_flat_checks(const qs_sector *sector, qs_index qubit, qs_index *checks);

/* Lists a check's qubits, as a geometry's `qubits_of` does. */
uint32_t qs_flat_qubits(const qs_sector *sector, qs_index check, qs_edge *edges);

/* The scaffold qubit whose logicals an error on this qubit flips, or QS_NONE. */
uint32_t qs_flat_region(const qs_sector *sector, qs_index qubit);

#endif
