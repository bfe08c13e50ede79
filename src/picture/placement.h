/* Placing the scaffold's vertices: at random, and then by a local search against crowding. */
#ifndef QS_PICTURE_PLACEMENT_H
#define QS_PICTURE_PLACEMENT_H

#include "picture/layout.h"

typedef struct qs_placement {
    double scale;    /* the cube's side over L */
    uint32_t sweeps; /* each tries to move every vertex once */
    uint64_t seed;
} qs_placement;

/* The sector is that of X errors, and must outlive the layout. */
qseam_status qs_place(qs_arena *arena, const qs_sector *sector, qs_placement how,
                      qs_layout_3d *layout, qseam_error *error);

#endif
