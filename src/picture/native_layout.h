/* The places that a layer code comes with. They are exactly local, and need no search. */
#ifndef QS_PICTURE_NATIVE_LAYOUT_H
#define QS_PICTURE_NATIVE_LAYOUT_H

#include "code/split.h"
#include "picture/locality.h"

typedef struct qs_native_layout {
    qs_incidence incidences[QS_PAULIS];
    const qs_split *split; /* or NULL */
    uint32_t last[3];      /* coordinates run from 0 to these */
    uint32_t side;         /* the greatest of those */
    qs_locality locality;
} qs_native_layout;

/* The code, and the split if there is one, must outlive the layout. */
qseam_status qs_native_layout_init(qs_arena *arena, const qs_code *code, const qs_split *split,
                                   qs_native_layout *layout, qseam_error *error);

/* The layout must outlive the result. */
qs_placed_points qs_native_points(const qs_native_layout *layout);

#endif
