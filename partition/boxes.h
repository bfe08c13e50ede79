/* Cutting a layer code into equal boxes, to compare with the parts that METIS makes of its planes.
 */
#ifndef QS_PARTITION_BOXES_H
#define QS_PARTITION_BOXES_H

#include "partition/split.h"

/* Local. Of the grid of `parts` boxes that has the smallest cut. */
qs_split_quality qs_measure_boxes(const qs_code *code, uint32_t parts);

#endif
