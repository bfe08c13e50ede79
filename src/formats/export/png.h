/* Writing a picture as a PNG file. */
#ifndef QS_FORMATS_EXPORT_PNG_H
#define QS_FORMATS_EXPORT_PNG_H

#include "base/error.h"
#include "picture/image.h"

/* The path is as for qs_output_open. */
qseam_status qs_export_png(const qs_image *image, const char *path, qseam_error *error);

#endif
