/* The pieces of a layer code are bands: each plane is cut into the same number of runs of whole
 * rows. These are the operations on pieces that code/geometry.h describes. */
#ifndef QS_CODE_LAYER_CODE_BANDS_H
#define QS_CODE_LAYER_CODE_BANDS_H

#include "code/geometry.h"

uint32_t qs_layer_choose_bands(const qs_code *code, uint32_t parts);
size_t qs_layer_count_pieces(const qs_code *code, uint32_t bands);
qs_piece_run qs_layer_find_piece(const qs_incidence *incidence, uint32_t bands, qs_role role,
                                 qs_index number);
void qs_layer_weigh_pieces(const qs_code *code, uint32_t bands, qs_piece_graph *graph);

/* Across the axis of the qubits, so that the qubits' planes stay whole. */
void qs_layer_deal_in_slabs(const qs_code *code, uint32_t parts, uint32_t *owner);

#endif
