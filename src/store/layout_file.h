/* Files of the format qseam-layout. An XDMF file beside each describes it to ParaView. */
#ifndef QS_STORE_LAYOUT_FILE_H
#define QS_STORE_LAYOUT_FILE_H

#include "picture/layout.h"

#define QS_LAYOUT_FORMAT "qseam-layout"

/* The path with ".xdmf" in place of any ".h5". Fails if XDMF could not refer to the path. */
qseam_status qs_xdmf_path(qs_arena *arena, const char *path, const char **xdmf_path,
                          qseam_error *error);

/* Local. `options` records how the layout was made. */
qseam_status qs_layout_write(const qs_placed_points *placed, const char *options, const char *path,
                             qseam_error *error);

#endif
