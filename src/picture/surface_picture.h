/* A picture of a layout: its squares as shaded surfaces, in the outline of its cube. */
#ifndef QS_PICTURE_SURFACE_PICTURE_H
#define QS_PICTURE_SURFACE_PICTURE_H

#include "picture/image.h"
#include "picture/layout.h"

/* A square's colour shows its rank, or its patch if `owners` is NULL. The colours repeat. */
qseam_status qs_draw_surfaces(qs_arena *arena, const qs_layout_3d *layout,
                              const qs_ownership *owners, qs_image *image, qseam_error *error);

#endif
