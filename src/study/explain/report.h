/* What `qseam explain` says of a shot, in JSON and as a picture. Everything here is local. */
#ifndef QS_STUDY_EXPLAIN_REPORT_H
#define QS_STUDY_EXPLAIN_REPORT_H

#include "study/explain/shot.h"

#include <jansson.h>

/* NULL without memory. */
json_t *qs_explanation_to_json(const qs_explained_shot *shot);

/* Writes an SVG file. */
qseam_status qs_draw_explanation(const qs_explained_shot *shot, const char *path,
                                 qseam_error *error);

#endif
