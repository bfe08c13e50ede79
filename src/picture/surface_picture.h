/* A picture of a layout: its squares as shaded surfaces, in the outline of its cube. */
#ifndef QS_PICTURE_SURFACE_PICTURE_H
#define QS_PICTURE_SURFACE_PICTURE_H

#include "picture/image.h"
#include "picture/native_layout.h"

/* A square's colour shows its rank, or its patch if `owners` is NULL. The colours repeat. */
qseam_status qs_draw_surfaces(qs_arena *arena, const qs_layout_3d *layout,
                              const qs_ownership *owners, qs_image *image, qseam_error *error);

/* The planes of a layer code, or of a large one evenly spaced planes, without the nearest of each
 * kind, which would hide the rest. A colour shows a rank, or the kind if the layout has no split.
 */
qseam_status qs_draw_planes(qs_arena *arena, const qs_native_layout *layout, qs_image *image,
                            qseam_error *error);

#endif
