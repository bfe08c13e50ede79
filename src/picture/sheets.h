/* Laying a patch flat. Its squares all meet at one corner, and a page has room for only four around
 * a point, so a patch may need several drawings, called sheets. Squares side by side on a sheet
 * share the seam between them, which lies on one of the four rays.
 *
 *               ray 1
 *      quadrant 1 | quadrant 0
 *     ray 2 ------x------ ray 0
 *      quadrant 2 | quadrant 3
 *               ray 3                                                                       */
#ifndef QS_PICTURE_SHEETS_H
#define QS_PICTURE_SHEETS_H

#include "code/sector.h"

enum { QS_QUADRANTS = 4 };

typedef struct qs_sheet {
    uint32_t count; /* of quadrants in use, from 0 */
    uint32_t face[QS_QUADRANTS];
    uint32_t seam[QS_QUADRANTS + 1]; /* on each ray; a full sheet ends with its first */
} qs_sheet;

/* Both arrays have an item for each of the patch's squares, and `placed` starts false. Returns the
 * number of sheets. */
uint32_t qs_fill_sheets(const qs_sector *sector, uint32_t patch, bool *placed, qs_sheet *sheets);

#endif
