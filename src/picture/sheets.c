#include "picture/sheets.h"

typedef struct dealing {
    const qs_sector *sector;
    uint32_t first_face;
    bool *dealt;
    qs_sheet best;
} dealing;

/* Tries every way to go on around the corner, and keeps the first of the fullest sheets. */
// NOLINTNEXTLINE(misc-no-recursion): four deep at most
static void extend(dealing *d, qs_sheet sheet) {
    if (sheet.count == QS_QUADRANTS && sheet.seam[QS_QUADRANTS] != sheet.seam[0])
        return;
    if (sheet.count > d->best.count)
        d->best = sheet;
    const qs_sparse *sides = &d->sector->seam_sides;
    QS_EACH_IN_ROW (entry, sides, sheet.seam[sheet.count]) {
        uint32_t side = sides->column[entry], face = side / 2;
        if (d->best.count == QS_QUADRANTS || d->dealt[face - d->first_face])
            continue;
        qs_sheet longer = sheet;
        longer.face[longer.count++] = face;
        longer.seam[longer.count] = d->sector->faces[face].seam[1 - side % 2];
        d->dealt[face - d->first_face] = true;
        extend(d, longer);
        d->dealt[face - d->first_face] = false;
    }
}

uint32_t qs_deal_sheets(const qs_sector *sector, uint32_t patch, bool *dealt, qs_sheet *sheets) {
    dealing d = {sector, sector->patch_start[patch], .dealt = dealt};
    for (uint32_t count = 0;; count++) {
        d.best.count = 0;
        QS_EACH_IN_ROW (seam, sector->seams, patch)
            extend(&d, (qs_sheet){.seam = {seam}});
        if (d.best.count == 0)
            return count;
        sheets[count] = d.best;
        for (uint32_t i = 0; i < d.best.count; i++)
            dealt[d.best.face[i] - d.first_face] = true;
    }
}
