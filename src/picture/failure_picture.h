/* An SVG picture of where and when a shot's logical error runs. One panel has all lit detectors, by
 * check and layer. The other has only the checks that the error passes, in the order that it does,
 * and draws each fault as a line between its detectors. */
#ifndef QS_PICTURE_FAILURE_PICTURE_H
#define QS_PICTURE_FAILURE_PICTURE_H

#include "base/word_list.h"
#include "model/graph.h"

#include <stdio.h>

/* No text here may need escaping in XML. */
typedef struct qs_failure_scene {
    const qs_graph *graph;
    qs_index detectors_a_layer; /* to draw by, since a model's graph may have just one layer */
    const char *title, *verdict, *subject; /* the last says what the two sets of faults are */
    const qs_word_list *lit;               /* ascending */
    const qs_word_list *truth, *correction;

    /* Names a detector of the first layer. It returns NULL without memory. */
    const char *(*name_check)(qs_arena *arena, const void *context, qs_index check);
    const void *context;
} qs_failure_scene;

/* Local. The caller checks the stream for errors. */
qseam_status qs_draw_failure(const qs_failure_scene *scene, FILE *stream, qseam_error *error);

#endif
