/* The two numbers that define geometric locality, measured over every point of a layout. */
#ifndef QS_PICTURE_LOCALITY_H
#define QS_PICTURE_LOCALITY_H

#include "picture/layout.h"

typedef struct qs_locality {
    double longest_distance;  /* from a check to one of its qubits */
    uint32_t most_at_a_point; /* qubits and checks together */
    uint64_t occupied_points;
} qs_locality;

/* Keeps a counter for each lattice point of one slab of the cube at a time. A slab has at most
 * `slab_points` of them, or else is one plane. In a cube that is nearly empty, it sorts a list of
 * the positions instead. */
qseam_status qs_measure_locality(const qs_layout_3d *layout, size_t slab_points,
                                 qs_locality *locality, qseam_error *error);

#endif
