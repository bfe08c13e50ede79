#include "picture/sheets.h"

typedef struct filling {
    const qs_sector *sector;
    uint32_t first_face;
    bool *placed; /* for each of the patch's squares: is it on a sheet? */
    qs_sheet best;
} filling;

/* Tries each unplaced square that could fill the sheet's next quadrant, and goes on from there. The
 * first sheet found with the most squares stays in `best`. A fourth square must also share a seam
 * with the first. */
// NOLINTNEXTLINE(misc-no-recursion): four deep at most
static void extend(filling *f, qs_sheet sheet) {
    if (sheet.count == QS_QUADRANTS && sheet.seam[QS_QUADRANTS] != sheet.seam[0])
        return;
    if (sheet.count > f->best.count)
        f->best = sheet;
    const qs_sparse *sides = &f->sector->seam_sides;
    QS_EACH_IN_ROW (entry, sides, sheet.seam[sheet.count]) {
        uint32_t side = sides->column[entry], face = side / 2;
        if (f->best.count == QS_QUADRANTS || f->placed[face - f->first_face])
            continue;
        qs_sheet longer = sheet;
        longer.face[longer.count++] = face;
        longer.seam[longer.count] = f->sector->faces[face].seam[1 - side % 2];
        f->placed[face - f->first_face] = true;
        extend(f, longer);
        f->placed[face - f->first_face] = false;
    }
}

uint32_t qs_fill_sheets(const qs_sector *sector, uint32_t patch, bool *placed, qs_sheet *sheets) {
    filling f = {sector, sector->patch_start[patch], .placed = placed};
    for (uint32_t count = 0;; count++) {
        f.best.count = 0;
        QS_EACH_IN_ROW (seam, sector->seams, patch)
            extend(&f, (qs_sheet){.seam = {seam}});
        if (f.best.count == 0)
            return count;
        sheets[count] = f.best;
        for (uint32_t i = 0; i < f.best.count; i++)
            placed[f.best.face[i] - f.first_face] = true;
    }
}
