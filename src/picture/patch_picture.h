/* An SVG picture of one patch of one shot. Checks are points, and qubits the lines between them. */
#ifndef QS_PICTURE_PATCH_PICTURE_H
#define QS_PICTURE_PATCH_PICTURE_H

#include "code/sector.h"
#include "picture/legend.h"

typedef struct qs_scene {
    const qs_sector *sector;
    uint32_t patch;
    qs_drawn_shot shot;
    const uint8_t *traces; /* what clusters hold of each check inside the patch; see trace.h */
} qs_scene;

/* The patch must have a square. The caller checks the stream for errors. */
qseam_status qs_draw_patch(const qs_scene *scene, FILE *stream, qseam_error *error);

#endif
