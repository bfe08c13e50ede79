/* An SVG picture of one plane of a layer code in one shot. Checks are points, and qubits the lines
 * between them. */
#ifndef QS_PICTURE_PLANE_PICTURE_H
#define QS_PICTURE_PLANE_PICTURE_H

#include "code/geometry.h"
#include "code/layer_code/planes.h"
#include "picture/legend.h"

/* The letter before a plane's number in its name, such as "q5", for each kind of plane. */
#define QS_PLANE_LETTERS "qxz"

/* The incidence is of a layer code and the shot's type of error. The caller checks the stream for
 * errors. */
void qs_draw_plane(const qs_incidence *incidence, qs_plane plane, const qs_drawn_shot *shot,
                   FILE *stream);

#endif
